"""The released names of the contour rules, which are now in rules.py."""

from ..proposal import Proposal
from . import rules
from .rules import ANALOG_CLASS_A, DIGITAL_CLASS_A, IS_ANALOG, Levels, is_analog, short_spaced  # noqa: F401

SHORT_SPACED, RESERVED, CLASS_D, TRANSLATOR = "73.215", "73.509", "73.509(b)", "74.1204(a)"
Duty, duty_toward = rules.ContourRequirement, rules.requirement_toward


def is_by_contours(site: Proposal) -> bool:
    return bool(rules.rules_binding(site))
