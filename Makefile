PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench validation pictures

# One stamp per set of extras, so that the demo does not wait for the test tools.
.venv/.has-winder: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	$(BIN)/python -m compileall -q winder simulator firmware_protocol
	touch $@

.venv/.has-test .venv/.has-lint: .venv/.has-%: .venv/.has-winder
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	touch $@

demo: .venv/.has-winder
	$(BIN)/winder plan configs/designs/tp2-1.toml -o build/demo
	$(BIN)/winder simulate build/demo
	$(BIN)/winder run build/demo --port sim --yes

test: .venv/.has-test
	$(BIN)/pytest -q -n auto --dist worksteal

node_modules/.has-lint: package-lock.json
	npm ci --silent --no-audit --no-fund
	touch $@

lint: .venv/.has-lint node_modules/.has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npm run --silent lint

bench: .venv/.has-test
	$(BIN)/python -m benchmarks

validation: .venv/.has-test
	$(BIN)/python -m tests.winder.structure.validation.page

pictures: .venv/.has-winder
	$(BIN)/python docs/images/draw_rig.py
