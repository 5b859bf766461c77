"""Paired reads, lists of colours, and files of unitigs."""

import errno
import gzip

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
