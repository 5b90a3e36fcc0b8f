"""The datum that a title, a footnote or a remark gives for the coordinates."""

from __future__ import annotations

import re

from .columns.meanings import datum_named

# "Converted from NAD27" names the datum that they are no longer in.
_FORMER = re.compile(r"(?i)\b(from|not|was|were|formerly|originally)\W+(in |the |on )?(NAD|WGS)\W?\d+")


def stated(text: str) -> str:
    text = re.sub(r"(?i)N\.A\.D\.? ?|North American Datum( of)? ?", "NAD", text[:2000])
    return datum_named(_FORMER.sub(" ", text))
