# Each target first installs what it needs into .venv, at the versions in workflow/pins.txt.
# CORES: jobs at once. PYTHON: the interpreter to make .venv from. ARGS: passed on to the tool.
CORES ?= all
PYTHON ?= python3
ARGS ?=
# The stored runs or studies that `make full` computes; by default all, and then the figures.
ONLY ?=

PY := .venv/bin/python
PINS := workflow/pins.txt
SNAKEMAKE := $(PY) -m snakemake --cores $(CORES) --scheduler greedy --rerun-incomplete
FROM_SNAPSHOT := --config source=snapshot
ARCHIVE := PYTHONPATH=workflow/scripts $(PY) -m archive

ifndef SIDE_BY_SIDE
.NOTPARALLEL:
endif
.PHONY: help paper full smoke figures report seeds snapshot cluster bench census notebooks \
	lab archive verify upload test lint unit early-tests late-tests wheel-test install pins

help: ## list the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-11s %s\n", $$1, $$2 }' Makefile

paper: .venv/with-library ## every figure, the table and the claims; the longest runs are read as stored
	$(SNAKEMAKE) $(ARGS)

# One of the stored studies runs TeNPy.
full: .venv/with-$(if $(findstring tenpy,$(or $(ONLY),tenpy)),bench,library) ## the same, with the stored runs and all seeds (hours); or ONLY=NAME
	$(SNAKEMAKE) $(or $(ONLY),all seeds literal_cost) --keep-going --config scale=full $(ARGS)

smoke: .venv/with-library ## the same on shrunken systems, into out/smoke
	$(SNAKEMAKE) --config scale=smoke $(ARGS)

figures: .venv/with-library ## redraw everything from data/snapshot; no solver runs
	$(SNAKEMAKE) $(FROM_SNAPSHOT) $(ARGS)

report: paper ## Snakemake's HTML report of that run, as out/report.html
	mkdir -p out
	$(SNAKEMAKE) --report out/report.html $(ARGS)

seeds: .venv/with-library ## repeat the small runs over several seeds
	$(SNAKEMAKE) seeds $(ARGS)

snapshot: .venv/with-library ## replace data/snapshot by the fresh runs
	$(SNAKEMAKE) snapshot $(ARGS)

cluster: .venv/with-slurm ## `make paper` as Slurm jobs; see docs/clusters.md
	$(PY) -m snakemake --profile workflow/profiles/slurm $(ARGS)

# One job at a time, so that the timings do not disturb each other.
bench: .venv/with-bench ## time mtbl against its peers
	$(SNAKEMAKE) benchmarks --resources stopwatch=1 $(ARGS)

census: .venv/with-bench ## count how often a solver misses a level (hours)
	$(SNAKEMAKE) census $(ARGS)

notebooks: .venv/with-notebooks ## execute the notebooks against data/snapshot
	$(SNAKEMAKE) notebooks --forcerun execute_notebook $(FROM_SNAPSHOT) $(ARGS)

lab: .venv/with-lab ## open the notebooks in JupyterLab
	$(PY) -m jupyterlab notebooks $(ARGS)

archive: .venv/with-library ## build the Zenodo deposit in out/deposit
	$(SNAKEMAKE) archive --forcerun archive $(ARGS)

verify: .venv/with-library ## check the deposit, or this folder if it is an unpacked archive
	$(ARCHIVE) verify $(ARGS)

upload: .venv/with-library ## send the deposit to a Zenodo draft; see docs/archiving.md
	$(ARCHIVE) upload $(ARGS)

# Both cores compile the kernels. Then most of pytest has one, and the rest the other.
LATE_TESTS := $(addprefix tests/,compiler interior landscape search storage style sweeps symmetry tensors workflow)
test: export NUMBA_CACHE_DIR ?= $(CURDIR)/.venv/numba
test: .venv/with-dev ## all the checks
	$(PY) -m mtbl.warm_up real complex
	$(MAKE) --no-print-directory --jobs 2 SIDE_BY_SIDE=1 early-tests lint wheel-test late-tests

lint: .venv/with-dev ## ruff and mypy
	$(PY) -m ruff check .
	$(PY) -m ruff format --check .
	$(PY) -m mypy

unit: .venv/with-dev ## pytest, with the docs' examples and Snakemake's linter
	$(PY) -m pytest $(ARGS)

early-tests: .venv/with-dev
	$(PY) -m pytest $(LATE_TESTS:%=--ignore %) $(ARGS)

late-tests: .venv/with-dev
	$(PY) -m pytest $(LATE_TESTS) $(ARGS)

wheel-test: .venv/with-library ## the smoke workflow, from a wheel in a clean environment
	sh tests/install/from_wheel.sh $(PY) $(CORES)

install: .venv/with-library ## only create .venv

pins: .venv/with-library ## update the pins after a change of dependencies; ARGS=--upgrade for all
	$(PY) -m pip install --quiet uv
	$(PY) -m uv pip compile pyproject.toml --all-extras --universal --python-version 3.11 \
		--quiet --no-annotate --custom-compile-command "make pins" --output-file $(PINS) $(ARGS)

.venv/created:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
		{ echo "mtbl needs Python 3.11 or later: name one with PYTHON=..." >&2; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

# The stem is an extra of pyproject.toml; "library" is the plain install.
.venv/with-%: pyproject.toml $(PINS) .venv/created
	MTBL_PRECOMPILE=0 $(PY) -m pip install --quiet --no-compile --constraint $(PINS) \
		--editable ".$(filter-out [library],[$*])"
	@# pip would compile on one core, and the packages' own tests too.
	@$(PY) -m compileall -qq -j 0 -x '/tests/' .venv/lib workflow || true
	@touch $@ .venv/with-library
