"""What the user is told when an import or a download is done."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from qgis.core import Qgis

from ..layers import rows, schemas
from ..layers.importing import Imported
from ..layers.workspace import Workspace
from .messages import Action, Messages

_MOST_REASONS_SHOWN = 30


def report_import(
    workspace: Workspace,
    messages: Messages,
    batches: Sequence[Imported[Any]],
    ending: str,
    actions: Sequence[Action] = (),
    outcome: str = "",
) -> None:
    """Tells the user of an import. `outcome` is what became of the rows, unless all were simply loaded."""
    rejected = [row for batch in batches for row in batch.skipped if not row.harmless]
    remarks = [remark for batch in batches for remark in batch.remarks]
    skipped = rows.skipped_rows(row for batch in batches for row in batch.skipped)
    workspace.show(schemas.REJECTED, skipped if rejected else [])
    details = [
        *(f"Line {row.line} ({row.text[:30]}): {row.reason}" for row in rejected[:_MOST_REASONS_SHOWN]),
        *remarks,
    ]
    details += ["The table 'Skipped rows' in the Layers panel has every skipped row."] if rejected else []
    total = dataclasses.replace(
        batches[0],
        records=[one for batch in batches for one in batch.records],
        skipped=[one for batch in batches for one in batch.skipped],
    )
    levels = Qgis.MessageLevel
    level = levels.Warning if rejected else levels.Info if remarks else levels.Success
    summary = total.summary_with(outcome) if outcome else total.summary
    messages.show(level, summary + ending, details, actions)
