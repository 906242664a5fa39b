#!/usr/bin/env bash
# Test with the newest wheels and no QGIS, installing the package as users do too.
set -euo pipefail
cd "$(dirname "$0")/.."

[ -x .venv-wheels/bin/pip ] || python3 -m venv .venv-wheels
.venv-wheels/bin/pip install -q --upgrade --upgrade-strategy eager -r requirements.txt pytest "$(grep ^mypy scripts/requirements-dev.txt)"
scripts/link-package.sh .venv-wheels/bin/python
REDDFRAME_TEST_INSTALL=1 .venv-wheels/bin/python -m pytest "$@"
