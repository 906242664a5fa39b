"""The guides that come with the plugin, in a window that needs no browser or network."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtGui import QDesktopServices, QImage, QTextDocument
from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout

from ..common import ROOT, tr

_WIDTH = 820


class _Pages(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl) -> Any:
        """Shrink a picture to the window."""
        if name.path().endswith(".png"):
            image = QImage(self.source().resolved(name).toLocalFile())
            return image.scaledToWidth(min(image.width(), _WIDTH - 70), Qt.TransformationMode.SmoothTransformation)
        return super().loadResource(kind, name)


class Help(QDialog):
    """Shows a page of docs/, and follows its links."""

    def __init__(self, parent: Any) -> None:
        super().__init__(parent, windowTitle=tr("Reddframe help"))
        self.resize(_WIDTH, 640)
        self.pages = _Pages(openLinks=False)
        self.pages.anchorClicked.connect(self._follow)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.close)
        buttons.addButton(tr("Back"), QDialogButtonBox.ButtonRole.ActionRole).clicked.connect(self.pages.backward)
        layout = QVBoxLayout(self)
        layout.addWidget(self.pages)
        layout.addWidget(buttons)

    def show_page(self, page: str) -> None:
        """Open a page, such as "guides/planner.md"."""
        self._follow(QUrl.fromLocalFile(str(ROOT / "docs" / page)))
        self.show()
        self.raise_()

    def _follow(self, link: QUrl) -> None:
        url = self.pages.source().resolved(link)
        if url.isLocalFile() and url.path().endswith(".md"):
            self.pages.setSource(url, QTextDocument.ResourceType.MarkdownResource)
        else:
            QDesktopServices.openUrl(url)
