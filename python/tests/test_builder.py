import os
import random
import signal
import threading
import warnings
from pathlib import Path

import pytest
import wheeler
from wheeler import Builder, Stage


def test_settings(tmp_path):
    settings = {
        "both_strands": True,
        "min_count": 2,
        "letters": "rna",
        "memory_limit": 2**20,
        "temp_dir": tmp_path,
    }
    with Builder.de_bruijn(3, **settings) as builder:
        graph = builder.add("AAUCN").add(b"gaug").finish("hk")
        assert list(graph.kmers()) == ["ATC", "GAT"] and graph.both_strands and builder.skipped_letters == 1
        with pytest.raises(ValueError, match="already been finished"):
            builder.finish()


def test_a_failure_part_way_leaves_no_partial_graph(tmp_path):
    (tmp_path / "cut.fq").write_text("@a\nGATTACA\n+\nII")
    for add, error in [
        (lambda b: b.add_file(tmp_path / "cut.fq"), wheeler.ParseError),
        (lambda b: b.add_all(["ACGT", 5]), TypeError),
    ]:
        builder = Builder.de_bruijn(3)
        with pytest.raises(error):
            add(builder)
        with pytest.raises(ValueError, match=r"already failed|closed"):
            builder.finish()


def test_progress_reports_and_cancels(genome):
    stages = []
    Builder.de_bruijn(9, progress=lambda stage, done, total: stages.append(stage)).add(genome * 50).finish()
    assert stages == sorted(stages) and set(stages) == set(Stage)
    with pytest.raises(wheeler.CancelledError):
        Builder.trie(progress=lambda *_: False).finish()
    with pytest.raises(ZeroDivisionError):
        Builder.trie(progress=lambda *_: 1 / 0).finish()
    reentered = Builder.trie(progress=lambda *_: reentered.finish())
    with pytest.raises(ValueError, match="busy"):
        reentered.finish()


def test_ctrl_c_stops_a_build(tmp_path):
    """The input never ends, so only the interrupt can."""
    os.mkfifo(tmp_path / "pipe")

    def feed():
        with open(tmp_path / "pipe", "wb", buffering=0) as pipe, pytest.raises(BrokenPipeError):
            pipe.write(b">endless\n" + b"N" * 2**20)
            os.kill(os.getpid(), signal.SIGINT)
            while True:
                pipe.write(b"N" * 2**16)

    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    feeder = threading.Thread(target=feed, daemon=True)
    feeder.start()
    with pytest.raises(KeyboardInterrupt):
        Builder.de_bruijn(31).add_file(tmp_path / "pipe")
    feeder.join()
    assert signal.signal(signal.SIGINT, usual) is signal.default_int_handler


def test_gfa_gives_its_segments_or_its_paths(tmp_path: Path) -> None:
    gfa = tmp_path / "blunt.gfa"
    gfa.write_text("S\t1\tGATTACA\nS\t2\tGACTCAGG\nS\t3\t*\nL\t1\t+\t2\t-\t0M\nP\tp\t1+,2-\t*\n")
    with pytest.warns(UserWarning, match=r"blunt\.gfa") as caught:
        segments = Builder.de_bruijn(5).add_file(gfa)
    of_links, of_segments = (str(warning.message) for warning in caught)
    assert "1 of its GFA links (the first has 0M)" in of_links and "'*' in 1 of" in of_segments
    assert caught[0].filename == __file__
    assert (segments.misfit_links, segments.misfit_overlap, segments.empty_segments) == (1, "0M", 1)
    gfa.write_text(gfa.read_text().replace("S\t3\t*\n", ""))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        paths = Builder.de_bruijn(5).add_file(gfa, gfa_paths=True)
        segments.add_file(gfa, gfa_paths=True)
    assert (paths.misfit_links, paths.misfit_overlap) == (0, None)
    assert paths.finish().to_bytes() == Builder.de_bruijn(5).add("GATTACACCTGAGTC").finish().to_bytes()


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_spilled_builder_stays_with_the_parent(tmp_path: Path) -> None:
    rng = random.Random(1)
    # Each is enough to be written to the spill file.
    before, ours, theirs = ("".join(rng.choices("ACGT", k=1000)) * 1200 for _ in range(3))
    spilled = Builder.de_bruijn(9, memory_limit=1 << 20, temp_dir=tmp_path).add(before)
    small = Builder.de_bruijn(4, memory_limit=1 << 20, temp_dir=tmp_path).add("GATTACA")
    parent_is_done, tell_child = os.pipe()
    child = os.fork()
    if child == 0:
        status = 1
        try:
            os.read(parent_is_done, 1)
            for call in (spilled.finish, lambda: spilled.tally(0, 1), lambda: spilled.add(theirs)):
                with pytest.raises(wheeler.InvalidArgumentError, match="before a fork"):
                    call()
            status = 0 if small.finish().kmer_count == 4 else 2
        finally:
            os._exit(status)
    try:
        spilled.add(ours)
    finally:
        os.write(tell_child, b"!")
    assert os.waitpid(child, 0)[1] == 0
    assert spilled.finish().to_bytes() == Builder.de_bruijn(9).add(before).add(ours).finish().to_bytes()


def test_a_relative_temp_dir_outlasts_chdir(tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    (tmp_path / "spill").mkdir()
    monkeypatch.chdir(tmp_path)
    builder = Builder.de_bruijn(4, memory_limit=1 << 20, temp_dir="spill")
    monkeypatch.chdir("spill")
    assert builder.add("ACGT" * 300_000).finish().kmer_count == 4


def test_unitigs_and_set_operations_report_and_cancel(genome):
    graph = Builder.de_bruijn(9, canonical=True).add(genome).finish()
    seen = []
    assert len(list(graph.unitig_records(links=True, progress=lambda *report: seen.append(report)))) > 1
    assert list(graph.unitig_records(fast=True)) == list(graph.unitig_records())
    assert seen[-1] == (Stage.READING, graph.kmer_count, graph.kmer_count)
    for combine in (graph.union, graph.intersection, graph.difference):
        seen.clear()
        assert (
            combine(graph, progress=lambda stage, *_: seen.append(stage)).to_bytes()
            == combine(graph).to_bytes()
        )
        assert seen == sorted(seen) and set(seen) == set(Stage)
        with pytest.raises(wheeler.CancelledError):
            combine(graph, progress=lambda *_: False)
    with pytest.raises(ZeroDivisionError):
        list(graph.unitig_records(progress=lambda *_: 1 / 0))
