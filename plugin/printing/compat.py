"""The names in layouts that differ between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from ..compat import _first

NO_THREADING = _first("Qgis.ProcessingAlgorithmFlag.NoThreading", "QgsProcessingAlgorithm.Flag.FlagNoThreading")
METRES = _first("Qgis.DistanceUnit.Meters", "QgsUnitTypes.DistanceUnit.DistanceMeters")
KILOMETRES = _first("Qgis.DistanceUnit.Kilometers", "QgsUnitTypes.DistanceUnit.DistanceKilometers")
FIT_WIDTH = _first("Qgis.ScaleBarSegmentSizeMode.FitWidth", "QgsScaleBarSettings.SegmentSizeMode.SegmentSizeFitWidth")
ALONG_LINE = _first("Qgis.LabelPlacement.Line", "QgsPalLayerSettings.Placement.Line")
REAL_TEXT = _first("Qgis.TextRenderFormat.AlwaysText", "QgsRenderContext.TextRenderFormat.TextFormatAlwaysText")
GRID_INTERVALS = [_first(f"QgsLayoutObject.DataDefinedProperty.MapGridInterval{axis}") for axis in "XY"]
