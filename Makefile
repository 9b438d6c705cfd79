PYTHON ?= python3
BIN := .venv/bin
KERNELS := $(shell grep -rl --include='*.py' '@compiled' fl_core)

.PHONY: run test lint bench

run: .venv/.app .venv/.kernels
	$(BIN)/fl-lab $(ARGS)

test: lint .venv/.kernels
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench .venv/.kernels
	$(BIN)/python -m benchmarks $(ARGS)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/.dev .venv/.bench: .venv/.%: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@ .venv/.app

# Numba notices a change to a kernel's own file, but not to a kernel that it calls in another.
.venv/.kernels: $(KERNELS) | $(BIN)/python
	find fl_core -name '*.nb[ic]' -delete
	touch $@
