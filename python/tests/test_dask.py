"""Builds and queries on a real cluster of processes."""

import os
import signal
import time
from collections import Counter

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
