PANEL ?= v370h3-ph3@120
LVDSGEN = cargo run --release --locked --quiet --bin lvdsgen --
export PATH := $(PATH):$(CURDIR)/target/tools/bin

.PHONY: demo test lint dist bench pictures hardware setup

# Checks, simulates, builds and verifies the 120 Hz panel, in out/.
demo:
	scripts/setup demo
	cargo build --release --locked --bin lvdsgen
	$(LVDSGEN) check $(PANEL)
	$(LVDSGEN) sim $(PANEL) --out out/demo/sim
	$(LVDSGEN) build $(PANEL) --out out/demo
	$(LVDSGEN) verify out/demo

# Every test, those that need outside tools too.
test: lint
	cargo test --locked --no-fail-fast -- --include-ignored

lint: setup
	cargo fmt --all --check
	rustfmt --check --edition 2024 .fuzz/src/bin/*.rs
	shellcheck $(filter-out %.py,$(wildcard scripts/*)) .ci/run
	ruff format --check --no-cache
	ruff check --no-cache
	mypy
	cargo clippy --locked --all-targets -- -D warnings

# The archive for a computer with no FPGA tools, in out/dist/.
dist: setup
	cargo build --release --locked --bin lvdsgen
	scripts/dist "$${CARGO_TARGET_DIR:-target}/release/lvdsgen" out/dist

# The figures of docs/figures.md and docs/evidence.md. PARTS chooses among: speed core seeds universal boards extras
# photographs logic catalog decode sweep.
bench: setup
	cargo bench --locked --bench figures -- $(PARTS)

# The pictures in docs/.
pictures:
	scripts/pictures

# Both boards' KiCad projects, and in out/hardware/ the files to order them with.
hardware:
	scripts/setup hardware
	for board in cu-adapter tang-nano-carrier; do \
	    /usr/bin/python3 -B hardware/generator/generate.py $$board hardware/$$board && \
	    PATH="$(CURDIR)/target/kiauto/bin:$$PATH" \
	        /usr/bin/python3 -B hardware/generator/export.py hardware/$$board out/hardware/$$board || exit; \
	done

setup:
	scripts/setup all
