"""The plugin's files and wording."""

from __future__ import annotations

from pathlib import Path

from qgis.PyQt.QtCore import QCoreApplication
from qgis.PyQt.QtGui import QIcon

PROVIDER_ID = "reddframe"
PROJECT_ENTRY = ("reddframe", "panel")  # the scope and key under which a project keeps the panel's state
ROOT = Path(__file__).parent.parent
RESOURCES = ROOT / "resources"


def tr(text: str) -> str:
    """Translate a text that users see."""
    return str(QCoreApplication.translate("Reddframe", text))


def icon() -> QIcon:
    """Give the plugin's icon."""
    return QIcon(str(RESOURCES / "icons" / "reddframe.svg"))
