#!/bin/sh
# Usage: pip.sh REQUIREMENT, which is anything that pip installs. Run it from the top.
# Installs the Python package into a fresh environment outside the checkout, and indexes a genome.
set -eu
top=$PWD work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
unset WHEELER_LIBRARY PYTHONPATH LD_LIBRARY_PATH
cd "$work"

python3 -m venv env
env/bin/pip install --quiet --disable-pip-version-check "$1"
env/bin/wheeler build "$top/examples_c/data/lambda.fa.gz" | grep -q '^k-mers.48472$'
env/bin/python -c '
import importlib.metadata, pathlib, sys, wheeler
top = pathlib.Path(sys.argv[1])
graph = wheeler.Builder.de_bruijn(31).add_file(top / "examples_c/data/lambda.fa.gz").finish()
assert graph.kmer_count == 48472 and "GGGCGGCGACCTCGCGGGTTTTCGCTATTTA" in graph and "A" * 31 not in graph
assert "site-packages/wheeler/libwheeler.so.1" in open("/proc/self/maps").read()
installed = {file.name: file for file in importlib.metadata.files("wheeler")}
for name in ["LICENSE", "packaging/notices/NOTICES"]:
    assert installed[(top / name).name].read_binary() == (top / name).read_bytes()
' "$top"
