# The earlier releases, built from git's history for `make test-releases` and the benchmark; included by the top Makefile.

RELEASES := 1.0.0 1.1.0 1.2.0
COMMIT_1.0.0 := 4b92874
COMMIT_1.1.0 := 2e2c63d
COMMIT_1.2.0 := b977ed6

RELEASED := $(RELEASES:%=$(CARGO_TARGET_DIR)/releases/%/.built)

$(CARGO_TARGET_DIR)/releases/%/.built:
	mkdir -p '$(@D)'
	git archive -o '$(@D).tar' $(COMMIT_$*)
	tar -xmf '$(@D).tar' -C '$(@D)'
	$(MAKE) -C '$(@D)' CARGO_TARGET_DIR='$(@D)/target'
	touch '$@'

.PHONY: test-releases
test-releases: $(EXAMPLES) $(VENV)/.ready $(RELEASED)
	status=0; for release in $(RELEASES); do \
		sh tests/releases/files.sh $$release || status=1; \
		sh tests/releases/programs.sh $$release || status=1; \
	done; sh tests/releases/command.sh 1.2.0 || status=1; exit $$status
