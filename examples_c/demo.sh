#!/bin/sh
# Usage: demo.sh PROGRAMS FASTA. Indexes the file, then maps the index and searches it.
set -eu
programs=$1 fasta=$2 index=$1/demo.wg

echo "== The paper's figure: the vertices that C, CG and CGA lead to"
"$programs/wg-figure"
echo "== Index the 31-mers of $fasta"
"$programs/wg-kmers" build -k 31 -o "$index" -- "$fasta"
echo "== Search for one of its k-mers and two other patterns"
kmer=$("$programs/wg-kmers" dump "$index" 2>/dev/null | head -n 100 | sed 1d | tail -n 1 | cut -f 2)
"$programs/wg-kmers" find "$index" $kmer GATTACA GATTACAGATTACAGATTACAGATTACAGAT
echo "== The index is $index; see $programs/wg-kmers --help"
