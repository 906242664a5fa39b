#!/usr/bin/env bash
# Make .venv. With Debian's QGIS where that can be installed; otherwise from wheels, without QGIS.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/common.sh

rm -rf .venv
if command -v apt-get >/dev/null &&
    apt_install "${QGIS_PACKAGES[@]}" python3-venv python3-dev libgeos-dev gcc; then
    # Debian's own Python, because only it can import Debian's qgis.
    /usr/bin/python3 -m venv --system-site-packages .venv
    # Debian's pyproj looks for its data under the environment's prefix.
    mkdir -p .venv/share && ln -s /usr/share/proj .venv/share/proj
    .venv/bin/python - >.venv/constraints.txt <<'PY'
import numpy, pandas
print(f"numpy=={numpy.__version__}\npandas=={pandas.__version__}")
PY
    if ! .venv/bin/python -c 'import shapely, sys; sys.exit(shapely.__version__ < "2")'; then
        # Built against the system's GEOS: the wheel bundles a second GEOS, which crashes QGIS.
        .venv/bin/pip install -q -c .venv/constraints.txt --no-binary shapely 'shapely>=2,<2.1' 'geopandas==0.14.*'
    fi
    .venv/bin/pip install -q -c .venv/constraints.txt -r scripts/requirements-dev.txt
else
    echo "QGIS could not be installed from Debian's packages: setting up the command line alone."
    python3 -m venv .venv
    .venv/bin/pip install -q -r requirements.txt -r scripts/requirements-dev.txt
fi
scripts/link-package.sh .venv/bin/python
touch .venv/ready
