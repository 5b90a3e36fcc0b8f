"""The released home of `entered_text`, which is now in unknowns.py."""

from .unknowns import entered_text

__all__ = ["entered_text"]
