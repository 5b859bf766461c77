"""Builds and queries on a real cluster of processes."""

import os
import signal
import time
from collections import Counter
from pathlib import Path

import numpy
import pytest
import wheeler
import wheeler.dask
from distributed import Client, LocalCluster, WorkerPlugin


@pytest.fixture(scope="module")
def client():
    settings = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(**settings) as cluster, Client(cluster) as client:
        yield client


@pytest.fixture
def files(genome, tmp_path):
    """More than one task adds up. A k-mer is in up to three of them, and in none twice."""
    paths = [tmp_path / f"{number}.fa" for number in range(18)]
    for number, path in enumerate(paths):
        path.write_text(f">{number}\n{genome[1000 * number :][:2500]}\n")
    return paths


def alone(files, k, encoding="auto", **options):
    builder = wheeler.Builder.de_bruijn(k, **options)
    for path in files:
        builder.add_file(path)
    return builder.finish(encoding)


@pytest.mark.parametrize(
    "options",
    [
        {"k": 31, "canonical": True, "keep_counts": True, "min_count": 3},
        {"k": 8, "both_strands": True, "min_count": 2, "encoding": "hk", "memory_limit": 1 << 20},
        {"k": 70},
    ],
)
def test_the_bytes_are_one_machine_s(client, files, options):
    expected = alone(files, **options)
    assert expected.kmer_count > 5000
    assert wheeler.dask.build(client, files, parts=3, **options).to_bytes() == expected.to_bytes()


def test_each_file_gets_its_colour(client, files, tmp_path):
    names = [f"group {number % 5}" for number in range(len(files))]
    builder = wheeler.Builder.de_bruijn(31, canonical=True, min_count=2)
    for path, name in zip(files, names, strict=True):
        builder.set_colour(name).add_file(path)
    graph = wheeler.dask.build(client, files, 31, canonical=True, min_count=2, parts=3, colours=names)
    assert graph.colour_set_count > 5 and graph.to_bytes() == builder.finish().to_bytes()
    graph = wheeler.dask.build(client, iter(files[:2]), 31, parts=1, colours=True)
    assert graph.colour_names() == list(map(str, files[:2]))
    (tmp_path / "empty.fa").touch()
    some = [tmp_path / "empty.fa", *files[:2], tmp_path / "empty.fa"]
    assert wheeler.dask.build(client, some, 31, parts=2, record_colours=True).colour_names() == ["0", "1"]
    with pytest.raises(ValueError, match="18 files, but 17 colours"):
        wheeler.dask.build(client, files, 31, colours=names[1:])
    for wrong in ("a" * 18, dict(zip(files, names, strict=True)), None):
        with pytest.raises(TypeError):
            wheeler.dask.build(client, files, 31, colours=wrong)


def test_each_file_is_read_once(client, files):
    client.get_task_stream()  # This starts the record.
    start = time.time()
    wheeler.dask.build(client, files, 31, parts=2)
    done = Counter(str(task["key"]).split("-")[0] for task in client.get_task_stream(start=start))
    assert (done["_tally_file"], done["_finish"]) == (len(files), 1)


def test_a_killed_worker_is_made_up_for(client, files, tmp_path):
    mark = tmp_path / "killed"

    class Killer(WorkerPlugin):
        """Kills the first worker that has added up tallies, and so holds some."""

        def transition(self, key, start, finish, **_):
            if finish == "memory" and "_add_up" in str(key):
                try:
                    mark.touch(exist_ok=False)
                except FileExistsError:
                    return
                os.kill(os.getpid(), signal.SIGKILL)

    client.register_plugin(Killer(), name="killer")
    graph = wheeler.dask.build(client, files, 31, keep_counts=True, parts=4)
    client.wait_for_workers(2)
    client.unregister_worker_plugin("killer")
    assert mark.exists() and graph.to_bytes() == alone(files, 31, keep_counts=True).to_bytes()


@pytest.mark.parametrize(("text", "error"), [(None, FileNotFoundError), ("@cut\nACGT\n", wheeler.ParseError)])
def test_a_bad_file_is_named_and_nothing_is_left(client, files, tmp_path, text, error):
    bad, spill = tmp_path / "bad.fq", tmp_path / "spill"
    spill.mkdir()
    if text:
        bad.write_text(text)
    with pytest.raises(error, match=r"bad\.fq"):
        wheeler.dask.build(client, [*files, bad], 31, memory_limit=1 << 20, temp_dir=spill)
    for _ in range(600):
        if not any(held := client.run(lambda dask_worker: len(dask_worker.data)).values()):
            break
        time.sleep(0.05)
    assert not any(held) and not list(spill.iterdir())


