"""Paired reads, BAM, lists of colours, warnings, and files of unitigs."""

import errno
import gzip
import os
import subprocess
import warnings
from pathlib import Path

import gfapy
import pytest
import wheeler


def test_pairs_come_from_two_files_or_from_one(tmp_path):
    first, second, both = (tmp_path / name for name in ["1.fq", "2.fq", "both.fq"])
    first.write_text("@a/1\nGA\n+\nII\n")
    second.write_text("@a/2\nT\n+\n#\n")
    both.write_text(first.read_text() + second.read_text())
    pairs = list(wheeler.read_pairs(first, second))
    assert [(one.sequence, other.qualities) for one, other in pairs] == [("GA", "#")]
    assert list(wheeler.read_pairs(both)) == pairs
    with pytest.raises(wheeler.ParseError, match="has no mate"):
        list(wheeler.read_pairs(first))


def test_a_list_of_colours_is_its_files_added_in_turn(tmp_path, fasta):
    other = tmp_path / "other.fa"
    other.write_text(">x\nGATTACAGATTACA\n")
    listing = tmp_path / "list.tsv"
    listing.write_text(f"{fasta}\tphage\n{other}\n")
    expected = wheeler.Builder.de_bruijn(11).set_colour("phage").add_file(fasta)
    expected.set_colour(str(other)).add_file(other)
    listed = wheeler.Builder.de_bruijn(11).add_colour_list(listing)
    assert listed.finish().to_bytes() == expected.finish().to_bytes()

    other.unlink()
    with pytest.raises(FileNotFoundError, match=r"other\.fa") as raised:
        wheeler.Builder.de_bruijn(11).add_colour_list(listing)
    assert raised.value.errno == errno.ENOENT


def test_a_colour_list_gives_the_command_s_bytes_and_warns_as_a_file_does(tmp_path, fasta):
    gfa = tmp_path / "graph.gfa"
    gfa.write_text("S\ta\tGATTACA\nS\tb\tCCCGGT\nL\ta\t+\tb\t+\t0M\nP\tp\ta+,b+\t0M\n")
    listing = tmp_path / "list.tsv.gz"
    listing.write_bytes(gzip.compress(f"{fasta}\tphage\n{gfa}\n".encode("utf-16")))
    with pytest.warns(UserWarning, match="overlap is not k - 1"):
        wheeler.Builder.de_bruijn(11).add_colour_list(listing)

    with pytest.warns(UserWarning, match="is not GFA"):
        graph = wheeler.Builder.de_bruijn(11).add_colour_list(listing, gfa_paths=True).finish()
    command = [Path(os.environ["WHEELER_LIBRARY"]).parent / "wheeler", "build", "-sk11", "--paths", "-o-"]
    built = subprocess.run([*command, "--colour-list", listing], check=True, capture_output=True)
    assert "GATTACACCCGGT" in graph and graph.to_bytes() == built.stdout


def test_saved_unitigs_are_those_of_the_iterator(tmp_path, genome):
    graph = wheeler.Builder.de_bruijn(6, canonical=True).add(genome[:300]).finish()
    records = list(graph.unitig_records(links=True))
    assert graph.save_unitigs(tmp_path / "u.fa.gz") == len(records)
    lines = gzip.decompress((tmp_path / "u.fa.gz").read_bytes()).decode().splitlines()
    assert lines[1::2] == [record.sequence for record in records]

    graph.save_unitigs(tmp_path / "u.gfa", gfa=True)
    links = set()
    for link in gfapy.Gfa.from_file(str(tmp_path / "u.gfa")).dovetails:
        origin = 2 * int(link.from_name) + (link.from_orient == "-")
        target = 2 * int(link.to_name) + (link.to_orient == "-")
        links |= {(origin, target), (target ^ 1, origin ^ 1)}
    sides = (side for record in records for side in record.links)
    assert links == {(origin, target) for origin, side in enumerate(sides) for target in side}


def test_letters_that_count():
    assert wheeler.Builder.de_bruijn(4).finish().count_kmers("GATTAnUACAT") == (3, 2)


def test_any_mate_names_turns_the_check_of_mates_off(tmp_path):
    first = tmp_path / "1.fa"
    first.write_text(">a/1\nGA\n")
    with pytest.raises(wheeler.ParseError, match="both marked as mate 1"):
        list(wheeler.read_pairs(first, first))
    assert len(list(wheeler.read_pairs(first, first, any_mate_names=True))) == 1


def test_bam_is_read_as_fastq_and_written_back(root, tmp_path):
    bam, fastq = root / "tests/data/reads.bam", root / "tests/data/reads.fq"
    assert list(wheeler.read_whole_records(bam)) == list(wheeler.read_whole_records(fastq))
    assert wheeler.read_bam_header(fastq) is None
    with wheeler.Writer(tmp_path / "copy.bam", bgzf=True) as out:
        out.write(wheeler.read_bam_header(bam))
        for record in wheeler.read_whole_records(bam, raw_bam=True):
            out.write(record.text)
    assert list(wheeler.read_records(tmp_path / "copy.bam")) == list(wheeler.read_records(fastq))


def test_doubts_are_warnings_at_the_callers_line(tmp_path):
    table = tmp_path / "table"
    table.write_text("GATTA 2\nGAT 1\nGG 1\n")
    builder = wheeler.Builder.de_bruijn(5, canonical=True).set_colour("red")
    with pytest.warns(UserWarning, match=r"table:2: .* \(2 in all\)") as caught:
        builder.add_table(table)
    with pytest.warns(UserWarning, match=r"letter U .* \(3 in all\)") as more:
        builder.add_all(["GAUU", "CCu"])
    assert [warning.filename for warning in [*caught, *more]] == [__file__] * 2
    graph = builder.finish()
    for query in (graph.lookup_kmers, graph.matching_lengths, graph.__contains__):
        with pytest.warns(UserWarning, match=r"letter U .* \(2 in all\)"):
            query("GAUUA")
    for query in (graph.screen, graph.match_colours, graph.lookup_oriented):
        with pytest.warns(UserWarning, match="letter U"):
            query(["GAUUA"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert "GAUUA" in wheeler.Builder.de_bruijn(5, letters="rna").add("GAUUA").finish()


@pytest.mark.parametrize("operation", ["union", "intersection", "difference"])
def test_many_graphs_are_combined_as_in_turn(genome, operation):
    first, *others = (
        wheeler.Builder.de_bruijn(9).add(genome[start:][:900]).finish() for start in (0, 300, 600)
    )
    in_turn = getattr(getattr(first, operation)(others[0]), operation)(others[1])
    assert first.combine_all(others, operation, memory_limit=1 << 20).to_bytes() == in_turn.to_bytes()
    assert in_turn.kmer_count > 0
