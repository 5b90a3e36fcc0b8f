"""The FCC's distance and curves as QGIS expression functions. The engine is imported when one is first used."""

from __future__ import annotations

import math
from typing import Any, Callable

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCoordinateTransformContext,
    QgsCsException,
    QgsExpression,
    QgsExpressionFunction,
    QgsGeometry,
)
from qgis.PyQt import sip

from ..core.errors import InputError, SpacingError, quoted
from ..layers.compat import as_text

_GROUP = "Broadcast Spacing"
_POINT = "a point in degrees of longitude and latitude (NAD83), or in the layer's own projected CRS, as $geometry is"
_ARGUMENTS = {
    "point1": _POINT,
    "point2": "another such point",
    "channel": "an FM channel (200-300) or frequency in MHz, or a TV channel (2-69)",
    "erp_kw": "effective radiated power, in kW",
    "haat_m": "height above average terrain on the radial, in metres; it counts as 30 to 1600",
    "distance_km": "distance from the transmitter, in km",
    "field_dbu": "field strength, in dBu",
    "curve": "'F(50,50)', 'F(50,10)' or 'F(50,90)'",
}


def _number(value: Any) -> float:
    try:
        return float(as_text(value))
    except ValueError:
        raise InputError(f"{quoted(value)} is not a number.") from None


def _lat_lon(value: Any, context: Any) -> tuple[float, float]:
    from ..layers.schemas import nad83

    shape = value if isinstance(value, QgsGeometry) else QgsGeometry()
    try:
        (point,) = shape.asMultiPoint() if shape.isMultipart() else [shape.asPoint()]
    except (TypeError, ValueError):
        raise InputError("Each argument must be one point.") from None
    # A geometry does not carry its CRS, but no projected point in the United States is so near its origin.
    if abs(point.y()) > 90 or abs(point.x()) > 360:
        crs = QgsCoordinateReferenceSystem(as_text(context.variable("layer_crs")) if context else "")
        try:
            if not crs.isValid() or crs.isGeographic():
                raise QgsCsException("")
            point = QgsCoordinateTransform(crs, nad83(), QgsCoordinateTransformContext()).transform(point)
        except QgsCsException:
            raise InputError("A point is not in degrees. Give longitude first, or use transform().") from None
    return point.y(), point.x()


def _distance(values: list[Any], context: Any) -> float:
    from ..core.distance import VALID_TO_KM, distance_km

    km = distance_km(*_lat_lon(values[0], context), *_lat_lon(values[1], context))
    return km if km <= VALID_TO_KM else math.nan


def _on_curve(function: str) -> Callable[[list[Any], Any], float]:
    def work(values: list[Any], context: Any) -> float:
        from ..core.contours import curves
        from ..readers.values import channel

        numbers, curve = [_number(value) for value in values[1:4]], curves.curve_named(as_text(values[4]))
        return float(getattr(curves, function)(channel(as_text(values[0]))[0], *numbers, curve))

    return work


class _Function(QgsExpressionFunction):
    def __init__(
        self, name: str, arguments: str, work: Callable[[list[Any], Any], float], purpose: str, example: str
    ) -> None:
        names = arguments.split()
        rows = "".join(f'<tr><td class="argument">{one}</td><td>{_ARGUMENTS[one]}</td></tr>' for one in names)
        text = (
            f'<h3>function {name}</h3><div class="description"><p>{purpose}</p></div>'
            f'<h4>Syntax</h4><div class="syntax"><code>{name}({", ".join(names)})</code></div>'
            f'<h4>Arguments</h4><div class="arguments"><table>{rows}</table></div>'
            f'<h4>Example</h4><div class="examples"><code>{name}{example}</code></div>'
        )
        super().__init__(name, [QgsExpressionFunction.Parameter(one) for one in names], _GROUP, text)
        self._work = work

    def func(self, values: Any, context: Any, parent: Any, node: Any) -> float | None:
        try:
            result = self._work(values, context)
        except (SpacingError, ImportError) as error:
            parent.setEvalErrorString(f"{self.name()}: {error}")
            return None
        return result if math.isfinite(result) else None

    def usesGeometry(self, node: Any) -> bool:
        return False

    def referencedColumns(self, node: Any) -> Any:
        return set()


_HEIGHT_LIMITS = (
    "A HAAT under 30 m counts as 30 m, in TV too, where the plugin's contours use the 30.5 m of 73.619(b); "
    "one over 1600 m counts as 1600 m."
)
# QGIS holds only pointers to them, and an expression that it has parsed may outlive the provider.
_FUNCTIONS = (
    _Function(
        "fcc_distance_km",
        "point1 point2",
        _distance,
        "The distance in km by 47 CFR 73.208(c), unrounded. NULL beyond 475 km, where the method does not hold.",
        "(make_point(-98.5, 38), make_point(-98.5, 39)) &rarr; 111.01",
    ),
    _Function(
        "fcc_field_dbu",
        "channel erp_kw haat_m distance_km curve",
        _on_curve("field_dbu"),
        "The field strength in dBu on the FCC's curves. NULL beyond them: 300 km, or 500 km for F(50,10). "
        + _HEIGHT_LIMITS,
        "(240, 6, 100, 28.295, 'F(50,50)') &rarr; 60.00",
    ),
    _Function(
        "fcc_contour_km",
        "channel erp_kw haat_m field_dbu curve",
        _on_curve("contour_km"),
        "The distance in km to a field strength on the FCC's curves. NULL beyond them. " + _HEIGHT_LIMITS,
        "(240, 6, 100, 60, 'F(50,50)') &rarr; 28.29",
    ),
)


def register() -> None:
    unregister()  # those of an earlier load of the plugin
    for function in _FUNCTIONS:
        # QGIS still looks at it after Python has shut down and would have freed it.
        sip.transferto(function, None)  # type: ignore[arg-type]
        QgsExpression.registerFunction(function)


def unregister() -> None:
    for function in _FUNCTIONS:
        QgsExpression.unregisterFunction(function.name())
