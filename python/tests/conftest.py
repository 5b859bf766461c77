import gzip
from pathlib import Path

import pytest
import wheeler


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[2]


@pytest.fixture(scope="session")
def fasta(root):
    return root / "examples_c/data/lambda.fa.gz"


@pytest.fixture(scope="session")
def genome(fasta):
    return "".join(gzip.decompress(fasta.read_bytes()).decode().splitlines()[1:])


@pytest.fixture
def figure():
    return wheeler.Builder.de_bruijn(4).add("TACGTCGACGACT").finish()
