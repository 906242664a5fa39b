PYTHON := .venv/bin/python
# The matrices are small, and idle BLAS threads only add to the CPU time.
export OPENBLAS_NUM_THREADS := 1

.PHONY: demo check test test-all test-debian13 test-wheels lint zip docs pictures bench

demo: .venv/ready
	$(PYTHON) scripts/demo.py demo

check: lint
	$(PYTHON) -m pytest -q -n auto -m "not slow"

test: lint
	$(PYTHON) -m pytest

test-all: test test-debian13 test-wheels

test-debian13:
	scripts/debian13.sh python3 -m pytest

test-wheels:
	scripts/test-wheels.sh

lint: .venv/ready
	.venv/bin/ruff check .
	.venv/bin/ruff format --check .
	cd .venv/link && ../bin/mypy --config-file reddframe/pyproject.toml --cache-dir ../mypy-cache -p reddframe
# The stub hides __init__.py from that run.
	cd .venv/link && ../bin/mypy --config-file reddframe/pyproject.toml --cache-dir ../mypy-cache-init reddframe/__init__.py

zip:
	python3 scripts/make_zip.py dist

docs: .venv/ready
	$(PYTHON) scripts/make_reference.py docs/reference
	$(PYTHON) scripts/make_stub.py __init__.pyi

pictures: .venv/ready
	$(PYTHON) scripts/make_pictures.py

bench: .venv/ready
	@set -e; for script in benchmarks/bench_*.py; do $(PYTHON) $$script; done

.venv/ready: scripts/setup.sh scripts/common.sh scripts/link-package.sh scripts/requirements-dev.txt requirements.txt
	scripts/setup.sh
