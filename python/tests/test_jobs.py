"""Tables, whole records, the writer, and what makes objects feel like Python's own."""

import bz2
import gzip
import lzma
from collections import Counter

import pytest
import wheeler
from wheeler import Builder, Graph, Sums


def test_weights_tables_and_counts_by_kmer(tmp_path, genome):
    windows = Counter(genome[start : start + 7] for start in range(len(genome) - 6))
    expected = {kmer: 2 * count for kmer, count in windows.items() if 2 <= count <= 9}
    builder = Builder.de_bruijn(7, keep_counts=True, min_count=3, max_count=18)
    graph = builder.add_weighted(genome, 2).finish()
    assert dict(graph.counted_kmers()) == expected and len(graph) == len(expected) > 4096
    assert [graph.count(kmer.lower()) for kmer in windows] == [expected.get(kmer, 0) for kmer in windows]
    with pytest.raises(ValueError, match="has 8 letters"):
        graph.count("GATTACAG")

    graph.save_table(tmp_path / "table.gz", memory_limit=1 << 20, temp_dir=tmp_path)
    table = gzip.decompress((tmp_path / "table.gz").read_bytes()).decode()
    assert table == "".join(f"{kmer}\t{count}\n" for kmer, count in sorted(expected.items()))
    again = Builder.de_bruijn(7, keep_counts=True).add_table(tmp_path / "table.gz").finish()
    assert again.to_bytes() == graph.to_bytes()

    start = Builder.de_bruijn(7).add(genome[:500]).finish()
    assert graph.shared_kmers(start) == len(expected.keys() & set(start.kmers()))
    with pytest.raises(ZeroDivisionError):
        graph.shared_kmers(start, progress=lambda *_: 1 / 0)
    with pytest.raises(ValueError, match="no counts"):
        start.counted_kmers()


@pytest.mark.parametrize(("ending", "module"), [("gz", gzip), ("bz2", bz2), ("xz", lzma)])
def test_filtering_keeps_the_qualities(tmp_path, ending, module):
    (tmp_path / "in").write_text("@a b\nGATT\n+\nI#II\n>c\nAC\nGT\n@d\n\n+\n\n")
    records = list(wheeler.read_whole_records(tmp_path / "in"))
    assert records[0] == ("a b", "GATT", "I#II", b"@a b\nGATT\n+\nI#II\n")
    assert [record.qualities for record in records[1:]] == [None, ""]
    path = tmp_path / f"out.{ending}"
    with wheeler.Writer(path) as writer:
        writer.write(records[1].text)
        writer.write(">e\nA\n")
    with pytest.raises(KeyError), wheeler.Writer(path) as writer:
        writer.write("lost")
        raise KeyError
    assert module.decompress(path.read_bytes()) == b">c\nAC\nGT\n>e\nA\n"


def test_a_writer_keeps_to_the_folder_that_it_began_in(tmp_path, monkeypatch):
    (tmp_path / "other").mkdir()
    (tmp_path / "other/out").write_text("old")
    monkeypatch.chdir(tmp_path)
    writer = wheeler.Writer("out")
    writer.write("new")
    writer.flush()
    monkeypatch.chdir("other")
    writer.close()
    writer.close()
    assert [(tmp_path / name).read_text() for name in ("out", "other/out")] == ["new", "old"]


def test_a_length_only_where_it_has_one_meaning():
    empty = Builder.de_bruijn(4).finish()
    assert len(empty) == 0 and empty
    assert len(Builder.trie().add_all(["a", "ab", "a"]).finish()) == 2
    for graph in (Builder.paths().add("abc").finish(), Graph.from_arrays([1, 0], [0, 1], "x")):
        assert graph
        with pytest.raises(TypeError, match="vertex_count"):
            len(graph)


def test_slices_of_sums():
    values = [index * index % 7 for index in range(100)]
    sums = Sums(values)
    bounds = (None, -200, -7, 0, 3, 99, 200)
    for taken in (slice(a, b, step) for a in bounds for b in bounds for step in (None, 3, 40, -1, -6, -40)):
        assert list(sums[taken]) == values[taken]


def test_completions():
    words = ["", "tea", "team", "ten", "t", "té", "to", "a" * 3000]
    trie = Builder.trie().add_all(words).finish()
    for prefix in ("", "t", "te", "team", "teams", "a", "x"):
        assert list(trie.completions(prefix)) == sorted(word for word in words if word.startswith(prefix))
    assert list(trie.completions(b"tea")) == [b"tea", b"team"]
    assert list(Builder.trie(letters="fold_case").add("Tea").finish().completions("tE")) == ["TEA"]
    with pytest.raises(ValueError, match="a trie"):
        Builder.paths().finish().completions("t")
