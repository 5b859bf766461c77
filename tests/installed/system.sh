#!/bin/sh
# Builds the examples outside the checkout against `make install`'s copy, and against the Debian
# packages, which it installs and removes again. Run it from the top, as root or with $SUDO set.
set -eu
top=$PWD work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r examples_c/. tests/installed/CMakeLists.txt "$work"
flags='-std=c99 -O2 -Wall -Wextra -Werror'
cd "$work"

# Usage: indexes_lambda PROGRAM
indexes_lambda() {
    "$1" build data/lambda.fa.gz | grep -q '^k-mers.48472$'
}

where="DESTDIR=$work/stage PREFIX=/opt/wheeler LIBDIR=/opt/wheeler/lib/other"
make -s -C "$top" install $where
(
    lib=$work/stage/opt/wheeler/lib/other
    export PKG_CONFIG_PATH="$lib/pkgconfig" PKG_CONFIG_SYSROOT_DIR="$work/stage"
    for example in *.c; do
        cc $flags "$example" $(pkg-config --cflags --libs wheeler) -Wl,-rpath,"$lib" -o "${example%.c}"
    done
    indexes_lambda ./kmers
    cc $flags -static kmers.c $(pkg-config --static --cflags --libs wheeler) -o kmers-static
    indexes_lambda ./kmers-static
    [ -z "$(nm -g --defined-only "$lib/libwheeler.a" | awk 'NF == 3 && $3 !~ /^wg_/')" ]

    cmake -S . -B build -Dwheeler_DIR="$lib/cmake/wheeler" >/dev/null
    cmake --build build -j 2 >/dev/null
    for program in build/threads-*; do
        "$program" data/lambda.fa.gz data/lambda.fa.gz | grep -q '^present.48472$'
    done
)
make -s -C "$top" uninstall $where
[ -z "$(find stage ! -type d)" ]

make -s -C "$top" deb
${SUDO:-} dpkg -i "${CARGO_TARGET_DIR:-$top/target}"/deb/*.deb
trap 'rm -rf "$work"; ${SUDO:-} dpkg --purge libwheeler-dev libwheeler1 2>/dev/null' EXIT
files=$(dpkg -L libwheeler1 libwheeler-dev | grep wheeler)
cc $flags kmers.c $(pkg-config --cflags --libs wheeler) -o kmers-debian
indexes_lambda ./kmers-debian
cmake -S . -B build-debian >/dev/null
${SUDO:-} dpkg --purge libwheeler-dev libwheeler1
for file in $files; do
    [ ! -e "$file" ] && [ ! -L "$file" ] || { echo "$file is left behind" >&2; exit 1; }
done
