"""The plugin's own files."""

from __future__ import annotations

import configparser
import csv
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
RESOURCES = ROOT / "resources"
ICON = RESOURCES / "icons" / "plugin.svg"


@cache
def rule_table(name: str) -> tuple[dict[str, str], ...]:
    with (RESOURCES / "rules" / f"{name}.csv").open(encoding="utf-8", newline="") as stream:
        return tuple(csv.DictReader(line for line in stream if not line.startswith("#")))


@cache
def version() -> str:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]
