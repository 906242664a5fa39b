"""A project's table of edits, and the frames that it leads from and to.

The edited frame is always `edit_frame` of one starting frame and the whole table. A click adds a row, and undo takes
the last away.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeature,
    QgsGeometry,
    QgsPointXY,
    QgsVectorLayer,
)

from ....errors import InputError
from ... import compat
from ...common import tr
from ...layers import fingerprint, key_fields, plain
from ...processing.definitions import as_text
from ...styles.outputs import apply_style
from .. import choices, tree
from ..jobs import BUILD, EDIT, algorithm
from ..memory import Memory

_COLUMNS = ("action", "reach_id", "to", "stream_name", "note")
_RESULT = "result"
_SAID = {
    "split": tr("split reach {reach_id}, whose upper part became {to}"),
    "merge": tr("merged reaches {reach_id} and {to}"),
    "drop": tr("dropped reach {reach_id}"),
    "upper_limit": tr("set an upper limit on reach {reach_id}"),
    "mouth": tr("moved the mouth to reach {reach_id}"),
    "rename": tr("renamed reach {reach_id}"),
}


@dataclass(frozen=True)
class Edit:
    """A row of the table."""

    cells: dict[str, Any]
    place: QgsPointXY | None = None
    crs: QgsCoordinateReferenceSystem = field(default_factory=QgsCoordinateReferenceSystem)

    @property
    def done(self) -> bool:
        """Whether it changed the frame when the table was last applied."""
        return self.cells.get(_RESULT) == "applied"

    @property
    def was_already_so(self) -> bool:
        """Whether the frame had it before the table was applied."""
        return self.cells.get(_RESULT) == "already holds"

    @property
    def in_words(self) -> str:
        """What it does."""
        action = str(self.cells.get("action"))
        return _SAID[action].format(**{name: self.cells.get(name) for name in _COLUMNS}) if action in _SAID else action


def edits_in(table: QgsVectorLayer | None) -> list[Edit]:
    """Read a table that `edit_frame` gave, with any changes that the user has made to it."""
    if table is None:
        return []
    names = [name for name in table.fields().names() if name not in key_fields(table)]
    features = sorted(table.getFeatures(), key=lambda own: (own.id() < 0, abs(own.id())))  # those not yet saved last
    return [
        Edit(
            {name: plain(own[name]) for name in names},
            own.geometry().centroid().asPoint() if own.hasGeometry() else None,
            table.crs(),
        )
        for own in features
    ]


def put_back_table(memory: Memory) -> None:
    """Load the table again if its layer has left the project, so that the next edit does not undo all the others."""
    last = memory.records.get(EDIT)
    if last is None or not memory.edits or memory.layer(last.outputs.get("EDITS_OUT")) is not None:
        return
    table = QgsVectorLayer(str(memory.found(memory.edits)), tr("Edits"), "ogr")
    if table.isValid():
        apply_style(table, "edits")
        tree.show_results(memory.project, EDIT, algorithm(EDIT).displayName(), [(table, True)], amends=True)
        last.outputs["EDITS_OUT"] = table.id()
        last.fingerprints["EDITS_OUT"] = fingerprint(table)
        memory.write()
    elif "EDITS" not in memory.choices.get(EDIT, {}):
        text = tr("Your table of edits, {path}, is gone. Put it back, or choose another or none in its place below.")
        raise InputError(text.format(path=table.source()))


class Corrections:
    """How things stand now. Make another after any change to the project."""

    def __init__(self, memory: Memory) -> None:
        self._memory, self._last = memory, memory.records.get(EDIT)
        chosen = choices.values(EDIT, memory)
        self._start, self.table = chosen["FRAME"], chosen["EDITS"]
        inputs, outputs = (self._last.inputs, self._last.outputs) if self._last else ({}, {})
        self._edited = memory.layer(outputs.get("FRAME_OUT"))
        start_is_gone = memory.layer(memory.choices.get(EDIT, {}).get("FRAME")) is None
        if self._edited is not None and start_is_gone and memory.latest((BUILD, EDIT)) is self._last:
            self._start = self._edited
        if self._start is None or self._start.id() not in (inputs.get("FRAME"), outputs.get("FRAME_OUT")):
            self._edited = None
        if self._edited is None:
            self.is_applied = self.table is None or not self.table.featureCount()
        else:
            self.is_applied = (None if self.table is None else self.table.id()) == outputs.get("EDITS_OUT")

    @property
    def frame(self) -> QgsVectorLayer | None:
        """The frame as the user sees it, and clicks on it."""
        return self._start if self._edited is None else self._edited

    def refuse_filters(self) -> None:
        """A filter on a result is set to look at it. Read as QGIS shows it, it would drop the rest for good."""
        for layer in (self._start, self._edited, self.table):
            if layer is not None and tree.is_result(layer) and layer.subsetString():
                text = tr("{layer} has a filter, and what that hides would be lost. Clear the filter first.")
                raise InputError(text.format(layer=layer.name()))

    def edited_by_hand(self) -> bool:
        """Whether the edited frame has since been changed with QGIS's own tools. This reads all of it."""
        return (
            self._last is not None
            and self._edited is not None
            and fingerprint(self._edited) != self._last.fingerprints.get("FRAME_OUT")
        )

    def inputs(self, edits: list[Edit] | None = None) -> dict[str, Any]:
        """Give the layers for a run with these edits, or else with the table as it is."""
        start = self._edited if self.edited_by_hand() else self._start  # or the changes made by hand would be lost
        table = self.table if edits is None or start is None else self._as_layer(edits, start.crs())
        return {"FRAME": start, "EDITS": table if table is not None and table.featureCount() else None}

    def _as_layer(self, edits: list[Edit], crs: QgsCoordinateReferenceSystem) -> QgsVectorLayer:
        names = list(dict.fromkeys([*_COLUMNS, *(name for edit in edits for name in edit.cells)]))
        names = [name for name in names if name != _RESULT]
        layer = QgsVectorLayer("Point", tr("Edits"), "memory")
        layer.setCrs(crs)
        layer.dataProvider().addAttributes([compat.new_field(name, "text") for name in names])
        layer.updateFields()
        for edit in edits:
            feature = QgsFeature(layer.fields())
            cells = (edit.cells.get(name) for name in names)
            feature.setAttributes([None if cell in (None, "") else as_text(cell) for cell in cells])
            if edit.place is not None:
                place = QgsCoordinateTransform(edit.crs, crs, self._memory.project).transform(edit.place)
                feature.setGeometry(QgsGeometry.fromPointXY(place))
            layer.dataProvider().addFeature(feature)
        return layer
