PYTHON ?= python3
BIN := .venv/bin
PIP := pip --quiet --disable-pip-version-check

.PHONY: demo build test test-slow lint format docs test-checked test-peers test-contrib current-minizinc compiler clean

demo: build
	$(BIN)/arcwise solve docs/examples/australia.xml

build: .venv/installed
	$(BIN)/python setup.py --quiet build_ext --inplace
	$(BIN)/python -m compileall -q core plugins

test: build .venv/dev-installed
	$(BIN)/pytest -q -n auto -m 'not slow'

test-slow: build .venv/dev-installed
	$(BIN)/pytest -q -n auto -m slow

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/python stubs/cimports.py
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: .venv/dev-installed
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format --quiet .

# The manual as a site, in build/site. A broken link or anchor fails it.
DOCS := .venv-docs/bin
docs: build .venv-docs/installed
	$(DOCS)/python docs/site/build.py
	$(DOCS)/pytest -q --noconftest tests/test_site.py
	@echo "Open build/site/index.html"

.venv-docs/installed: pyproject.toml
	$(PYTHON) -m venv .venv-docs
	$(DOCS)/$(PIP) install 'setuptools>=77' 'Cython>=3.3,<3.4'
	ARCWISE_COMPILE=0 $(DOCS)/$(PIP) install --no-build-isolation -e '.[docs]'
	@touch $@

# The same tests on a build with bounds, overflow and address checks, in its own environment.
test-checked: | compiler
	$(PYTHON) -m venv .venv-checked
	ARCWISE_CHECKED=1 .venv-checked/bin/$(PIP) install '.[dev]'
	LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0 .venv-checked/bin/pytest -q -n auto -m 'not external'

# Other solvers and CPMpy, in an environment of their own that sees this build, so that the main
# suite runs without them.
PEERS := .venv-peers/bin
test-peers: build
	$(PYTHON) -m venv .venv-peers
	$(PEERS)/$(PIP) install 'setuptools>=77' 'Cython>=3.3,<3.4'
	ARCWISE_COMPILE=0 $(PEERS)/$(PIP) install --no-build-isolation -e .
	$(PEERS)/$(PIP) install --no-build-isolation -e 'contrib/arcwise-peers[all,test]' \
		-e contrib/arcwise-cpmpy
	@# A solver that does not load would have its tests skipped, so that fails here.
	$(PEERS)/python -c 'from arcwise.plugin import default_registry as r; \
		[print(r().get("strategy", s).version()) for s in "ace cosoco cp-sat python-constraint".split()]'
	$(PEERS)/pytest -q contrib/arcwise-peers/tests
	$(PEERS)/pytest -q contrib/arcwise-cpmpy/tests

# The packages for other kinds of problem, built and tested in a copy outside this folder.
KINDS := arcwise-reals arcwise-agents
CONTRIB := $(CURDIR)/.venv-contrib/bin
test-contrib: build .venv/dev-installed
	$(PYTHON) -m venv .venv-contrib
	$(CONTRIB)/$(PIP) install 'setuptools>=77' 'Cython>=3.3,<3.4'
	ARCWISE_COMPILE=0 $(CONTRIB)/$(PIP) install --no-build-isolation -e .
	$(BIN)/python stubs/cimports.py
	set -e; copy=$$(mktemp -d); trap 'rm -rf "$$copy"' EXIT; for name in $(KINDS); do \
		cp -R contrib/$$name "$$copy"; \
		(cd "$$copy/$$name"; $(CONTRIB)/$(PIP) install '.[test]'; $(CONTRIB)/pytest -q tests); \
		MYPYPATH=core:plugins:build/stubs $(BIN)/mypy --python-executable $(CONTRIB)/python \
			--config-file contrib/$$name/pyproject.toml --follow-imports=silent contrib/$$name/src; \
	done

# MiniZinc 2.10.0 as WebAssembly. The solver library is tested on it and on the one on PATH.
current-minizinc:
	npm install --prefix build/minizinc --no-save --no-package-lock --ignore-scripts \
		--no-audit --no-fund minizinc@4.5.1

compiler:
	@command -v $(firstword $(CC)) >/dev/null || { echo "Arcwise needs a C compiler, and" \
		"'$(CC)' was not found. Install one (apt install build-essential, dnf install gcc," \
		"xcode-select --install) or set CC." >&2; exit 1; }

.venv/created: | compiler
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Arcwise needs Python 3.11+")'
	$(PYTHON) -m venv .venv
	$(BIN)/$(PIP) install 'setuptools>=77' 'Cython>=3.3,<3.4'
	@touch $@

.venv/installed: .venv/created pyproject.toml
	ARCWISE_COMPILE=0 $(BIN)/$(PIP) install --no-build-isolation -e .
	@touch $@

.venv/dev-installed: pyproject.toml | .venv/installed
	ARCWISE_COMPILE=0 $(BIN)/$(PIP) install --no-build-isolation -e '.[dev]'
	@touch $@

clean:
	rm -rf build .venv .venv-checked .venv-docs .venv-peers .venv-contrib
	find core plugins -name '*.so' -delete
