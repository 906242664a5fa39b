"""What differs between QGIS 3.22 on Qt 5 and QGIS 4 on Qt 6, under one name each."""

from __future__ import annotations

from functools import reduce
from typing import Any

from qgis import core
from qgis.PyQt import QtCore

_VERSION = core.Qgis.QGIS_VERSION_INT


def _first(*paths: str, module: Any = core) -> Any:
    """Give the first of some dotted names that this QGIS has, newest first."""
    for path in paths[:-1]:
        found = reduce(lambda owner, name: getattr(owner, name, None), path.split("."), module)
        if found is not None:
            return found
    return reduce(getattr, paths[-1].split("."), module)


ADVANCED = _first("Qgis.ProcessingParameterFlag.Advanced", "QgsProcessingParameterDefinition.Flag.FlagAdvanced")
OPTIONAL = _first("Qgis.ProcessingParameterFlag.Optional", "QgsProcessingParameterDefinition.Flag.FlagOptional")
INTEGER = _first("Qgis.ProcessingNumberParameterType.Integer", "QgsProcessingParameterNumber.Type.Integer")
DOUBLE = _first("Qgis.ProcessingNumberParameterType.Double", "QgsProcessingParameterNumber.Type.Double")
ANY_GEOMETRY_IS_VALID = _first(
    "Qgis.ProcessingFeatureSourceFlag.SkipGeometryValidityChecks",
    "QgsProcessingFeatureSource.Flag.FlagSkipGeometryValidityChecks",
)
SOURCE_TYPES = {
    place: _first(f"Qgis.ProcessingSourceType.{name}", f"QgsProcessing.SourceType.Type{name}")
    for place, name in (
        ("none", "Vector"),
        ("point", "VectorPoint"),
        ("line", "VectorLine"),
        ("any", "VectorAnyGeometry"),
    )
}
POINT = _first("Qgis.GeometryType.Point", "QgsWkbTypes.GeometryType.PointGeometry")
LINE = _first("Qgis.GeometryType.Line", "QgsWkbTypes.GeometryType.LineGeometry")
POLYGON = _first("Qgis.GeometryType.Polygon", "QgsWkbTypes.GeometryType.PolygonGeometry")
BY_INSTANT = _first(
    "Qgis.VectorTemporalMode.FeatureDateTimeInstantFromField",
    "QgsVectorLayerTemporalProperties.TemporalMode.ModeFeatureDateTimeInstantFromField",
)
VECTOR_LAYERS = _first("Qgis.LayerFilter.VectorLayer", "QgsMapLayerProxyModel.Filter.VectorLayer")
LINE_LAYERS = _first("Qgis.LayerFilter.LineLayer", "QgsMapLayerProxyModel.Filter.LineLayer")
RASTER_LAYERS = _first("Qgis.LayerFilter.RasterLayer", "QgsMapLayerProxyModel.Filter.RasterLayer")
WKT = _first("Qgis.CrsWktVariant.Preferred", "QgsCoordinateReferenceSystem.WktVariant.WKT_PREFERRED")

# Layouts
NO_THREADING = _first("Qgis.ProcessingAlgorithmFlag.NoThreading", "QgsProcessingAlgorithm.Flag.FlagNoThreading")
METRES = _first("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceUnit.DistanceMeters")
KILOMETRES = _first("Qgis.DistanceUnit.Kilometers", "QgsUnitTypes.DistanceUnit.DistanceKilometers")
FIT_WIDTH = _first("Qgis.ScaleBarSegmentSizeMode.FitWidth", "QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth")
ALONG_LINE = _first("Qgis.LabelPlacement.Line", "QgsPalLayerSettings.Placement.Line")
REAL_TEXT = _first("Qgis.TextRenderFormat.AlwaysText", "QgsRenderContext.TextRenderFormat.TextFormatAlwaysText")
GRID_INTERVALS = [_first(f"QgsLayoutObject.DataDefinedProperty.MapGridInterval{axis}") for axis in "XY"]

_FIELD_TYPES = {
    "flag": ("Bool", "Bool"),
    "whole": ("LongLong", "LongLong"),
    "number": ("Double", "Double"),
    "date": ("QDate", "Date"),
    "time": ("QDateTime", "DateTime"),
    "text": ("QString", "String"),
}


def new_field(name: str, kind: str) -> core.QgsField:
    """Make a field of a kind: flag, whole, number, date, time or text."""
    new, old = _FIELD_TYPES[kind]
    field_type = getattr(QtCore.QMetaType.Type, new) if _VERSION >= 33800 else getattr(QtCore.QVariant, old)
    return core.QgsField(name, field_type)


def is_null(value: Any) -> bool:
    """Whether an attribute is NULL, which Qt 5 gives as a QVariant and Qt 6 as None."""
    return value is None or (isinstance(value, QtCore.QVariant) and value.isNull())
