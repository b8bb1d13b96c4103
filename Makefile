PYTHON ?= python3
BIN := .venv/bin
# For `make japan`: a folder that holds the downloads already, and more options for the build.
DATA ?=
OPTIONS ?=

.PHONY: report japan test lint figures

report: .venv/installed
	$(BIN)/fertsync build

japan: .venv/installed
	$(BIN)/fertsync fetch japan $(if $(DATA),--data "$(DATA)")
	$(BIN)/fertsync build japan $(if $(DATA),--data "$(DATA)") --out _report-japan $(OPTIONS)

test: .venv/installed-test
	$(BIN)/pytest

lint: .venv/installed-test
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

# The figure that the READMEs show.
figures: japan
	cp _report-japan/figures/index_births.svg figures/

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fertsync needs Python 3.11 or later. Try: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-test: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[test]'
	touch $@ .venv/installed
