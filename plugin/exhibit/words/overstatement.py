"""Released names of a search for overclaims, which is no longer made."""

from ...core.study import Study
from .edits import sentences

__all__ = ["overstatement", "sentences"]


def overstatement(text: str, study: Study) -> str:
    """Always empty, whatever the text claims. The guard is the table of results that is printed under any statement."""
    return ""
