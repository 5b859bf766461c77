#!/bin/sh
# Installs the Python package in each of three ways, into fresh environments outside the checkout,
# and indexes a genome with it. Run it from the top.
set -eu
top=$PWD work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# pip's clone then reuses the compiled dependencies.
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$top/target}"
unset WHEELER_LIBRARY PYTHONPATH LD_LIBRARY_PATH
cd "$work"

works() {
    rm -rf env
    python3 -m venv env
    env/bin/pip install --quiet --disable-pip-version-check "$1"
    env/bin/python -c '
import sys, wheeler
graph = wheeler.Builder.de_bruijn(31).add_file(sys.argv[1]).finish()
assert graph.kmer_count == 48472 and "GGGCGGCGACCTCGCGGGTTTTCGCTATTTA" in graph and "A" * 31 not in graph
assert "site-packages/wheeler/libwheeler.so.1" in open("/proc/self/maps").read()
' "$top/examples_c/data/lambda.fa.gz"
}

works "$top"
env/bin/pip wheel --quiet --disable-pip-version-check "$top"
works ./wheeler-*-py3-none-linux_*.whl
# A repository of the files as they are now, committed or not.
git init --quiet --bare repository.git
git='git --git-dir=repository.git -c user.name=test -c user.email=test@localhost'
$git --work-tree="$top" add --all
$git --work-tree="$top" commit --quiet --message 'The working tree'
works "git+file://$work/repository.git"
