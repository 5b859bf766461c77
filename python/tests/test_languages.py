"""One set of questions to C, C++ and Python, on every kind of graph."""

import os
import shutil
import subprocess
from collections.abc import Callable, Iterable
from itertools import chain, product
from pathlib import Path
from typing import Any

import pytest
import wheeler
from wheeler import ABSENT, Builder, Graph, Kind, Letters

pytestmark = pytest.mark.filterwarnings("ignore:a letter U")

SEQUENCES = ["TACGTCGACGACT", "GATTACAGGnCATTAG", "CAGTTAACA", "gauuacc", "AAAAAAA", "TAC"]
OTHER_STRAND = str.maketrans("ACGTU", "TGCAA")

GRAPHS: dict[str, Callable[[], Graph]] = {
    "one strand": lambda: Builder.de_bruijn(4).add_all(SEQUENCES).finish(),
    "both strands": lambda: Builder.de_bruijn(5, both_strands=True).add_all(SEQUENCES).finish("hk"),
    "canonical": lambda: Builder.de_bruijn(5, canonical=True, keep_counts=True).add_all(SEQUENCES).finish(),
    "canonical RNA": lambda: Builder.de_bruijn(6, canonical=True, letters="rna").add_all(SEQUENCES).finish(),
    "empty": lambda: Builder.de_bruijn(31, canonical=True).add_all(SEQUENCES).finish(),
    "trie": lambda: Builder.trie().add_all(SEQUENCES).finish(),
    "paths": lambda: Builder.paths(letters="dna").add_all(SEQUENCES).finish(),
    "cycles": lambda: Builder.cycles(sample_rate=3).add_all(SEQUENCES).finish(),
    "arrays": lambda: Graph.from_arrays([2, 1, 0], [0, 1, 2], "ACC"),
}


def patterns() -> list[str]:
    texts = [*SEQUENCES, *(text.upper()[::-1].translate(OTHER_STRAND) for text in SEQUENCES)]
    parts = {text[start:][:size] for text in texts for start in range(len(text)) for size in (2, 4, 5, 6, 9)}
    return sorted({"", *texts, *parts, *map("".join, product("AcGTU", repeat=3))})


def ends(found: range) -> list[int]:
    return [found.start, found.stop]


def or_absent(found: int | None) -> list[int]:
    return [ABSENT if found is None else found]


def by_letter(ids: dict[str, int]) -> list[int]:
    return [ids.get(letter, ABSENT) for letter in "ACGT"]


def sizes(graph: Graph) -> list[int]:
    counts = [graph.vertex_count, graph.edge_count, graph.kmer_count, graph.size_bytes]
    return [*counts, graph.k, graph.canonical, graph.has_counts]


Answers = dict[str, Callable[[Graph, Any], Iterable[int]]]
ABOUT_PATTERNS: Answers = {
    "find": lambda graph, text: ends(graph.find(text)),
    "find_batch": lambda graph, text: chain(*graph.find_batch([text])),
    "find_word": lambda graph, text: or_absent(graph.find_word(text)),
    "locate": lambda graph, text: [1024 * one.sequence + one.offset for one in graph.locate(text)],
    "lookup_kmers": Graph.lookup_kmers,
    "lookup_oriented": lambda graph, text: graph.lookup_oriented([text]),
}
ABOUT_NUMBERS: Answers = {
    "out_edges": lambda graph, vertex: chain(*graph.out_edges(vertex)),
    "in_edges": lambda graph, vertex: chain(*graph.in_edges(vertex)),
    "follow": lambda graph, vertex: or_absent(graph.follow(vertex, "A")),
    "step": lambda graph, vertex: ends(graph.step(range(vertex), "A")),
    "spell": lambda graph, vertex: graph.spell(vertex, 6),
    "sum": lambda graph, i: [graph.out_degrees.sum(i)],
    "search": lambda graph, j: [graph.in_degrees.search(j)],
    "kmer": lambda graph, id: graph.kmer(id).encode(),
    "kmer_counts": lambda graph, id: graph.kmer_counts([id]),
    "kmer_successors": lambda graph, id: by_letter(graph.kmer_successors(id)),
    "kmer_predecessors": lambda graph, id: ends(graph.kmer_predecessors(id)),
    "oriented_successors": lambda graph, id: by_letter(graph.oriented_successors(id)),
    "oriented_predecessors": lambda graph, id: by_letter(graph.oriented_predecessors(id)),
    "oriented_neighbours": lambda graph, id: graph.oriented_neighbours(id, backwards=True),
}
ABOUT_THE_GRAPH: Answers = {
    "sizes": lambda graph, _: sizes(graph),
    "count_histogram": lambda graph, _: graph.count_histogram(4),
    "unitigs": lambda graph, _: chain(*([len(text), *text.encode()] for text, _, _ in graph.unitigs())),
}
ANSWERS = ABOUT_PATTERNS | ABOUT_NUMBERS | ABOUT_THE_GRAPH

