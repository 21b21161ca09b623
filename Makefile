PYTHON ?= python3
BIN := .venv/bin
STATISTICS := ztpgini tests/model tests/estimation tests/analysis tests/studies

.PHONY: book pdf quick test lint bench lock clean

book: .venv/installed
	$(BIN)/jupyter-book build . -W -n --keep-going --all

pdf: book
	$(BIN)/python -m ztpbook.pdf.printing

# Each worker has one core, so threads of its own would only get in the other's way.
quick: lint
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -n 2 --dist worksteal -q $(STATISTICS)

# The browser tests read the built book.
test: book
	$(BIN)/python -m pytest -n 2 --dist loadfile

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: .venv/installed-bench
	$(BIN)/python -m benchmarks

lock: .venv/installed-lock
	$(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate \
		pyproject.toml --extra book --extra course --group test --group dev > .venv/pins
	printf '%s\n' '# Written by `make lock` from pyproject.toml.' '-e .' | cat - .venv/pins > requirements.txt

clean:
	rm -rf _build

.venv/installed: requirements.txt pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet -r requirements.txt
	touch $@

# Dependency groups that only one target needs.
.venv/installed-%: .venv/installed
	$(BIN)/python -m pip install --quiet "pip>=25.1"
	$(BIN)/python -m pip install --quiet --group $*
	touch $@
