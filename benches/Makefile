# Run from the top: `make bench`, or `make bench PARTS="canonical files"`. docs/performance.md has the method.

WORK := $(abspath $(RELEASE)/../bench)
PACKAGES := bowtie-examples ragout-examples smalt-examples seqkit-examples wamerican-insane \
            libsdsl-dev libdivsufsort-dev

# The commit of each release. Only the part `releases` needs them, and git's history.
COMMIT_1.0.0 := 4b92874
COMMIT_1.1.0 := 2e2c63d
RELEASES := $(if $(filter releases,$(or $(PARTS),releases)),1.0.0 1.1.0)

.PHONY: run
run: $(addprefix $(WORK)/data/.,$(PACKAGES)) $(RELEASES:%=$(WORK)/releases/%.so)
	WHEELER_RELEASE='$(RELEASE)' SDSL_PREFIX='$(WORK)/data/usr' cargo build --release --locked --target-dir '$(WORK)'
	cd '$(WORK)' && ./release/wheeler-bench $(PARTS)

# Unpacks a Debian package without installing it.
$(WORK)/data/.%:
	mkdir -p '$(WORK)/data'
	cd '$(WORK)/data' && apt-get download $* && dpkg-deb -x $*_*.deb . && rm $*_*.deb
	touch '$@'

$(WORK)/releases/%.so:
	mkdir -p '$(WORK)/releases/$*'
	git -C .. archive -o '$(WORK)/releases/$*.tar' $(COMMIT_$*)
	tar -xmf '$(WORK)/releases/$*.tar' -C '$(WORK)/releases/$*'
	cd '$(WORK)/releases/$*' && cargo build --release --locked --target-dir ../target
	cp '$(WORK)/releases/target/release/libwheeler.so' '$@'
