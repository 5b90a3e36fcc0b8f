"""What the session's parts may know of it. They read it, and only the session changes it."""

from __future__ import annotations

from typing import Any, Protocol

from ..core.proposal import Proposal
from ..core.siting import Area
from ..layers.settings import ProjectSetting, Value
from ..layers.workspace import Workspace
from .results import SiteResults
from .site_book import SiteBook
from .station_feed import StationFeed
from .study.history import History


class InHand(Protocol):
    """The open study: its layers, document, stations and sites, and the site in hand with its results."""

    workspace: Workspace
    history: History
    feed: StationFeed
    book: SiteBook
    site: Proposal
    is_placed: bool
    has_channel: bool
    problem: str
    results: SiteResults
    last_area: Area | None
    failed: Any  # a signal, with words for the user

    @property
    def shows_area(self) -> bool: ...

    def setting(self, setting: ProjectSetting[Value]) -> Value: ...
