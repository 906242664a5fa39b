"""Take the docs' pictures by following the guides on the example, in QGIS: scripts/make_pictures.py [FOLDER]"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from osgeo import gdal
from qgis.PyQt.QtCore import QEventLoop, QSize, Qt, QUrl
from qgis.PyQt.QtGui import QImage, QPainter
from qgis.PyQt.QtWebKitWidgets import QWebPage
from qgis.PyQt.QtWidgets import QApplication

SCRIPTS = Path(__file__).resolve().parent
sys.path.append(str(SCRIPTS.parent / "tests"))

from support.desktop import Desktop, make_zip  # noqa: E402

ATLAS_PAGE = 15  # a reach with a sub-reach
REPORT_SCREEN = QSize(960, 1250)


def pdf_page(pdf: str, page: int, dpi: int, path: Path) -> None:
    """Save one page of a PDF."""
    gdal.UseExceptions()
    gdal.SetConfigOption("GDAL_PAM_ENABLED", "NO")  # no .aux.xml beside the picture
    gdal.Translate(str(path), gdal.OpenEx(f"PDF:{page}:{pdf}", gdal.OF_RASTER, open_options=[f"DPI={dpi}"]))


def first_screen(html: str, path: Path) -> None:
    """Save the top of a web page."""
    page, loading = QWebPage(), QEventLoop()
    page.setViewportSize(REPORT_SCREEN)
    page.mainFrame().setScrollBarPolicy(Qt.Orientation.Vertical, Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    page.loadFinished.connect(loading.quit)
    page.mainFrame().load(QUrl.fromLocalFile(html))
    loading.exec()
    image = QImage(REPORT_SCREEN, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        page.mainFrame().render(painter)
    if not image.save(str(path)):
        raise OSError(f"{path} could not be written.")


def main(folder: Path) -> None:
    """Replace the pictures only once all have been taken."""
    with tempfile.TemporaryDirectory() as name:
        scratch, pictures = Path(name), Path(name, "pictures")
        pictures.mkdir()
        steps = SCRIPTS / "guide_steps.py"
        files = Desktop(steps, scratch / "qgis", make_zip(scratch), pictures=str(pictures)).answer()
        pdf_page(files["atlas.pdf"], ATLAS_PAGE, 80, pictures / "atlas-page.png")
        pdf_page(files["map.pdf"], 1, 100, pictures / "redd-map.png")
        os.environ.setdefault("XDG_RUNTIME_DIR", name)
        application = QApplication(["pictures", "-platform", "offscreen"])
        first_screen(files["report.html"], pictures / "report.png")
        application.quit()
        subprocess.run([sys.executable, SCRIPTS / "demo.py", scratch / "demo"], check=True, stdout=subprocess.DEVNULL)
        shutil.copy(scratch / "demo" / "map.png", pictures)
        folder.mkdir(parents=True, exist_ok=True)
        for picture in sorted(pictures.iterdir()):
            print(shutil.copy(picture, folder))


if __name__ == "__main__":
    if len(sys.argv) > 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]) if sys.argv[1:] else SCRIPTS.parent / "docs" / "images")
