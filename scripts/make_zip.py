"""Write the plugin's ZIP, for "Install from ZIP" in QGIS: python3 scripts/make_zip.py FOLDER"""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
FILES = ("metadata.txt", "LICENSE", "README.md", "requirements.txt")
PACKAGES = ("engine", "estimators", "plugin", "records", "reports", "sampling", "tools")
FOLDERS = ("resources", "docs")
LEFT_BY_QGIS = ("-wal", "-shm", ".aux.xml")
MOST_BYTES = 25_000_000  # the plugin repository's limit


def contents() -> list[Path]:
    """List what the plugin needs, and the docs that its Help opens."""
    paths = [*(ROOT / name for name in FILES), *ROOT.glob("*.py")]
    paths += [path for name in PACKAGES for path in (ROOT / name).rglob("*.py")]
    paths += [path for name in FOLDERS for path in (ROOT / name).rglob("*") if path.is_file()]
    return sorted(path for path in paths if not path.name.startswith(".") and not path.name.endswith(LEFT_BY_QGIS))


def write_zip(folder: Path) -> Path:
    """Write the ZIP. The same files always give the same bytes."""
    metadata = configparser.ConfigParser(interpolation=None)
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    target = folder / f"reddframe-{metadata['general']['version']}.zip"
    folder.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for path in contents():
            entry = zipfile.ZipInfo(f"reddframe/{path.relative_to(ROOT).as_posix()}")
            entry.external_attr = 0o100644 << 16
            archive.writestr(entry, path.read_bytes(), zipfile.ZIP_DEFLATED)
    if target.stat().st_size > MOST_BYTES:
        target.unlink()
        sys.exit("The ZIP would be over 25 MB, which the plugin repository refuses.")
    return target


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    print(write_zip(Path(sys.argv[1])))
