"""The words of which headings are made."""

from __future__ import annotations

import re

DMS_PARTS = ("degrees", "minutes", "seconds", "letter")
# Whose figure a column holds.
PLAIN, TRANSMITTER, PROPOSAL, UNCLEAR, OTHER = "plain", "transmitter", "proposal", "unclear", "other"
# Headings without case, spaces or punctuation; the first of a field's names that is present wins.
NAMES = {
    "latitude": "latitude lat latdd latitudedd latdec latdecimal decimallatitude latdms "
    "nlat latn latituden northlatitude y",
    "longitude": "longitude lon long lng londd longdd longitudedd londec londecimal decimallongitude londms longdms "
    "wlon wlong lonw longw longitudew westlongitude x",
    "coordinates": "coordinates coords coordinate latlon latlong latlng latitudelongitude position gps",
    "channel": "channel chan ch channelnumber channelno fmchannel tvchannel stationchannel channelclass",
    "frequency": "frequency freq mhz frequencymhz freqmhz khz",
    "class": "class stationclass fmclass fmstationclass cls",
    "service": "service servicetype servicecode svc serv",
    "band": "band",
    "call_sign": "callsign call callletters calls station",
    "name": "name sitename site towername tower label",
    "facility_id": "facilityid facid facility idfacility facilityidnumber facilityno facilitynumber facilityi",
    "coded_id": "id",
    "zone": "zone tvzone fmzone",
    "status": "status fmstatus recordstatus licensestatus",
    "community": "community city communityoflicense cityoflicense town",
    "state": "state st stateabbr statecode province prov stateprovince",
    "country": "country countrycode",
    "erp_kw": "erpkw erp powerkw effectiveradiatedpower",
    "haat_m": "haatm haat",
    "rcamsl_m": "rcamslm rcamsl rcmsl coramsl radiationcenteramsl antennaamsl antennaheightamsl "
    "radiationcenterabovesealevel",
    "height_agl_m": "heightaglm heightagl heightag rcagl coragl agl antennaagl antennaheightagl heightaboveground "
    "radiationcenteragl antennaheightaboveground",
    "directional": "directional directiona da dand directionalantenna",
    "pattern": "pattern antennapattern azimuthpattern",
    "rotation": "rotation patternrotation antennarotation",
    "offset": "offset frequencyoffset freqoffset tvoffset",
    "contour_protection": "contourprotection contourpr contourprot contourprotected",
    "file_number": "filenumber fileno filenum file filenumbe",
    "lms_id": "lmsid lmsapplicationid lmsappid lmsapplic",
    "fcc_contour": "fcccontour fcccontou",
    "point_kind": "pointkind",
    "contour_km": "contourkm contour translatordist",
    "proceeding": "proceeding",
    "exceptions": "exceptions",
    "point_note": "pointnote",
    "licensee": "licensee",
    "fcc_service": "fccservice fccservic",
    "fcc_status": "fccstatus",
    "reading_service": "readingservice readingse",
    "source": "source",
    "datum": "datum",
    **{
        f"{axis}_{part}": " ".join(start + end for start in starts for end in ends)
        for axis, starts in (("latitude", ("lat", "latitude")), ("longitude", ("lon", "long", "longitude")))
        for part, ends in zip(
            DMS_PARTS,
            (
                ("deg", "degs", "degree", "degrees", "d"),
                ("min", "mins", "minute", "minutes", "m", "mm"),
                ("sec", "secs", "second", "seconds", "s", "ss"),
                ("dir", "direction", "hemisphere", "ns", "ew"),
            ),
        )
    },
}


def _by_word(groups: dict[str, str]) -> dict[str, str]:
    return {word: meaning for meaning, words in groups.items() for word in words.split()}


# The words that name a field among others. The first field that a heading names is its own.
HEADS = _by_word(
    {
        "datum": "datum",
        "latitude": "latitude lat latitud ycoord",
        "longitude": "longitude lon long lng longitud xcoord",
        "coordinates": "coordinates coords coordinate coord position location",
        "channel": "channel chan ch chnl canal",
        "frequency": "frequency freq frq frequence frecuencia mhz khz hz",
        "class": "class cls classe clase",
        "call_sign": "callsign call calls indicatif distintivo",
        "rcamsl_m": "rcamsl coramsl",
        "height_agl_m": "rcagl coragl",
        "erp_kw": "erp power pwr watts kw",
        "haat_m": "haat ehaat",
        "contour_km": "contour",
        "service": "service svc type kind category",
        "country": "country ctry nation pais pays",
        "state": "state province prov estado",
        "status": "status",
        "community": "community city ciudad ville",
    }
)
WHOSE = _by_word(
    {
        OTHER: "virtual virt vch psip display major minor cable lcn brand branding town city community comm market "
        "county studio office mailing owner centroid parent primary input receive rx old former previous prev prior "
        "from night border brdr bdr tpo vertical",
        UNCLEAR: "present current existing licensed lic",
        PROPOSAL: "proposed proposal prop new requested planned candidate",
        TRANSMITTER: "rf real physical phys actual true digital dtv dt ota tx xmtr xmit transmit transmitter "
        "transmitting tower twr antenna ant mast site output",
    }
)
UNITS = _by_word(
    {
        "W": "w watt watts",
        "KW": "kw kilowatts",
        "DBK": "dbk",
        "DBW": "dbw",
        "M": "m meters metres",
        "FT": "ft feet",
        "KM": "km",
        "MI": "mi miles",
    }
)
PARTS = _by_word(
    {
        "degrees": "deg degs degree degrees d",
        "minutes": "min mins minute minutes m mm",
        "seconds": "sec secs second seconds s ss",
        "letter": "dir direction hemisphere hem ns ew",
    }
)
FILLER = re.compile(
    r"fm|tv|of|the|in|no|num|number|code|name|sign|letters|abbr|station|stn|fac|facility|decimal|dec|gps|geo|north|"
    r"west|east|south|signed|approx|[nsewh]|horiz|horizontal|max|[mk]?hz|d+m*s*|m+s*|s+"
)
# Words of a column that counts or measures something, whose figures are no channels or coordinates.
MEASURES = frozenset(
    (
        *UNITS,
        *("id", "no", "num", "number", "key", "fid", "objectid", "row", "rank", "count", "total", "year", "age"),
        *("height", "elev", "elevation", "alt", "agl", "amsl", "rcamsl", "rcagl", "dist", "distance", "radius"),
        *("az", "azimuth", "bearing", "rot", "rotation", "tilt", "gain", "db", "dbu", "area", "population", "pop"),
        *("dma", "fips", "share", "rating", "score", "margin", "conflicts", "bays", "price", "cost", "percent"),
    )
)
