#!/bin/sh
# Which requests CMake's find_package takes a release 1.4.2 for. Run it from the top.
set -eu
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
sed 's/@VERSION@/1.4.2/' packaging/wheeler-config-version.cmake.in >"$work/wheeler-config-version.cmake"
: >"$work/wheeler-config.cmake"

# Usage: is_found REQUEST
is_found() {
    printf 'find_package(wheeler %s REQUIRED CONFIG PATHS "%s" NO_DEFAULT_PATH)\n' "$1" "$work" >"$work/find.cmake"
    cmake -P "$work/find.cmake" >/dev/null 2>&1
}

for request in '' 1 1.0 1.4.2 '1.4.2 EXACT' 1.0...1.4.2 '1.0...<1.5' '1.4.2...<2'; do
    is_found "$request" || { echo "'$request' is refused" >&2; exit 1; }
done
for request in 1.5 2 '1.4 EXACT' 1.0...1.4 '1.0...<1.4' '1.0...<1.4.2' 1.5...2; do
    ! is_found "$request" || { echo "'$request' is accepted" >&2; exit 1; }
done
