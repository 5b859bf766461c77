#!/bin/sh
# Usage: build.sh VERSION FOLDER. Makes wheeler, libwheeler1 and libwheeler-dev in FOLDER with dpkg-dev's tools.
set -eu
umask 022
version=$1 work=$2 top=$PWD packages='libwheeler1 libwheeler-dev wheeler'
lib=usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
# Debian wants an address with a domain. This one is reserved, so it reaches no one.
email=${DEBEMAIL:-nobody@libwheeler.invalid}
[ -n "${DEBEMAIL:-}" ] || echo "The maintainer's address is $email; set DEBEMAIL for packages that you pass on." >&2
maintainer="${DEBFULLNAME:-libwheeler developers} <$email>"

rm -rf "$work/debian" "$work"/*.deb
mkdir -p "$work/debian/libwheeler1/$lib"
make install DESTDIR="$work/debian/libwheeler-dev" PREFIX=/usr LIBDIR="/$lib" INCLUDEDIR=/usr/include \
    BINDIR=/usr/bin MANDIR=/usr/share/man DOCDIR=/usr/share/doc/libwheeler ZSH_COMPLETIONS=/usr/share/zsh/vendor-completions
cd "$work"
mv "debian/libwheeler-dev/$lib"/libwheeler.so.* "debian/libwheeler1/$lib"
mkdir -p debian/wheeler/usr
mv debian/libwheeler-dev/usr/bin debian/libwheeler-dev/usr/share debian/wheeler/usr
gzip -9n debian/wheeler/usr/share/man/man1/wheeler.1
# Debian wants the licences in one file, in each package's own folder.
notices=debian/wheeler/usr/share/doc/libwheeler
sh "$top/packaging/debian/copyright.sh" $notices/LICENSE $notices/NOTICES >debian/copyright
rm -r $notices
shared=debian/libwheeler1/$lib/libwheeler.so.$version
strip --strip-unneeded "$shared" debian/wheeler/usr/bin/wheeler
chmod 644 "$shared"

sed "s|@MAINTAINER@|$maintainer|" "$top/packaging/debian/control" >debian/control
printf 'libwheeler (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' "$version" "$version" \
    "$maintainer" "$(date -R ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})" >debian/changelog
for package in $packages; do
    mkdir "debian/$package/DEBIAN"
    install -D -m 644 debian/copyright "debian/$package/usr/share/doc/$package/copyright"
    gzip -9n <debian/changelog >"debian/$package/usr/share/doc/$package/changelog.gz"
done
echo "libwheeler 1 libwheeler1 (>= $version)" >debian/libwheeler1/DEBIAN/shlibs
echo 'activate-noawait ldconfig' >debian/libwheeler1/DEBIAN/triggers
dpkg-shlibdeps -Tdebian/libwheeler1.substvars "$shared"
dpkg-shlibdeps -Tdebian/wheeler.substvars debian/wheeler/usr/bin/wheeler
for package in $packages; do
    (cd "debian/$package" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
    dpkg-gencontrol -p"$package" -P"debian/$package" -T"debian/$package.substvars"
    dpkg-deb --root-owner-group --build "debian/$package" .
done
