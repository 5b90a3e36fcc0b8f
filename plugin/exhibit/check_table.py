"""Every site's checks as one table, for the workbook and the GeoPackage."""

from __future__ import annotations

from collections.abc import Sequence

from ..core.checks.assessment import assessment_of
from ..core.study import Study
from ..layers import rows, schemas
from ..layers.schemas import Row, Schema
from ..layers.unchecked import UncheckedSite


def check_table(studies: Sequence[Study], unchecked: Sequence[UncheckedSite]) -> tuple[Schema, list[Row]]:
    """The Checks table, with a column that sets apart those that only stand beside the outcome."""
    found = [
        (row, "yes" if check.stands_beside else "no")
        for study in studies
        for row, check in zip(rows.check_rows(study), assessment_of(study).checks)
    ]
    found += [(rows.unchecked_check_row(one.name, one.reason), "no") for one in unchecked]
    schema = schemas.RULE_CHECKS._replace(columns={**schemas.RULE_CHECKS.columns, "beside_outcome": str})
    return schema, [row._replace(values=(*row.values, is_beside)) for row, is_beside in found]
