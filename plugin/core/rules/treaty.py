"""What the FM and LPFM rules for Canada and Mexico have in common."""

from __future__ import annotations

from ..reasons import Wording
from ..vocabulary import CANADA, FM, MEXICO
from .limit import Band, Limit, Note
from .rule import Kind
from .tables import keyed, table_classes

TREATY_COUNTRIES = (CANADA, MEXICO)
NO_TREATY_TABLE = Wording(
    "no_treaty_table", "The rules have no table for this country; the domestic figure serves as a screen."
)()
_NARROWLY = "Cleared by under 1 km, and the treaty's own distance formula may differ by that much"
_BY_FORMULA = Wording("treaty_formula", _NARROWLY + ": check by the treaty.", filing=_NARROWLY + ".")
_FORMULA_ALLOWANCE_KM = 1.0


def table_class(us_class: str, country: str) -> str | None:
    """A U.S. class as the border tables read it (73.207(b)(2), (b)(3))."""
    row = keyed("fm_border_classes").get((us_class,))
    return row["canada_table_class" if country == CANADA else "mexico_table_class"] if row else None


def is_low_power(kind: Kind) -> bool:
    return kind.service != FM or kind.fm_class == "D"


def foreign_classes(kind: Kind, table: str) -> tuple[str, ...]:
    """The table's rows that may apply to a foreign station: all of them, if its class is not known."""
    rows = table_classes(table)
    known = kind.fm_class if kind.fm_class in rows else table_class(kind.fm_class, kind.country)
    return (known,) if known else rows


def with_formula_allowance(limit: Limit) -> Limit:
    """The treaties measure by their own formulas, which can differ from 73.208(c) by most of a kilometre."""
    reach = limit.required_km + _FORMULA_ALLOWANCE_KM
    return limit._replace(
        review=Band(0.0, reach, 0.0, reach), notes=(*limit.notes, Note(_BY_FORMULA(), limit.outer.to_km, reach))
    )
