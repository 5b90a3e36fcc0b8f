"""All that an algorithm says, as one text."""

from qgis.core import QgsProcessingFeedback


class Log(QgsProcessingFeedback):
    def __init__(self):
        super().__init__()
        self.text = ""

    def pushInfo(self, text):
        self.text += text + "\n"

    pushWarning = pushInfo

    def reportError(self, text, fatal=False):
        self.pushInfo(text)
