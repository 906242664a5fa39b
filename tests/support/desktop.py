"""Running a script in the real QGIS desktop, under Xvfb, with the plugin installed from its ZIP in an empty profile."""

import json
import os
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SCRIPTS = ROOT / "tests" / "plugin" / "desktop"

# Defaults that keep QGIS off the network, under their names in 3.22 and in 3.40.
SETTINGS = """
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
httpsfeedqgisorg\\disabled=true
[app]
plugin_installer\\checkOnStart=false
[plugin-manager]
automatically-check-for-updates=false
[qgis]
checkVersion=false
"""


def make_zip(folder):
    done = subprocess.run([sys.executable, ROOT / "scripts" / "make_zip.py", folder], check=True, capture_output=True)
    return Path(done.stdout.decode().strip())


def environment(folder):
    """QGIS's own Python sees this one's packages, but not the checkout."""
    (folder / "tmp").mkdir(exist_ok=True)
    variables = {
        name: value for name, value in os.environ.items() if name not in ("QT_QPA_PLATFORM", "WAYLAND_DISPLAY")
    }
    return variables | {"PYTHONPATH": sysconfig.get_path("purelib"), "HOME": str(folder), "TMPDIR": str(folder / "tmp")}


class Desktop:
    """One start of QGIS. `script` is a Path, or a name in tests/plugin/desktop; its `main(job)` gives the answer."""

    def __init__(self, script, folder, archive, **job):
        folder.mkdir(parents=True, exist_ok=True)
        self.answer_file, self.log = folder / "answer.json", folder / "qgis.log"
        self.answer_file.unlink(missing_ok=True)
        path = script if isinstance(script, Path) else SCRIPTS / f"{script}.py"
        job |= {"script": str(path), "driver": str(SCRIPTS), "zip": str(archive), "folder": str(folder)}
        (folder / "job.json").write_text(json.dumps(job))
        (folder / "defaults.ini").write_text(SETTINGS)
        # Xvfb finds a free display by itself; xvfb-run's search can give two starts the same one.
        screen = ["Xvfb", "-displayfd", "1", "-screen", "0", "1366x768x24", "-nolisten", "tcp", "-noreset"]
        self.screen = subprocess.Popen(screen, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True)
        display = self.screen.stdout.readline().strip()
        command = ["qgis", "--nologo", "--noversioncheck", "--code", SCRIPTS / "launch.py"]
        command += ["--profiles-path", folder, "--globalsettingsfile", folder / "defaults.ini"]
        variables = environment(folder) | {"REDDFRAME_JOB": str(folder / "job.json"), "DISPLAY": f":{display}"}
        with self.log.open("w") as log:
            self.process = subprocess.Popen(command, cwd=folder, env=variables, stdout=log, stderr=log)

    def answer(self, seconds=1800):
        try:
            status = self.process.wait(seconds)
        finally:
            self.close()
        if status or not self.answer_file.exists():
            raise AssertionError(f"QGIS ended with status {status}:\n{self.log.read_text()[-4000:]}")
        return json.loads(self.answer_file.read_text())

    def close(self):
        for process in (self.process, self.screen):
            process.terminate()
            process.wait()
        self.screen.stdout.close()
