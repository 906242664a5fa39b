"""What a run said: its tally first, then its warnings, and the other notes folded away."""

from __future__ import annotations

from dataclasses import dataclass, field
from html import escape
from textwrap import shorten
from typing import Any

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QLabel, QTextBrowser, QVBoxLayout, QWidget

from ... import palette
from ..common import tr
from .tables import AMBER, small_font

_TALLY = "Tally. "
_SHORT_WARNING = 130  # letters of the gravest that are shown above the results


@dataclass(frozen=True)
class Said:
    """`warnings` is None for a run of release 0.1.0, which did not rank its notes."""

    notes: list[str] = field(default_factory=list)
    warnings: list[str] | None = None
    answers: list[str] = field(default_factory=list)  # the picks and answers that the run was given, in words
    error: str = ""

    @property
    def tally(self) -> list[str]:
        """A sentence for each table."""
        text = next((note for note in self.notes if note.startswith(_TALLY)), "")
        return [part for part in text.removeprefix(_TALLY).removesuffix(".").split(". ") if part]

    @property
    def others(self) -> list[str]:
        """The notes that are neither the tally nor warnings."""
        return [note for note in self.notes if not note.startswith(_TALLY) and note not in (self.warnings or ())]


def _tally_lines(parts: list[str]) -> str:
    split = (part.partition(": ") for part in parts)
    return "<br>".join(f"<b>{escape(name)}:</b> {escape(text)}" for name, _, text in split)


def _heading(count: int) -> str:
    return tr("1 warning") if count == 1 else tr("{count} warnings").format(count=count)


class Headline(QWidget):
    """The tally of the field records and the gravest warning, which stay in view above a run's tables."""

    def __init__(self) -> None:
        super().__init__()
        self.tally, self.warning = (QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText) for _ in range(2))
        self.warning.setStyleSheet(f"QLabel {{ background: {AMBER}; color: black; padding: 3px }}")
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        for label in (self.tally, self.warning):
            label.setFont(small_font(self))
            column.addWidget(label)

    def show_said(self, said: Said) -> None:
        """Show a run's, or nothing."""
        counted = [part for part in said.tally if ";" in part] or said.tally[:2]  # the rest is under Notes
        answers = f' <a href="notes">{tr("Your answers")}&nbsp;({len(said.answers)})</a>' if said.answers else ""
        self.tally.setText(_tally_lines(counted).replace(" read,", ",") + answers)
        self.tally.setVisible(bool(counted))
        if said.warnings:
            gravest = escape(shorten(said.warnings[0], _SHORT_WARNING, placeholder="…"))
            link = f'<a href="notes" style="color:{palette.BLUE}">{tr("Read more")}</a>'
            self.warning.setText(f"<b>{_heading(len(said.warnings))}.</b> {gravest} {link}")
        self.warning.setVisible(bool(said.warnings))


class Notes(QTextBrowser):
    """All that a run said. The link `columns` is for its owner to follow."""

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setFont(small_font(self))
        self._said, self._unfolded, self._has_columns = Said(), False, False
        self.anchorClicked.connect(self._fold)

    def show_said(self, said: Said, has_columns: bool) -> None:
        """Show a run's, and offer the table of how its columns were read if there is one."""
        self._said, self._has_columns, self._unfolded = said, has_columns, said.warnings is None
        self._write()

    def _fold(self, link: Any) -> None:
        if link.toString() == "fold":
            self._unfolded, place = not self._unfolded, self.verticalScrollBar().value()
            self._write()
            self.verticalScrollBar().setValue(place)

    def _write(self) -> None:
        said, parts = self._said, []
        if said.error:
            parts.append(f'<p style="color:{palette.VERMILION}"><b>{escape(said.error)}</b></p>')
        if said.tally:
            parts.append(f"<p>{_tally_lines(said.tally)}</p>")
        if said.warnings:
            title = tr("{warnings} that may change a figure").format(warnings=_heading(len(said.warnings)))
            cells = "".join(
                f'<tr><td bgcolor="{AMBER}" style="color:black">{escape(text)}</td></tr>' for text in said.warnings
            )
            parts.append(f'<p><b>{title}</b></p><table width="100%" cellpadding="3" cellspacing="3">{cells}</table>')
        if said.answers:
            parts.append(f"<p><b>{tr('Your answers')}</b></p>")
            parts += [f"<p>{escape(text)}.</p>" for text in said.answers]
        if self._has_columns:
            parts.append(f'<p><a href="columns">{tr("How each column was read")}</a></p>')
        if said.others and said.warnings is not None:
            text = tr("Hide the other notes") if self._unfolded else tr("Show the other notes ({count})")
            parts.append(f'<p><a href="fold">{text.format(count=len(said.others))}</a></p>')
        if self._unfolded:
            parts += [f"<p>{escape(note)}</p>" for note in said.others]
        self.setHtml("".join(parts) or tr("No notes."))
