PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
INSTALL ?= $(BIN)/python -m pip install --quiet
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder --durations 15
BENCHMARKS := peaks leaders explain maps map_page timeline scaling cold connect noderank limits islands pag communities graphs

.PHONY: setup demo test test-slow test-airflow lint benchmark lock clean

setup: $(READY)

# The lock includes a Java runtime, which is used where the machine has no Java 17 or 21.
$(READY): pyproject.toml conf/requirements.lock
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "orograph needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(INSTALL) --requirement conf/requirements.lock
	$(INSTALL) --no-deps --editable .
	touch $@

demo: $(READY)
	$(BIN)/python jobs/peaks.py notebooks/sample/forum.csv.gz --resamples 20 --map \
		--out out/demo --overwrite
	$(BIN)/python jobs/timeline.py notebooks/sample/forum_years.csv.gz --every year --map \
		--follower post --account topic --title "Eight years of a forum (generated data)" \
		--out out/demo-timeline --overwrite

test: $(READY)
	$(PYTEST) -m "not slow"

test-slow: $(READY)
	$(PYTEST) -m slow

# Airflow pins many libraries, so it gets an environment of its own.
test-airflow: $(READY)
	$(BIN)/uv venv --quiet --allow-existing --python $(BIN)/python .venv/airflow
	$(BIN)/uv pip install --quiet --python .venv/airflow 'apache-airflow==3.3.*' \
		'apache-airflow-providers-apache-spark==6.*'
	AIRFLOW=$(CURDIR)/.venv/airflow/bin/airflow $(BIN)/pytest tests/lake/on_airflow.py

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)
	status=0; for name in $(BENCHMARKS); do \
		$(BIN)/python -u -m tests.benchmarks.$$name || status=1; done; exit $$status

# Needs uv. The GraphFrames jar is built against Spark 4.1.
lock:
	echo 'pyspark==4.1.*' | uv pip compile pyproject.toml --all-extras --group dev --constraint - \
		--universal --python-version 3.11 --no-header --no-annotate --quiet \
		--output-file conf/requirements.lock

clean:
	rm -rf .venv out
