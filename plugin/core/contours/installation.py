"""Released names of what is now part of `Facility`."""

from .antenna import HEIGHT_TITLES, TERRAIN_ERROR_M
from .facility import Facility
from .given_heights import NO_HAAT_DOUBT

__all__ = ["HEIGHT_TITLES", "NO_HAAT_DOUBT", "TERRAIN_ERROR_M", "Installation"]

Installation = Facility
