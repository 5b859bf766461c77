# The targets that install and package; included by the top Makefile.

PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
MANDIR ?= $(PREFIX)/share/man
DOCDIR ?= $(PREFIX)/share/doc/libwheeler
BASH_COMPLETIONS ?= $(PREFIX)/share/bash-completion/completions
ZSH_COMPLETIONS ?= $(PREFIX)/share/zsh/site-functions
FISH_COMPLETIONS ?= $(PREFIX)/share/fish/vendor_completions.d
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# A relative LIBDIR, such as lib64, is taken from PREFIX.
lib := $(if $(filter /%,$(LIBDIR)),,$(PREFIX)/)$(LIBDIR)
NOTICES := packaging/notices/NOTICES
COMPLETIONS := $(addprefix $(RELEASE)/installed/completions.,bash zsh fish)
WHEEL_TOOLS := $(CARGO_TARGET_DIR)/wheel-tools
tell_loader = [ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || ldconfig || true
fill_in = sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' \
	-e 's|@LIBDIR@|$(lib)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|=$(PREFIX)/|=$${prefix}/|' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to='$(lib)' '$(INCLUDEDIR)')|"

# Cargo's archive exposes Rust's runtime, zstd and liblzma, which would clash with a program's own
# copies. This one is a single object whose only global symbols are wg_*. It also sheds the
# symbols that only discarded code needed, which ld leaves undefined and no longer weak.
$(RELEASE)/installed/libwheeler.a: $(RELEASE)/libwheeler.so
	mkdir -p $(@D)
	$(LD) -r --gc-sections --force-group-allocation -o $(@D)/wheeler.o \
		$$(nm -D --defined-only $< | sed -n 's/.* wg_/-u wg_/p') $(RELEASE)/libwheeler.a
	$(OBJCOPY) --wildcard --keep-global-symbol='wg_*' --strip-debug -R .llvmbc -R .llvmcmd $(@D)/wheeler.o
	readelf -Wr $(@D)/wheeler.o | awk 'NF > 4 { print $$5 }' | sort -u >$(@D)/needed
	$(OBJCOPY) $$(nm -u $(@D)/wheeler.o | awk '{ print $$2 }' | grep -vxFf $(@D)/needed | sed 's/^/-N /') $(@D)/wheeler.o
	rm -f $@ && $(AR) rcsD $@ $(@D)/wheeler.o

$(RELEASE)/installed/completions.%: $(RELEASE)/wheeler
	mkdir -p $(@D)
	$< completions $* >$@.new && mv $@.new $@

all: $(COMPLETIONS)

.PHONY: install uninstall deb wheel notices
install: $(RELEASE)/libwheeler.so $(RELEASE)/installed/libwheeler.a $(RELEASE)/wheeler $(COMPLETIONS)
	install -d '$(DESTDIR)$(INCLUDEDIR)' '$(DESTDIR)$(lib)/pkgconfig' '$(DESTDIR)$(lib)/cmake/wheeler'
	install -m 644 include/wheeler.h include/wheeler.hpp '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(RELEASE)/installed/libwheeler.a '$(DESTDIR)$(lib)'
	install -m 755 $(RELEASE)/libwheeler.so '$(DESTDIR)$(lib)/libwheeler.so.$(VERSION)'
	ln -sf libwheeler.so.$(VERSION) '$(DESTDIR)$(lib)/libwheeler.so.1'
	ln -sf libwheeler.so.1 '$(DESTDIR)$(lib)/libwheeler.so'
	for file in pkgconfig/wheeler.pc cmake/wheeler/wheeler-config.cmake cmake/wheeler/wheeler-config-version.cmake; do \
		$(fill_in) packaging/$${file##*/}.in >'$(DESTDIR)$(lib)'/$$file && chmod 644 '$(DESTDIR)$(lib)'/$$file || exit; \
	done
	install -d '$(DESTDIR)$(BINDIR)' '$(DESTDIR)$(MANDIR)/man1' '$(DESTDIR)$(DOCDIR)'
	install -m 755 $(RELEASE)/wheeler '$(DESTDIR)$(BINDIR)'
	install -m 644 docs/wheeler.1 '$(DESTDIR)$(MANDIR)/man1'
	install -D -m 644 $(RELEASE)/installed/completions.bash '$(DESTDIR)$(BASH_COMPLETIONS)/wheeler'
	install -D -m 644 $(RELEASE)/installed/completions.zsh '$(DESTDIR)$(ZSH_COMPLETIONS)/_wheeler'
	install -D -m 644 $(RELEASE)/installed/completions.fish '$(DESTDIR)$(FISH_COMPLETIONS)/wheeler.fish'
	install -m 644 LICENSE $(NOTICES) '$(DESTDIR)$(DOCDIR)'
	@$(tell_loader)

uninstall:
	rm -f '$(DESTDIR)$(INCLUDEDIR)'/wheeler.h '$(DESTDIR)$(INCLUDEDIR)'/wheeler.hpp
	for file in libwheeler.a libwheeler.so libwheeler.so.1 libwheeler.so.$(VERSION) pkgconfig/wheeler.pc; do \
		rm -f '$(DESTDIR)$(lib)'/$$file; \
	done
	rm -rf '$(DESTDIR)$(lib)/cmake/wheeler'
	rm -f '$(DESTDIR)$(BINDIR)/wheeler' '$(DESTDIR)$(MANDIR)/man1/wheeler.1'
	rm -f '$(DESTDIR)$(BASH_COMPLETIONS)/wheeler' '$(DESTDIR)$(ZSH_COMPLETIONS)/_wheeler' '$(DESTDIR)$(FISH_COMPLETIONS)/wheeler.fish'
	rm -f '$(DESTDIR)$(DOCDIR)/LICENSE' '$(DESTDIR)$(DOCDIR)/NOTICES'
	[ ! -d '$(DESTDIR)$(DOCDIR)' ] || rmdir --ignore-fail-on-non-empty '$(DESTDIR)$(DOCDIR)'
	@$(tell_loader)

deb: $(RELEASE)/installed/libwheeler.a $(RELEASE)/wheeler $(COMPLETIONS)
	sh packaging/debian/build.sh $(VERSION) '$(CARGO_TARGET_DIR)/deb'

$(WHEEL_TOOLS)/.ready: pyproject.toml
	$(PYTHON) -m venv $(WHEEL_TOOLS)
	$(WHEEL_TOOLS)/bin/pip install --quiet 'pip>=25.1'
	$(WHEEL_TOOLS)/bin/pip install --quiet --group wheel
	touch $@

wheel: $(RELEASE)/installed/libwheeler.a $(WHEEL_TOOLS)/.ready
	rm -rf '$(CARGO_TARGET_DIR)/wheel'
	sh packaging/manylinux.sh $< $(WHEEL_TOOLS) '$(CARGO_TARGET_DIR)/wheel'

notices:
	notices=$$($(PYTHON) packaging/notices/generate.py) && printf '%s\n' "$$notices" >$(NOTICES)
