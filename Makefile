PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint catalogue bench-env

run: .venv/run.stamp
	$(BIN)/python -m reliability $(ARGS)

test: .venv/dev.stamp
	$(BIN)/python -m pytest -n 3 --dist worksteal $(ARGS)

lint: .venv/dev.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

catalogue: .venv/dev.stamp
	$(BIN)/python -m tools.catalogue

bench-env: .venv/bench.stamp

.venv/run.stamp: requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --upgrade "pip>=25.1"
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

.venv/dev.stamp .venv/bench.stamp: .venv/%.stamp: .venv/run.stamp pyproject.toml
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
