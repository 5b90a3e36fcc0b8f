"""The ground for review outside a foreign station's ring: a shade, where a second ring would double the first."""

from __future__ import annotations

from qgis.core import QgsFillSymbol, QgsGeometryGeneratorSymbolLayer

from ...core.rings import NARROW_FRINGE_KM
from .. import compat
from ..symbols import FRINGE_COLOURS, fill_symbol, set_expression

# The ring, less a copy of it that is shrunk about its centre by the width of the fringe.
_FRINGE = (
    """with_variable('cut', "fringe_km" / "radius_km", with_variable('middle', centroid($geometry), difference("""
    "$geometry, affine_transform($geometry, x(@middle) * @cut, y(@middle) * @cut, 0, 1 - @cut, 1 - @cut))))"
)


def fringe_symbol() -> QgsFillSymbol:
    narrow, wide = (",".join(map(str, FRINGE_COLOURS[is_narrow])) for is_narrow in (True, False))
    shade, symbol = fill_symbol(narrow), fill_symbol("")
    colour = f"""if("fringe_km" > {NARROW_FRINGE_KM}, '{wide}', '{narrow}')"""
    set_expression(shade.symbolLayer(0), compat.FILL_COLOUR, colour)
    band = QgsGeometryGeneratorSymbolLayer.create({"geometryModifier": _FRINGE, "SymbolType": "Fill"})
    band.setSubSymbol(shade)
    symbol.changeSymbolLayer(0, band)
    return symbol
