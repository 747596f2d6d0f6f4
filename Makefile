PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test test-long lint benchmark

demo: .venv/core
	$(BIN)/tmadsl compile specs/arlanda.tma --model m2 --solver highs

test: .venv/dev
	$(BIN)/pytest -n auto --maxprocesses 4 --dist worksteal

test-long: .venv/dev
	$(BIN)/pytest -n auto --dist worksteal -m long

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/benchmark
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

# Each of these files marks the package as installed, with the extra of that name.
.venv/core .venv/dev .venv/benchmark: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".$(if $(filter core,$(@F)),,[$(@F)])"
	$(BIN)/python -m compileall -q tmadsl
	touch $@
