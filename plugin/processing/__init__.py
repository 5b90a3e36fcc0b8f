"""The Processing provider. It is loaded at QGIS's start, so the engine is imported only when an algorithm runs."""
