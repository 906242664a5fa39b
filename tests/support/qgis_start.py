"""Starting QGIS in a test, and reading its layers back."""

import os
import sys
from pathlib import Path


def start(profile):
    """Start QGIS without a window, in an empty profile, with Processing."""
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    from qgis.core import QgsApplication

    app = QgsApplication([], True, str(profile))
    app.initQgis()
    sys.path.append(str(Path(app.pkgDataPath(), "python", "plugins")))
    import processing  # noqa: F401

    return app
