# Needs Rust, a C compiler and make. README.md lists the targets.

CARGO ?= cargo
CARGO_TARGET_DIR ?= target
RELEASE := $(abspath $(CARGO_TARGET_DIR))/release
CFLAGS ?= -O2 -Wall -Wextra
EXAMPLES := $(addprefix $(RELEASE)/wg-,figure kmers unitigs entropy)
FASTA ?= examples_c/data/lambda.fa.gz

.PHONY: all library demo test header bench clean
all: $(EXAMPLES)

# Cargo knows whether there is anything to do.
library:
	$(CARGO) build --release --locked --target-dir '$(CARGO_TARGET_DIR)'
$(RELEASE)/libwheeler.so: library ;

$(RELEASE)/wg-%: examples_c/%.c $(wildcard examples_c/*.h) include/wheeler.h $(RELEASE)/libwheeler.so
	$(CC) -std=c99 $(CPPFLAGS) $(CFLAGS) -Iinclude $< -o $@ $(LDFLAGS) -L$(RELEASE) -lwheeler -Wl,-rpath,'$$ORIGIN'

demo: all
	@sh examples_c/demo.sh '$(RELEASE)' '$(patsubst ~/%,$(HOME)/%,$(FASTA))'

test:
	$(CARGO) test --locked

header:
	WHEELER_WRITE_HEADER=1 $(CARGO) test --test c header_is_current

bench: all
	$(MAKE) -C benches RELEASE='$(RELEASE)'

clean:
	$(CARGO) clean
