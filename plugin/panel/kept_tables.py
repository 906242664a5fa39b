"""What the user has settled about tables, kept by their headers in the project and in the user's profile."""

from __future__ import annotations

import json
from dataclasses import asdict, fields
from typing import Any

from qgis.core import QgsSettings

from ...engine.answers import Doubt, Settled
from ...questions import AS_READ
from .entry import is_settled, parsed

_PROFILE = "reddframe/tables/"


class KeptTables:
    """A project keeps its own, so that an answer changed in another project does not change its figures."""

    def __init__(self, stored: dict[str, Any]) -> None:
        self.stored = stored  # by signature

    def find(self, role: str, headers: list[str]) -> Settled | None:
        """Give what is settled for a table with just these headers; None if the user has not seen one."""
        key = Settled(role, headers).signature
        stored = self.stored.get(key) or parsed(str(QgsSettings().value(_PROFILE + key, "")))
        if not is_settled(stored):
            return None
        known = {own.name for own in fields(Doubt)}
        answered = [Doubt(**{name: own[name] for name in known}) for own in stored["answered"]]
        return Settled(role, headers, stored["columns"], answered)

    def left_as_read(self, role: str) -> list[Doubt]:
        """Give the doubts that the user has dismissed in this project, which a job's output would raise again."""
        tables = (
            self.find(role, own["headers"]) for own in self.stored.values() if is_settled(own) and own["role"] == role
        )
        doubts = (doubt for table in tables if table is not None for doubt in table.answered)
        return list(
            {own.key: own for own in doubts if own.settings[own.chosen] == {"answers": {own.key: AS_READ}}}.values()
        )

    def keep(self, settled: Settled, for_other_projects: bool) -> None:
        """Store it in the project, and perhaps in the profile too."""
        self.stored[settled.signature] = self.stored.get(settled.signature, {}) | asdict(settled)
        if for_other_projects:
            QgsSettings().setValue(_PROFILE + settled.signature, json.dumps(asdict(settled)))
