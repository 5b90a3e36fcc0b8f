"""The rest of a site's particulars, its exceptions, and the study's settings."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QLabel,
    QLineEdit,
    QListWidget,
    QScrollArea,
    QWidget,
)

from ..core import zones
from ..core.communities import split_state
from ..core.distance import VALID_TO_KM
from ..core.proposal import Claim
from ..core.rules.claim_kinds import CLAIM_KINDS
from ..core.vocabulary import ALLOTMENT, APPLICATION, POINT_NAMES, ZONES
from ..layers import settings
from ..readers import values
from .allotment_dialog import AllotmentDialog
from .claim_dialog import ask_claim
from .data_actions import DataActions
from .session import Session
from .widgets import button, choose, combo, km_box, line_edit, row, show_value

_NONCOMMERCIAL = (None, False, True)  # in the order of the box's choices


class DetailsTab(QScrollArea):
    def __init__(self, session: Session, actions: DataActions) -> None:
        super().__init__()
        self._session, self._actions = session, actions
        self.name = line_edit("", "The site's name on the map and the exhibit")
        self.community = line_edit(
            "City, state", "The community of license. A site implausibly far from it gets a warning"
        )
        self.facility = line_edit("If it is a station that moves", "A station is not measured against itself")
        self.zone = combo("Set it by hand for a city that a zone line cuts")
        proceedings = (("Application", APPLICATION), ("Allotment", ALLOTMENT))
        self.proceeding = combo("An application for a station, or a petition for an allotment", proceedings)
        points = ((title[0].upper() + title[1:], kind) for kind, title in POINT_NAMES.items())
        self.point_kind = combo(
            "What the coordinates are: a transmitter site, or the community's reference point", points
        )
        kinds = (("Commercial or not?", ""), ("Commercial", "commercial"), ("Noncommercial", "noncommercial"))
        self.kind = combo("Channels 201 to 220 are only for noncommercial stations", kinds)
        self.kind.activated.connect(lambda index: session.edit(noncommercial=_NONCOMMERCIAL[index]))
        self.claims = QListWidget()
        self.claims.setToolTip("Exceptions and showings claimed for this site")
        self.claims.setMaximumHeight(self.fontMetrics().height() * 3 + 10)
        self.withdraw = button("Withdraw", "Withdraw the selected claim", self._withdraw)
        tip = "Stations cleared by more than this are not listed or drawn"
        self.listing = km_box(tip, 0, VALID_TO_KM, 5, " km to spare")
        self.listing.setPrefix("up to ")
        self.table_figure = QCheckBox("Draw rings without the rounding")
        self.table_figure.setToolTip("115 km instead of the 114.5 km at which the rounded distance passes")
        self._lay_out()
        self._on_typed(self.name, lambda text: session.edit(name=text.strip()))
        self._on_typed(self.community, self._set_community)
        self._on_typed(self.facility, lambda text: session.edit(facility_id=values.facility_id(text.strip())))
        for box, field in ((self.zone, "zone"), (self.proceeding, "proceeding"), (self.point_kind, "point_kind")):
            box.activated.connect(lambda _, box=box, field=field: session.edit(**{field: box.currentData()}))
        self.listing.valueChanged.connect(partial(session.change_setting, settings.LISTING_MARGIN))
        self.table_figure.clicked.connect(lambda on: session.change_setting(settings.RINGS_AT_TABLE_FIGURE, on))
        session.changed.connect(self._refresh)

    def _lay_out(self) -> None:
        claim = button(
            "Claim…", "Claim a grandfathered spacing, a waiver or a showing against one station", self.add_claim
        )
        allotment = button(
            "Add an allotment…", "Add an allotment that the data lacks to the stations", self.add_allotment
        )
        page = QWidget()
        form = QFormLayout(page)
        form.setContentsMargins(4, 4, 4, 4)
        form.setVerticalSpacing(3)
        form.addRow("Name", self.name)
        form.addRow("Community", row(self.community, self.kind, stretch=[0]))
        form.addRow("Facility id", row(self.facility, self.zone, stretch=[0]))
        form.addRow("Filing", row(self.proceeding, QLabel("Point"), self.point_kind, stretch=[0, 2]))
        form.addRow("Exceptions", row(claim, self.withdraw))
        form.addRow(self.claims)
        form.addRow("Stations", row(allotment))
        form.addRow("List stations with", row(self.listing))
        form.addRow(self.table_figure)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def _on_typed(self, box: QLineEdit, apply: Callable[[str], None]) -> None:
        def finished() -> None:
            if box.isModified():
                box.setModified(False)
                with self._session.reporting():
                    apply(box.text())
                self._refresh()

        box.editingFinished.connect(finished)

    def _set_community(self, text: str) -> None:
        community, state = split_state(text)
        self._session.edit(community=community, state=state)

    def add_claim(self) -> None:
        ask_claim(self._session, self)

    def _withdraw(self) -> None:
        chosen = max(self.claims.currentRow(), 0)
        self._session.edit(claims=tuple(one for at, one in enumerate(self._session.site.claims) if at != chosen))

    def add_allotment(self) -> None:
        self._session.turned_away.emit()
        dialog = AllotmentDialog(self, self._session.site)
        if dialog.ask():
            with self._session.reporting():
                self._session.add_stations(dialog.points)

    def _claim_text(self, claim: Claim) -> str:
        rulebook = self._session.feed.rulebook
        known = rulebook.stations.of_facility(int(claim.station)) if rulebook and claim.station.isdecimal() else []
        title = CLAIM_KINDS[claim.kind].title if claim.kind in CLAIM_KINDS else claim.kind
        return f"{known[0].name if known else claim.station}: {title}" + (f", {claim.km:g} km" if claim.km else "")

    def _refresh(self) -> None:
        session, site = self._session, self._session.site
        self.name.setText(site.name)
        self.community.setText(
            ", ".join(part for part in (site.community, site.state) if part) if site.community else ""
        )
        self.facility.setText(str(site.facility_id or ""))
        self.zone.clear()
        self.zone.addItem("Zone: from the map", "")
        for zone in ZONES:
            if zones.in_band(zone, site.band) == zone:
                self.zone.addItem(f"Zone {zone}", zone)
        choose(self.zone, site.zone and site.zone_used)
        choose(self.proceeding, site.proceeding_used)
        choose(self.point_kind, site.point_kind)
        self.kind.setCurrentIndex(_NONCOMMERCIAL.index(site.noncommercial))
        self.claims.clear()
        self.claims.addItems([self._claim_text(claim) for claim in site.claims])
        self.claims.setVisible(bool(site.claims))
        self.withdraw.setEnabled(bool(site.claims))
        show_value(self.listing, session.setting(settings.LISTING_MARGIN))
        self.table_figure.setChecked(session.setting(settings.RINGS_AT_TABLE_FIGURE))
