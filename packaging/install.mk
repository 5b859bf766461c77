# `make install`, `make uninstall` and `make deb`; included by the top Makefile.

PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
OBJCOPY ?= objcopy

VERSION := $(shell sed -n 's/^version = "\(.*\)"/\1/p' Cargo.toml)
# A relative LIBDIR, such as lib64, is taken from PREFIX.
lib := $(if $(filter /%,$(LIBDIR)),,$(PREFIX)/)$(LIBDIR)
fill_in = sed -e 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(VERSION)|' \
	-e 's|@LIBDIR@|$(lib)|; s|@INCLUDEDIR@|$(INCLUDEDIR)|; s|=$(PREFIX)/|=$${prefix}/|' \
	-e "s|@LIB_TO_INCLUDE@|$$(realpath -ms --relative-to='$(lib)' '$(INCLUDEDIR)')|"

# Cargo's archive exposes Rust's runtime, zstd and liblzma, which would clash with a program's own
# copies. This one is a single object whose only global symbols are wg_*.
$(RELEASE)/installed/libwheeler.a: $(RELEASE)/libwheeler.so
	mkdir -p $(@D)
	$(LD) -r --gc-sections --force-group-allocation -o $(@D)/wheeler.o \
		$$(nm -D --defined-only $< | sed -n 's/.* wg_/-u wg_/p') $(RELEASE)/libwheeler.a
	$(OBJCOPY) --wildcard --keep-global-symbol='wg_*' --strip-debug -R .llvmbc -R .llvmcmd $(@D)/wheeler.o
	rm -f $@ && $(AR) rcsD $@ $(@D)/wheeler.o

.PHONY: install uninstall deb
install: $(RELEASE)/libwheeler.so $(RELEASE)/installed/libwheeler.a
	install -d '$(DESTDIR)$(INCLUDEDIR)' '$(DESTDIR)$(lib)/pkgconfig' '$(DESTDIR)$(lib)/cmake/wheeler'
	install -m 644 include/wheeler.h include/wheeler.hpp '$(DESTDIR)$(INCLUDEDIR)'
	install -m 644 $(RELEASE)/installed/libwheeler.a '$(DESTDIR)$(lib)'
	install -m 755 $(RELEASE)/libwheeler.so '$(DESTDIR)$(lib)/libwheeler.so.$(VERSION)'
	ln -sf libwheeler.so.$(VERSION) '$(DESTDIR)$(lib)/libwheeler.so.1'
	ln -sf libwheeler.so.1 '$(DESTDIR)$(lib)/libwheeler.so'
	for file in pkgconfig/wheeler.pc cmake/wheeler/wheeler-config.cmake cmake/wheeler/wheeler-config-version.cmake; do \
		$(fill_in) packaging/$${file##*/}.in >'$(DESTDIR)$(lib)'/$$file && chmod 644 '$(DESTDIR)$(lib)'/$$file || exit; \
	done
	@[ -n '$(DESTDIR)' ] || [ "$$(id -u)" != 0 ] || ldconfig || true

uninstall:
	rm -f '$(DESTDIR)$(INCLUDEDIR)'/wheeler.h '$(DESTDIR)$(INCLUDEDIR)'/wheeler.hpp
	for file in libwheeler.a libwheeler.so libwheeler.so.1 libwheeler.so.$(VERSION) pkgconfig/wheeler.pc; do \
		rm -f '$(DESTDIR)$(lib)'/$$file; \
	done
	rm -rf '$(DESTDIR)$(lib)/cmake/wheeler'

deb: $(RELEASE)/installed/libwheeler.a
	sh packaging/debian/build.sh $(VERSION) '$(CARGO_TARGET_DIR)/deb'
