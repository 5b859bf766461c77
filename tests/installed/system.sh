#!/bin/sh
# Runs the command and builds the examples outside the checkout, from `make install`'s copy and from
# the Debian packages, which it installs and removes again. Run it from the top, as root or with $SUDO set.
set -eu
top=$PWD target=${CARGO_TARGET_DIR:-$PWD/target} work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -r examples_c/. tests/installed/CMakeLists.txt "$work"
flags='-std=c99 -O2 -Wall -Wextra -Werror'
unset LD_LIBRARY_PATH
sh tests/installed/versions.sh
cd "$work"

# Usage: assembles_lambda PROGRAM
assembles_lambda() {
    [ "$("$1" -c 1 data/lambda.fa.gz 2>/dev/null | sed -n 2p | wc -c)" = 48503 ]
}

# Usage: command_works PROGRAM
command_works() {
    "$1" build data/lambda.fa.gz | grep -q '^k-mers.48472$'
    if grep -qF -e "$top/" -e "$target/" -e "$work/stage" "$1"; then
        echo "$1 holds a path of the build" >&2
        exit 1
    fi
}

# After `make`, installing needs no cargo. Here the command's folder is a link to somewhere else.
make -s -C "$top"
mkdir -p 'a, b' far/away
ln -s ../far/away 'a, b/bin'
make -s -C "$top" install CARGO=false PREFIX="$work/a, b" LIBDIR=lib64
command_works 'a, b/bin/wheeler'

where="DESTDIR=$work/stage PREFIX=/opt/wheeler LIBDIR=/opt/wheeler/lib/other"
make -s -C "$top" install $where
(
    lib=$work/stage/opt/wheeler/lib/other
    command_works stage/opt/wheeler/bin/wheeler
    stage/opt/wheeler/bin/wheeler completions bash | cmp - stage/opt/wheeler/share/bash-completion/completions/wheeler
    cmp "$top/docs/wheeler.1" stage/opt/wheeler/share/man/man1/wheeler.1
    cmp "$top/LICENSE" stage/opt/wheeler/share/doc/libwheeler/LICENSE
    cmp "$top/packaging/notices/NOTICES" stage/opt/wheeler/share/doc/libwheeler/NOTICES

    export PKG_CONFIG_PATH="$lib/pkgconfig" PKG_CONFIG_SYSROOT_DIR="$work/stage"
    for example in *.c; do
        cc $flags "$example" $(pkg-config --cflags --libs wheeler) -Wl,-rpath,"$lib" -o "${example%.c}"
    done
    assembles_lambda ./assemble
    cc $flags -static -Wl,--fatal-warnings assemble.c $(pkg-config --static --cflags --libs wheeler) -o assemble-static
    assembles_lambda ./assemble-static
    [ -z "$(nm -g --defined-only "$lib/libwheeler.a" | awk 'NF == 3 && $3 !~ /^wg_/')" ]

    cmake -S . -B build -Dwheeler_DIR="$lib/cmake/wheeler" >/dev/null
    cmake --build build -j 2 >/dev/null
    for program in build/threads-*; do
        "$program" data/lambda.fa.gz data/lambda.fa.gz | grep -q '^present.48472$'
    done
)
make -s -C "$top" uninstall $where
[ -z "$(find stage ! -type d)" ]

# Cargo reuses what `make` has built. A program that leaves the command out compiles none of its crates.
cargo install --quiet --locked --path "$top" --target-dir "$target" --root cargo
command_works cargo/bin/wheeler
[ -z "$(cargo tree --locked --manifest-path "$top/Cargo.toml" --no-default-features --edges normal | grep clap)" ]

make -s -C "$top" deb
packages='wheeler libwheeler-dev libwheeler1'
# Read from the packages, since a slim system does not install documentation.
for package in $packages; do
    dpkg-deb --extract "$target/deb/$package"_*.deb unpacked
    copyright=unpacked/usr/share/doc/$package/copyright
    # Of the notices, only the Apache licence's terms give way to a pointer.
    sed '/^ *Apache License$/,/END OF TERMS AND CONDITIONS/d' "$top/LICENSE" "$top/packaging/notices/NOTICES" >wanted
    [ -z "$(grep -vxFf "$copyright" wanted)" ]
    grep -q /usr/share/common-licenses/Apache-2.0 "$copyright"
done
if command -v lintian >/dev/null; then
    lintian --allow-root --fail-on error "$target"/deb/*.deb
else
    echo 'Skipped: there is no lintian.'
fi
gzip -dc unpacked/usr/share/man/man1/wheeler.1.gz | cmp - "$top/docs/wheeler.1"
[ -s unpacked/usr/share/zsh/vendor-completions/_wheeler ]
${SUDO:-} dpkg -i "$target"/deb/*.deb
trap 'rm -rf "$work"; ${SUDO:-} dpkg --purge $packages 2>/dev/null' EXIT
files=$(dpkg -L $packages | grep wheeler)
command_works /usr/bin/wheeler
cc $flags assemble.c $(pkg-config --cflags --libs wheeler) -o assemble-debian
assembles_lambda ./assemble-debian
cmake -S . -B build-debian >/dev/null
${SUDO:-} dpkg --purge $packages
for file in $files; do
    [ ! -e "$file" ] && [ ! -L "$file" ] || { echo "$file is left behind" >&2; exit 1; }
done
