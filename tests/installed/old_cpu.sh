#!/bin/sh
# Usage: old_cpu.sh FOLDER, which holds the library and the tools. Run it from the top.
# Emulates an x86-64 CPU without AVX2 or POPCNT. There the library must open what the best path
# saved, answer alike, and write the same bytes.
set -eu
tools=$1 work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
old='qemu-x86_64 -cpu qemu64,-popcnt'

cc tests/installed/cpu_path.c -Iinclude -L"$tools" -lwheeler -Wl,-rpath,"$tools" -o "$work/cpu_path"
[ "$($old "$work/cpu_path")" = portable ]
sh tests/installed/alike.sh "$tools/wheeler" "$old $tools/wheeler"
