PYTHON ?= python3
BIN := .venv/bin
LOWEST := build/lowest

.PHONY: install demo docs test test-lowest proofs lint

install: .venv/installed

.venv/installed: pyproject.toml btb_exact/__init__.py
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q btb_exact certificates proofs_check
	touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[test,lint]"
	touch $@

demo: install
	mkdir -p build
	$(BIN)/btb solve examples/workshop.mps --certificate build/optimal.json --tolerance-certificate build/tolerance.json
	$(BIN)/btb verify examples/workshop.mps build/optimal.json
	$(BIN)/btb verify examples/workshop.mps build/tolerance.json

.venv/installed-docs: .venv/installed
	$(BIN)/python -m pip install --quiet --editable ".[docs]"
	touch $@

docs: .venv/installed-docs
	$(BIN)/python -m mkdocs build --strict

test: .venv/installed-dev
	$(BIN)/python -m pytest --quiet --numprocesses auto

# Each "name>=version" of pyproject.toml becomes "name==version", in an environment of its own.
$(LOWEST)/installed: pyproject.toml
	$(PYTHON) -m venv --clear $(LOWEST)
	sed -E 's/\[[a-z]+\]>=/>=/g' pyproject.toml | grep -oE '[a-z-]+>=[0-9.]+' | sed 's/>=/==/' > $(LOWEST)/versions.txt
	$(LOWEST)/bin/python -m pip install --quiet --constraint $(LOWEST)/versions.txt --editable ".[test]"
	touch $@

test-lowest: $(LOWEST)/installed
	$(LOWEST)/bin/python -m pytest --quiet $(or $(TESTS),--numprocesses auto)

proofs: .venv/installed-dev
	$(BIN)/btb-proofs --formal
	BTB_TEST_COQ=1 $(BIN)/python -m pytest --quiet tests/proofs/test_formal.py

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
