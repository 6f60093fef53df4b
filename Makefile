PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint engine stubs bench lock clean

demo: .venv/installed-p695
	$(BIN)/sidesway demo

test: .venv/installed-dev
	$(MAKE) --no-print-directory -j2 lint engine clients/node/node_modules
	$(BIN)/pytest -n 2 --dist loadfile

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/python -m tools.stubs --check
	$(BIN)/python -m tools.api_reference --check
	$(BIN)/python -m tools.schema --check

# Compiled beside the linters, so that no test waits for it.
engine: .venv/installed-dev
	$(BIN)/python -c "import sidesway_server.engine.compiled as engine; engine.load()"

stubs: .venv/installed-dev
	$(BIN)/python -m tools.stubs
	$(BIN)/python -m tools.api_reference
	$(BIN)/python -m tools.schema

# `make bench ONLY=assessment` runs one benchmark.
bench: .venv/installed-dev
	$(BIN)/python -m tests.benchmarks $(ONLY)

# The image's packages. Those already locked keep their versions, unless UPGRADE=1.
lock: .venv/installed-lock
	echo hatchling | $(BIN)/uv pip compile pyproject.toml - --extra dask --extra redis --python-version 3.12 \
	  --python-platform x86_64-manylinux_2_39 --only-binary :all: --generate-hashes --no-annotate --quiet \
	  --custom-compile-command 'make lock' $(if $(UPGRADE),--upgrade) --output-file deploy/requirements.txt

# Without npm, the test of the Node.js example is skipped.
clients/node/node_modules: clients/node/package-lock.json
	if command -v npm >/dev/null; then cd clients/node && npm ci --silent --no-audit --no-fund; fi

clean:
	rm -rf .venv clients/node/node_modules .mypy_cache .ruff_cache .pytest_cache .import_linter_cache .hypothesis

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/installed-%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
