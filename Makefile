# Needs Rust, a C compiler and make. docs/architecture.md lists the targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
PYTHON ?= python3
CFLAGS ?= -O2 -Wall -Wextra
FASTA ?= examples_c/data/lambda.fa.gz

export CARGO_TARGET_DIR := $(abspath $(CARGO_TARGET_DIR))
RELEASE := $(CARGO_TARGET_DIR)/release
VENV := $(CARGO_TARGET_DIR)/venv
EXAMPLES := $(addprefix $(RELEASE)/wg-,figure kmers unitigs entropy assemble links) $(RELEASE)/wheeler

.PHONY: all demo test test-quick test-python test-large test-threads fuzz header manual bench bench-dask clean
all: $(EXAMPLES) $(RELEASE)/installed/libwheeler.a

# With real prerequisites, so that `sudo make install` after `make` needs no cargo.
$(RELEASE)/libwheeler.so: Cargo.toml Cargo.lock build.rs $(shell find src -type f)
	$(CARGO) build --release --locked
	touch $@

# Cargo builds the two together.
$(RELEASE)/wheeler: $(RELEASE)/libwheeler.so
	touch -c $@

compile = $(CC) -std=c99 -pthread $(CPPFLAGS) $(CFLAGS) -Iinclude
link_here = -o $@ $(LDFLAGS) $(RELEASE)/libwheeler.so -Wl,-rpath,'$$ORIGIN'

$(RELEASE)/wg-%: examples_c/%.c include/wheeler.h $(RELEASE)/libwheeler.so
	$(compile) $< $(link_here)

# The command is one of the older tools when its file has that name.
$(RELEASE)/wg-kmers $(RELEASE)/wg-unitigs: $(RELEASE)/wheeler
	ln -f $< $@

demo: $(EXAMPLES)
	@sh examples_c/demo.sh '$(RELEASE)' '$(patsubst ~/%,$(HOME)/%,$(FASTA))'

# The unit tests compile the crate a second time, which would take minutes more if it were optimised.
test:
	$(CARGO) test --locked --lib --config profile.dev.package.wheeler.opt-level=0
	$(CARGO) test --locked --test '*'
	$(CARGO) test --locked --doc
	@if [ -n "$$CI" ] || $(PYTHON) -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 10))' 2>/dev/null; \
	then $(MAKE) test-python; else echo 'The Python tests are skipped: they need Python 3.10 with venv.'; fi

# Queries, building and files, on the best CPU path alone. ONLY names other tests of tests/api.
ONLY ?= sums:: graphs::small batches:: engine:: layouts:: de_bruijn:: strings:: unitigs:: files:: errors:: iterators::
test-quick:
	WHEELER_ONE_PATH=1 $(CARGO) test --locked --quiet --test api -- $(ONLY)

$(VENV)/.ready: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet 'pip>=25.1'
	$(VENV)/bin/pip install --quiet --group test
	touch $@

test-python: $(EXAMPLES) $(VENV)/.ready
	WHEELER_LIBRARY=$(RELEASE)/libwheeler.so PYTHONPATH=$(CURDIR)/python $(VENV)/bin/pytest -q -p no:cacheprovider python/tests

test-large:
	$(CARGO) test --locked --release --test api -- --ignored --test-threads 1 --nocapture large:: sweep:: colours::

test-threads:
	sh tests/threads.sh

fuzz:
	sh tests/fuzz/run.sh $(TARGETS)

header:
	WHEELER_WRITE_HEADER=1 $(CARGO) test --test c header_is_current

manual:
	WHEELER_WRITE_MANUAL=1 $(CARGO) test --test c the_manual_page_is_current

include tests/releases/releases.mk

# Only the parts `releases`, `jobs` and `texts` need git's history.
bench: $(EXAMPLES) $(if $(filter releases jobs texts,$(or $(PARTS),releases)),$(RELEASED))
	$(MAKE) -C benches RELEASE='$(RELEASE)'

# After `make bench`, which simulates the reads.
bench-dask: $(RELEASE)/libwheeler.so $(VENV)/.ready
	WHEELER_LIBRARY=$(RELEASE)/libwheeler.so PYTHONPATH=$(CURDIR)/python \
		$(VENV)/bin/python benches/dask_build.py $(CARGO_TARGET_DIR)/bench/illumina.fq

clean:
	$(CARGO) clean

include packaging/install.mk
