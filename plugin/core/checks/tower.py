"""What stands beside the outcome for the tower: RF exposure on the ground (47 CFR 1.1310), and registration (17.4)."""

from __future__ import annotations

import math
from typing import NamedTuple

from ..channels import band_of, fm_megahertz, tv_lower_megahertz
from ..contours.facility import Facility
from ..contours.vertical import downward_fields, vertical_fault
from ..distance import distances_km
from ..notices import registration_notice
from ..proposal import Proposal
from ..reasons import Wording, joined
from ..study import Study
from ..vocabulary import FM, MET, NOT_ESTABLISHED, NOT_STUDIED
from .check import Check

# OET Bulletin 65, equation 9: 1.6 for ground reflection, 1.64 for a dipole's gain, and 100 from W/m² to µW/cm².
_DENSITY_PER_WATT = 100 * 1.6**2 * 1.64 / (4 * math.pi)
HEAD_M = 2.0
_SHARED_SITE_KM, _OWN_SHARE = 0.2, 0.05  # above 5 % of its limit, a station shares the duty for a crowded site
_EXPOSURE, _REGISTRATION = "RF exposure on the ground", "Registration of the structure"

_DENSITY = Wording(
    "exposure",
    "{watts:,.0f} W ({polarization}) from {height_m:g} m gives at most {density:.4g} µW/cm² at 2 m above level ground, "
    "{how}: {share:.1%} of the public limit of {limit:.4g} µW/cm².",
)
_ALONE = Wording("exposure_alone", "Other sources, roofs and rising ground are not counted.")
_CLOSER_STUDY = Wording(
    "exposure_closer_study", "That needs a closer study, or an antenna over {metres:.1f} m above ground."
)
_SHARED = Wording("exposure_shared", "{station} is at this site too, so above 5 % the sources must be added up.")
_AT_HEAD = Wording("exposure_at_head", "The antenna is within a person's reach, so it needs a closer study.")
_UNGIVEN = Wording("exposure_ungiven", "It needs the ERP, and the antenna's height above ground.", filing="")
_REGISTERED = Wording(
    "structure_registered", "The structure's registration number is given as {asrn}, and is not verified."
)
_MAY_NEED = Wording(
    "registration_unknown",
    "A structure of any height may have to be registered near an airport, which is not checked.",
    "Ask the FCC's TOWAIR.",
)


class Exposure(NamedTuple):
    """The greatest power density at a head's height above level ground. Densities are in µW/cm²."""

    watts: float  # of both polarizations together
    height_agl_m: float
    limit: float
    downward_field: float = 1.0  # the most of the relative field times the sine of its angle below the horizon

    @property
    def density(self) -> float:
        return power_density(self.watts, self.height_agl_m - HEAD_M, self.downward_field)

    @property
    def least_height_m(self) -> float:
        return HEAD_M + self.downward_field * least_distance_m(self.watts, self.limit)


def power_density(watts: float, distance_m: float, field: float = 1.0) -> float:
    return _DENSITY_PER_WATT * field**2 * watts / distance_m**2 if distance_m > 0 else math.inf


def least_distance_m(watts: float, limit: float) -> float:
    return math.sqrt(_DENSITY_PER_WATT * watts / limit)


def public_limit(channel: int) -> float:
    """The limit of 1.1310(e) for the general public, at the channel's lowest frequency."""
    megahertz = fm_megahertz(channel) if band_of(channel) == FM else tv_lower_megahertz(channel)
    return 200.0 if megahertz <= 300 else megahertz / 1.5


def exposure_of(facility: Facility | None) -> Exposure | None:
    """None unless the ERP and the height are known. A polarization that is not given counts as strong as the other."""
    if facility is None or facility.transmitter is None or math.isnan(facility.mast_height_m):
        return None
    site, erp_kw = facility.proposal, facility.antenna.erp_kw or 0.0
    both_kw = (erp_kw if site.erp_kw is None else site.erp_kw or (0.0 if site.erp_v_kw else erp_kw)) + (
        erp_kw if site.erp_v_kw is None else site.erp_v_kw
    )
    field = float(downward_fields(site.vertical_pattern).max())
    return Exposure(1000 * both_kw, round(facility.mast_height_m, 2), public_limit(site.channel), field)


def exposure_check(study: Study, facility: Facility | None) -> Check:
    site, found = study.proposal, exposure_of(facility)
    if found is None:
        return Check("1.1310", _EXPOSURE, NOT_STUDIED, _UNGIVEN(), stands_beside=True)
    if found.height_agl_m <= HEAD_M:
        return Check("1.1310", _EXPOSURE, NOT_ESTABLISHED, _AT_HEAD(), stands_beside=True)
    has_pattern = site.vertical_pattern and not vertical_fault(site.vertical_pattern)
    share = found.density / found.limit
    said = _DENSITY(
        watts=found.watts,
        polarization=_polarization(site),
        height_m=found.height_agl_m,
        density=found.density,
        how="with the vertical pattern" if has_pattern else "in the worst case of full power straight down",
        share=share,
        limit=found.limit,
    )
    neighbour = _at_same_site(study) if _OWN_SHARE < share <= 1 else ""
    doubt = _CLOSER_STUDY(metres=found.least_height_m + 0.05) if share > 1 else neighbour and _SHARED(station=neighbour)
    return Check(
        "1.1310", _EXPOSURE, NOT_ESTABLISHED if doubt else MET, joined([said, doubt or _ALONE()]), stands_beside=True
    )


def _polarization(site: Proposal) -> str:
    if not site.greatest_erp_kw:
        return "H plus V, at an assumed ERP"
    return "H plus V" if site.erp_v_kw is not None else "H plus V, taken as equal"


def _at_same_site(study: Study) -> str:
    """The name of another station on the same tower, or next to it; empty if the data has none."""
    site, stations = study.proposal, study.rulebook.stations
    start, end = stations.rows_near(site.lat, _SHARED_SITE_KM)
    near = distances_km(*site.point, stations.lat[start:end], stations.lon[start:end]) <= _SHARED_SITE_KM
    found = (stations.records[start + row] for row in near.nonzero()[0].tolist())
    others = (one for one in found if not (site.facility_id and one.facility_id == site.facility_id))
    return next((one.name for one in others if not one.is_reference_point), "")


def registration_check(site: Proposal, facility: Facility | None) -> Check:
    """Never says that a structure need not be registered: that turns on airports, of which nothing is known here."""
    must = registration_notice(site, facility.mast_height_m if facility else math.nan)
    if site.asrn:
        return Check(
            "17.4", _REGISTRATION, NOT_STUDIED, joined([must, _REGISTERED(asrn=site.asrn)]), stands_beside=True
        )
    return Check(
        "17.4", _REGISTRATION, NOT_ESTABLISHED if must else NOT_STUDIED, must or _MAY_NEED(), stands_beside=True
    )
