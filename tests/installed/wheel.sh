#!/bin/sh
# Checks `make wheel`. Run it from the top, after `make test`.
set -eu
target=${CARGO_TARGET_DIR:-$PWD/target} work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

make -s wheel
wheel=$(ls "$target"/wheel/wheeler-*-py3-none-*manylinux_2_17_*.whl)
"$target/wheel-tools/bin/auditwheel" show "$wheel" | tr '\n' ' ' |
    grep -q 'consistent with the following platform tag: "manylinux_2_17_'
sh tests/installed/pip.sh "$wheel"

# The wheel's library is linked apart from the others, so it gets the C tests and the ABI check too.
python3 -m zipfile --extract "$wheel" "$work"
.ci/abi "$work/wheeler/libwheeler.so.1"
WHEELER_LIBRARY="$work/wheeler/libwheeler.so.1" cargo test --locked --test c programs::

# So is its command, which must ask for no glibc after 2.17.
[ -z "$(objdump -T "$work"/wheeler-*.data/scripts/wheeler | grep -E 'GLIBC_2\.(1[89]|[2-9][0-9])')" ]