Question = tuple[str, object]
Ask = Callable[[Graph, list[Question]], list[str]]


def in_python(graph: Graph, verb: str, argument: object) -> str:
    try:
        return "".join(f"{number:d} " for number in ANSWERS[verb](graph, argument))
    except wheeler.Error as error:
        return str(error)


def compiled(compiler: str, standard: str, source: str, root: Path, folder: Path) -> Ask:
    if not shutil.which(compiler) and "CI" not in os.environ:
        pytest.skip(f"there is no {compiler}")
    library = folder / "libwheeler.so.1"
    library.symlink_to(Path(os.environ["WHEELER_LIBRARY"]).resolve())
    flags = [f"-std={standard}", "-Wall", "-Wextra", "-Werror", f"-I{root}/include", f"-Wl,-rpath,{folder}"]
    path = Path(__file__).with_name("languages") / source
    subprocess.run([compiler, *flags, path, library, "-o", folder / "answers"], check=True)

    def ask(graph: Graph, questions: list[Question]) -> list[str]:
        graph.save(folder / "graph.wg")
        lines = "".join(f"{verb} {argument}\n" for verb, argument in questions)
        command = [folder / "answers", folder / "graph.wg"]
        return subprocess.check_output(command, input=lines, text=True, timeout=60).splitlines()

    return ask


@pytest.fixture(scope="module")
def c(root: Path, tmp_path_factory: pytest.TempPathFactory) -> Ask:
    return compiled("cc", "c99", "answers.c", root, tmp_path_factory.mktemp("c"))


@pytest.fixture(scope="module")
def cpp(root: Path, tmp_path_factory: pytest.TempPathFactory) -> Ask:
    return compiled("c++", "c++17", "answers.cpp", root, tmp_path_factory.mktemp("cpp"))


@pytest.mark.parametrize("kind", GRAPHS)
@pytest.mark.parametrize("language", ["c", "cpp"])
def test_the_answers_and_the_errors_agree(kind: str, language: str, request: pytest.FixtureRequest) -> None:
    graph = GRAPHS[kind]()
    questions: list[Question] = [
        *product(ABOUT_PATTERNS, patterns()),
        *product(ABOUT_NUMBERS, range(2 * graph.edge_count + 2)),
        *product(ABOUT_THE_GRAPH, [""]),
    ]
    answers = request.getfixturevalue(language)(graph, questions)
    for (verb, argument), answer in zip(questions, answers, strict=True):
        # Only Python sorts the occurrences.
        if verb == "locate" and answer[:1].isdigit():
            answer = "".join(f"{number} " for number in sorted(map(int, answer.split())))
        assert answer == in_python(graph, verb, argument), (verb, argument)


def holds(graph: Graph, pattern: str) -> bool:
    """Whether a canonical graph of the sequences contains the pattern, by looking at them."""

    def folded(text: str) -> str:
        return text.upper().replace("U", "T" if graph.letters == Letters.RNA else "N")

    k = graph.k
    windows = {folded(text)[start:][:k] for text in SEQUENCES for start in range(len(text) - k + 1)}
    kmers = {window for window in windows if "N" not in window}
    kmers |= {kmer[::-1].translate(OTHER_STRAND) for kmer in kmers}
    pieces = (folded(pattern)[start:][:k] for start in range(max(1, len(pattern) - k + 1)))
    return all(any(piece in kmer for kmer in kmers) for piece in pieces)


@pytest.mark.parametrize("kind", GRAPHS)
def test_contains_is_python_s_in(kind: str, cpp: Ask) -> None:
    graph = GRAPHS[kind]()
    answers = cpp(graph, [("contains", pattern) for pattern in patterns()])
    for pattern, answer in zip(patterns(), map(int, answers), strict=True):
        if graph.kind == Kind.TRIE:
            assert answer == any(pattern in word for word in SEQUENCES), pattern
            assert (pattern in graph) == (pattern in SEQUENCES), pattern
        else:
            assert answer == (pattern in graph) == (list(pattern.encode()) in graph), pattern
            assert not graph.canonical or answer == holds(graph, pattern), pattern
