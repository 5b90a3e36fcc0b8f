"""The readers' own exception, which every part of them may raise."""

from ..core.errors import InputError


class NotWantedError(InputError):
    """A sound row that is no FM or TV record, such as an AM station."""
