#!/bin/sh
# Usage: demo.sh PROGRAMS FASTA. Indexes the file, then maps the index and searches it.
set -eu
programs=$1 fasta=$2 index=$1/demo.wg

echo "== The paper's figure: the vertices that C, CG and CGA lead to"
"$programs/wg-figure"
echo "== Index the canonical 31-mers of $fasta"
"$programs/wheeler" build -k 31 -o "$index" -- "$fasta"
echo "== Look up one of its k-mers, the reverse complement of that, and another"
kmer=$("$programs/wheeler" unitigs "$index" 2>/dev/null | sed -n '2{p;q;}' | cut -c 1-31)
opposite=$(echo "$kmer" | tr ACGT TGCA | awk '{ for (i = length; i > 0; i--) printf "%s", substr($0, i, 1) }')
"$programs/wheeler" query --each -s "$kmer" -s "$opposite" -s GATTACAGATTACAGATTACAGATTACAGAT "$index" | cut -f 3-
echo "== The index is $index; see $programs/wheeler --help"
