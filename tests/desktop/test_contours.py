"""The Antenna tab, its terrain and its downloads, in the real desktop."""

import pytest

from desktop.test_document import cases, outcomes  # noqa: F401

SUBJECTS = (
    "contour",
    "entry",
    "input",
    "carry_over",
    "height",
    "site_list",
    "reimport",
    "saving",
    "small_screen",
    "terrain",
    "supply",
    "protection",
    "power_map",
    "trust",
    "exhibit",
    "export",
)
MODULES = [f"{name}_scenarios" for name in SUBJECTS]


@pytest.mark.parametrize(("module", "behaviour"), cases(*MODULES))
def test_antenna_tab(outcomes, module, behaviour):  # noqa: F811
    outcome = outcomes(module)[behaviour]
    assert outcome == "passed", outcome
