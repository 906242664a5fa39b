"""Run by `qgis --code`: install the ZIP as the plugin manager does, run the job's script, and leave."""

import faulthandler
import json
import os
import runpy
import sys
import traceback
from pathlib import Path

import pyplugin_installer
import qgis.utils
from qgis.PyQt.QtCore import QTimer


def fail(*error):
    traceback.print_exception(*error, file=sys.__stderr__)
    sys.__stderr__.flush()
    os._exit(1)


def launch():
    job = json.loads(Path(os.environ["REDDFRAME_JOB"]).read_text())
    for name in job.get("blocked", ()):
        sys.modules[name] = None
    if "reddframe" not in qgis.utils.plugins:
        pyplugin_installer.instance().installFromZipFile(job["zip"])
    sys.path.append(job["driver"])
    answer = runpy.run_path(job["script"])["main"](job)
    Path(job["folder"], "answer.json").write_text(json.dumps(answer, default=str))
    os._exit(0)


faulthandler.enable(sys.__stderr__)
sys.excepthook = fail  # QGIS's own would wait for a click
QTimer.singleShot(0, launch)
