"""What the user is told when an import or a download is done."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence
from typing import Any

from qgis.core import Qgis

from ..layers import rows, schemas
from ..layers.fcc.zips import Missing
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
    account: Sequence[str] = (),
    missing: Sequence[Missing] = (),
) -> None:
    """Tells the user of an import. `outcome` is what became of the rows, unless all were simply loaded.

    `account` tells of the other parts that came with it, and `missing` of those that did not.
    """
    rejected = [row for batch in batches for row in batch.skipped if not row.harmless]
    remarks = [remark for batch in batches for remark in batch.remarks]
    skipped = rows.skipped_rows(row for batch in batches for row in batch.skipped)
    workspace.show(schemas.REJECTED, skipped if rejected else [])
    details = [
        *(one.text for one in missing),
        *account,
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
    level = levels.Warning if rejected or missing else levels.Info if remarks or account else levels.Success
    summary = total.summary_with(outcome) if outcome else total.summary
    messages.show(level, " ".join([*_lacking(missing), summary + ending]), details, actions)


def _lacking(missing: Sequence[Missing]) -> list[str]:
    return [f"Missing: {', '.join(one.what for one in missing)}."] if missing else []


def report_parts(
    messages: Messages, account: Sequence[str], missing: Sequence[Missing], actions: Sequence[Action]
) -> None:
    """Tells the user of a download or an import that brought no stations."""
    levels = Qgis.MessageLevel
    level = levels.Info if not missing else levels.Warning if account else levels.Critical
    cause = [f"{missing[0].title}: {missing[0].cause}"] if missing else []
    details = [one.text for one in missing if one.links or one is not missing[0]]
    lacking = _lacking(missing) if len(missing) > 1 else []
    messages.show(level, " ".join([*lacking, *cause, *account[:1]]), [*details, *account[1:]], actions)