def test_wrong_arguments_fail_at_once(client, files):
    assert wheeler.dask.build(client, [], 31, parts=1).kmer_count == 0
    with pytest.raises(TypeError, match="several files"):
        wheeler.dask.build(client, files[0], 31)
    with pytest.raises(wheeler.InvalidArgumentError, match="parts is 65"):
        wheeler.dask.build(client, files, 31, parts=65)


def test_queries_come_back_in_order(client, files, genome, tmp_path):
    graph, reads = alone(files, 31, canonical=True), [genome[i : i + i % 70] for i in range(0, 30000, 29)]
    graph.save(tmp_path / "index")
    found = wheeler.dask.lookup_kmers(client, tmp_path / "index", reads, per_task=50)
    assert list(found) == [graph.lookup_kmers(read) for read in reads]


def test_an_index_that_is_saved_over_is_an_error(client: Client, genome: str, tmp_path: Path) -> None:
    index = tmp_path / "index"
    graph = wheeler.Builder.de_bruijn(31).add(genome[:2000]).finish()
    graph.save(index)
    found = wheeler.dask.lookup_kmers(client, index, [genome[:40]] * 12, per_task=1)
    graph.save(index)
    assert next(found) == graph.lookup_kmers(genome[:40])
    wheeler.Builder.de_bruijn(31).add(genome[:2001]).finish().save(index)
    with pytest.raises(wheeler.FileError, match="index was saved over"):
        list(found)
    with pytest.raises(wheeler.FileError, match="missing"):
        wheeler.dask.lookup_kmers(client, tmp_path / "missing", [])


def test_paths_mean_what_they_do_here(
    client: Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch
) -> None:
    monkeypatch.chdir(tmp_path)
    Path("far/deep").mkdir(parents=True)
    Path("link").symlink_to("far/deep")
    Path("far/x.fa").write_text(">far\nGATTACA\n")
    Path("x.fa").write_text(">near\nCCCCCCC\n")
    graph = wheeler.dask.build(client, ["link/../x.fa"], 7, temp_dir="link/../deep", parts=numpy.int64(4))
    assert list(graph.kmers()) == ["GATTACA"]
    graph.save("far/index")
    [ids] = wheeler.dask.lookup_kmers(client, "link/../index", ["GATTACAC"], per_task=numpy.uint8(4))
    assert list(ids) == [0, wheeler.ABSENT]
    with open("x.fa") as file:
        graph = wheeler.dask.build(client, [f"/dev/fd/{file.fileno()}"], 7, parts=1)
    assert list(graph.kmers()) == ["CCCCCCC"]
    with pytest.raises(wheeler.InvalidArgumentError, match="standard input"):
        wheeler.dask.build(client, ["-"], 7)


def test_progress_reports_and_cancels(client: Client, files: list[Path], tmp_path: Path) -> None:
    seen: list[tuple[wheeler.Stage, int, int]] = []
    wheeler.dask.build(client, files[:3], 31, parts=2, progress=lambda *report: seen.append(report))
    ends = [(stage, total) for stage, done, total in seen if done == total]
    assert seen == sorted(seen) and ends == list(zip(wheeler.Stage, (3, 2, 1), strict=True))
    with pytest.raises(wheeler.CancelledError):
        wheeler.dask.build(client, files[:3], 31, parts=2, progress=lambda *_: False)
    with pytest.raises(FileNotFoundError, match="missing"):
        wheeler.dask.build(client, [tmp_path / "missing"], 31, parts=2, progress=lambda *_: None)


def test_gfa_warns_here_or_gives_its_paths(client: Client, tmp_path: Path) -> None:
    gfa = tmp_path / "blunt.gfa"
    gfa.write_text("S\t1\tGATTACA\nS\t2\tCCTGAGTC\nL\t1\t+\t2\t+\t0M\nP\tp\t1+,2+\t*\n")
    with pytest.warns(UserWarning, match=r"blunt\.gfa.*0M"):
        assert wheeler.dask.build(client, [gfa], 5, parts=1).kmer_count == 3 + 4
    assert wheeler.dask.build(client, [gfa], 5, parts=1, gfa_paths=True).kmer_count == 15 - 4


def test_the_last_task_is_handed_no_tally(client, files):
    class Inputs(WorkerPlugin):
        """Notes the largest thing that the last task depends on."""

        largest = None

        def setup(self, worker):
            self.worker = worker

        def transition(self, key, start, finish, **_):
            if finish == "executing" and str(key).startswith("_finish"):
                self.largest = max(one.nbytes for one in self.worker.state.tasks[key].dependencies)

    client.register_plugin(Inputs(), name="inputs")
    graph = wheeler.dask.build(client, files, 31, parts=2)
    noted = client.run(lambda dask_worker: dask_worker.plugins["inputs"].largest)
    client.unregister_worker_plugin("inputs")
    [largest] = [size for size in noted.values() if size is not None]
    assert largest < 100 < graph.kmer_count
