"""The Plan step, which can also correct its frame by clicks on the map."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsExpression, QgsFeatureRequest, QgsVectorLayer

from ....errors import InputError, listed
from ...common import tr
from ...layers import fingerprint, location, plain
from ...processing.definitions import as_text
from ...styles.symbols import equals
from .. import choices, tree
from ..jobs import BUILD, EDIT, Step
from ..memory import Memory, Record
from ..page import Page
from .bar import EditBar
from .edits import Corrections, Edit, edits_in, put_back_table

_ROW = re.compile(r"^[^:]*, row \d+: (.)")
_CAME_BACK, _IS_BACK = "An edit had taken this water out.", "Stream that edits had taken out"  # as build_frame has them


def _ids(layer: QgsVectorLayer, condition: str = "true") -> set[str]:
    features = layer.getFeatures(QgsFeatureRequest().setFilterExpression(condition))
    return {as_text(plain(feature["reach_id"])) for feature in features}


def _changed(memory: Memory, record: Record | None, kind: str) -> set[str]:
    changes = memory.layer(record.outputs.get("CHANGES")) if record else None
    return set() if changes is None else _ids(changes, equals("change", kind))


def _all_but(kind: str, ids: set[str]) -> str:
    quoted = ", ".join(map(QgsExpression.quotedString, sorted(ids)))
    return f'NOT ({equals("change", kind)} AND "reach_id" IN ({quoted}))'


class PlanPage(Page):
    """Every edit, undo and rebuild ends in a run of `edit_frame`, like one started by its button."""

    def __init__(self, step: Step, canvas: Any, memory: Memory) -> None:
        self._frame_id = ""  # of the layer that the mouse points at
        self.bar = EditBar(canvas, lambda: memory.layer(self._frame_id))
        super().__init__(step, canvas, memory, self.bar)
        self._adding: Edit | None = None  # what the run under way is for, if not for the table as it is
        self._undoing: Edit | None = None
        self._lost: set[str] = set()  # the reaches that earlier edits took out
        self.bar.chosen.connect(self._get_ready)
        self.bar.said.connect(self._share_height)
        self.bar.edited.connect(self._add)
        self.bar.undo.clicked.connect(self._undo)

    def hideEvent(self, event: Any) -> None:
        self.bar.stop()
        super().hideEvent(event)

    def disown(self) -> None:
        self.bar.stop()
        self._adding = self._undoing = None
        super().disown()

    def refresh(self) -> None:
        super().refresh()
        self._show_state()

    def _show(self, name: str) -> None:
        if name != EDIT:
            self.bar.stop()
        self.bar.setVisible(name == EDIT)
        self.bar.say()
        super()._show(name)

    def _show_state(self) -> None:
        super()._show_state()
        self.bar.busy = self.is_running
        if self.form is not None and self.form.name == EDIT:
            frame = Corrections(self._memory).frame
            self._frame_id = "" if frame is None else frame.id()
            self.bar.undo.setEnabled(not self.is_running and bool(self._memory.edits))

    def _get_ready(self) -> None:
        """Make sure that the frame on the map is the one that a click would edit."""
        if (now := self._applied()) is not None:
            tree.bring_into_view(self._memory.project, now.frame)

    def _now(self) -> Corrections:
        put_back_table(self._memory)
        now = Corrections(self._memory)
        now.refuse_filters()
        return now

    def _applied(self) -> Corrections | None:
        """Give how things stand; or say why the frame cannot be edited yet."""
        try:
            now = self._now()
        except InputError as error:
            why = str(error)
        else:
            if now.frame is None or not now.frame.isSpatial():
                why = tr("Build a frame first, or choose one below.")
            elif not now.is_applied:
                why = tr("These edits are not yet in this frame. Apply them first.")
            else:
                return now
        self.bar.stop()
        self.bar.say(why, pressing=True)
        return None

    def _add(self, edit: Edit) -> None:
        if (now := self._applied()) is not None:
            self._adding, self._undoing = edit, None
            self._lost = _changed(self._memory, self._memory.records.get(EDIT), "lost")
            self.bar.say(tr("Making the edit…"))
            self._begin(asked_for=False, given=now.inputs([*edits_in(now.table), edit]))

    def _undo(self) -> None:
        if (now := self._applied()) is None or not (edits := edits_in(now.table)):
            return
        if now.edited_by_hand():
            self.bar.say(tr("The frame has since been changed by hand, and undoing would lose that."), pressing=True)
        else:
            self._adding, self._undoing = None, edits[-1]
            self._begin(asked_for=False, given=now.inputs(edits[:-1]))

    def _begin(self, asked_for: bool, given: dict[str, Any] | None = None) -> None:
        if given is None:
            self._adding = self._undoing = None
        if given is None and self.form is not None and self.form.name == EDIT:
            try:
                given = self._now().inputs()
            except InputError as error:
                self._fail(str(error), [])
                return
        super()._begin(asked_for, given)

    def _refusal(self, results: dict[str, Any]) -> str:
        """A click or an undo that changes nothing leaves the table as it was."""
        if self._adding is not None and not edits_in(QgsVectorLayer(results["EDITS_OUT"], "", "ogr"))[-1].done:
            return tr("Nothing was changed, because the frame is already so.")
        if self._undoing is not None and self._undoing.was_already_so:
            before = self._memory.records[EDIT].fingerprints.get("FRAME_OUT")
            if fingerprint(QgsVectorLayer(results["FRAME_OUT"], "", "ogr")) == before:
                return tr("The last edit is part of the frame that the edits start from. Reverse it with another edit.")
        return ""

    def _fail(self, message: str, warnings: list[str]) -> None:
        added, undone, self._adding, self._undoing = self._adding, self._undoing, None, None
        if added is None and undone is None:
            super()._fail(message, warnings)
            return
        self._end_review()
        # The frame and its results are as they were, and the row that the message names is in no table.
        message = _ROW.sub(lambda found: found[1].upper(), message) if added else message
        self.bar.say(message, pressing=True)
        self.ended.emit(False)

    def _finished(self, record: Record) -> None:
        if record.algorithm == BUILD and self._memory.edits:
            self.open(EDIT)
            self._show_results()
            self._begin(asked_for=False)
        elif record.algorithm == EDIT:
            self._edited(record)
        else:
            super()._finished(record)

    def _edited(self, record: Record) -> None:
        """Stay on this job, and leave the map where the user has it."""
        added, undone, self._adding, self._undoing = self._adding, self._undoing, None, None
        table = self._memory.layer(record.outputs.get("EDITS_OUT"))
        edits = edits_in(table)
        self._memory.edits = str(location(table)[0]) if edits else ""
        self._settle_rebuild(record)
        self._memory.write()
        if any(edit.done and edit.cells["action"] == "mouth" for edit in edits):
            tree.hide_styles(self._memory.project, {"mouths"})  # they are those of the frame as it was built
        if added is not None:
            self.bar.note.clear()
            warning = self._about_the_draw(added, record)
            self.bar.say(
                tr("Done: {what}.").format(what=edits[-1].in_words) + f" {warning}".rstrip(), pressing=bool(warning)
            )
        elif undone is not None:
            self.bar.say(tr("Undone: {what}.").format(what=undone.in_words))
        else:
            held = sum(edit.done or edit.was_already_so for edit in edits)
            text = tr("Edits in the frame: {held} of {count}.").format(held=held, count=len(edits))
            self.bar.say(text if edits else "", pressing=held < len(edits))
        self.refresh()
        self._show_results()
        self.ended.emit(True)

    def _settle_rebuild(self, record: Record) -> None:
        """Withdraw what a rebuild shows and warns of, such as dropped stream that is back, once edits undo it."""
        build, frame = self._memory.records.get(BUILD), self._memory.layer(record.outputs["FRAME_OUT"])
        changes = self._memory.layer(build.outputs.get("CHANGES")) if build else None
        if build is None or changes is None or record.inputs["FRAME"] != build.outputs["FRAME"]:
            return
        changes.setSubsetString("")
        back = _ids(changes, equals("detail", _CAME_BACK))
        undone = {
            kind: _ids(changes, equals("change", kind)) & _changed(self._memory, record, opposite)
            for kind, opposite in (("added", "lost"), ("renamed", "renamed"), ("reversed", "reversed"))
        }
        changes.setSubsetString(" AND ".join(_all_but(kind, ids) for kind, ids in undone.items() if ids))
        if back.isdisjoint(_ids(frame)):
            for texts in (build.notes, self._memory.ranked.get(BUILD, {}).get("warnings", [])):
                texts[:] = [text for text in texts if not text.startswith(_IS_BACK)]

    def _about_the_draw(self, edit: Edit, record: Record) -> str:
        """Say at once what an edit does to the reaches that crews are to survey."""
        sample = choices.values("update_sample", self._memory)["SAMPLE"]
        if sample is None or not {"reach_id", "status"} <= {*sample.fields().names()}:
            return ""
        drawn = _ids(sample, equals("status", "base"))
        if gone := drawn & _changed(self._memory, record, "lost") - self._lost:
            text = tr("Reach {ids} is in your sample: record its loss under Sample, or undo.")
            in_order = sorted(gone, key=lambda own: (len(own), own))
            return text.format(ids=listed(in_order))
        pair = {edit.cells["reach_id"], edit.cells.get("to", "")}
        if edit.cells["action"] == "merge" and pair & drawn and pair <= _ids(sample):
            text = tr(
                "Reach {ids} is in your sample, and is no longer what was drawn. Undo, unless you will draw anew."
            )
            return text.format(ids=min(pair & drawn))
        return ""
