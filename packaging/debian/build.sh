#!/bin/sh
# Usage: build.sh VERSION FOLDER. Makes libwheeler1 and libwheeler-dev in FOLDER with dpkg-dev's tools.
set -eu
umask 022
version=$1 work=$2 top=$PWD
lib=usr/lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)
maintainer="${DEBFULLNAME:-libwheeler developers} <${DEBEMAIL:-$(id -un)@localhost}>"

rm -rf "$work/debian"
mkdir -p "$work/debian/libwheeler1/$lib"
make install DESTDIR="$work/debian/libwheeler-dev" PREFIX=/usr LIBDIR="/$lib" INCLUDEDIR=/usr/include
cd "$work"
mv "debian/libwheeler-dev/$lib"/libwheeler.so.* "debian/libwheeler1/$lib"
shared=debian/libwheeler1/$lib/libwheeler.so.$version
strip --strip-unneeded "$shared"
chmod 644 "$shared"

sed "s|@MAINTAINER@|$maintainer|" "$top/packaging/debian/control" >debian/control
printf 'libwheeler (%s) unstable; urgency=medium\n\n  * Version %s.\n\n -- %s  %s\n' "$version" "$version" \
    "$maintainer" "$(date -R ${SOURCE_DATE_EPOCH:+-d "@$SOURCE_DATE_EPOCH"})" >debian/changelog
for package in libwheeler1 libwheeler-dev; do
    mkdir "debian/$package/DEBIAN"
    install -D -m 644 "$top/LICENSE" "debian/$package/usr/share/doc/$package/copyright"
    gzip -9n <debian/changelog >"debian/$package/usr/share/doc/$package/changelog.gz"
done
echo "libwheeler 1 libwheeler1 (>= $version)" >debian/libwheeler1/DEBIAN/shlibs
echo 'activate-noawait ldconfig' >debian/libwheeler1/DEBIAN/triggers
dpkg-shlibdeps "$shared"
for package in libwheeler1 libwheeler-dev; do
    (cd "debian/$package" && find usr -type f -exec md5sum {} + >DEBIAN/md5sums)
    dpkg-gencontrol -p"$package" -P"debian/$package"
    dpkg-deb --root-owner-group --build "debian/$package" .
done
