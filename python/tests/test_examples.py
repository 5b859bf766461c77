"""The manual's Python, the Dask example, and the unitig assembler's GFA in a public parser."""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import gfapy
import pytest
import wheeler

RELEASE = Path(os.environ["WHEELER_LIBRARY"]).parent


def run(*command, **settings):
    return subprocess.run(
        command, check=True, stdout=subprocess.PIPE, text=True, timeout=120, **settings
    ).stdout


@pytest.mark.parametrize("module", [wheeler, wheeler._sums])
def test_docstrings(module):
    failed, tried = doctest.testmod(module)
    assert tried and not failed


def test_the_manual(root, fasta, tmp_path):
    pages = [root / "README.md", *(root / "docs").glob("*.md")]
    programs = [code for page in pages for code in re.findall(r"```python\n(.*?)```", page.read_text(), re.S)]
    assert any("import wheeler" in code for code in programs) and any("CDLL" in code for code in programs)
    shutil.copy(fasta, tmp_path)
    for code in programs:
        printed = run(
            sys.executable, "-c", code, cwd=tmp_path, env=os.environ | {"LD_LIBRARY_PATH": str(RELEASE)}
        )
        assert printed and printed.splitlines() == re.findall(r"# prints (.*)", code)


def test_dask_on_a_local_cluster(root, genome, tmp_path):
    wheeler.Builder.de_bruijn(31).add(genome).finish().save(tmp_path / "index")
    # Each read has ten k-mers, and the N spoils the last.
    (tmp_path / "reads.fa").write_text("".join(f">{i}\n{genome[i : i + 39]}N\n" for i in range(25000)))
    printed = run(sys.executable, root / "python/examples/dask_reads.py", "index", "reads.fa", cwd=tmp_path)
    assert printed == "k-mers\t250000\npresent\t225000\n"


@pytest.mark.parametrize("k", [14, 15])
def test_gfapy_accepts_the_assembler_s_output(k, fasta, tmp_path):
    unitigs = run(RELEASE / "wg-unitigs", "-k", str(k), "--gfa", tmp_path / "out.gfa", fasta)
    gfa = gfapy.Gfa.from_file(str(tmp_path / "out.gfa"), vlevel=3)
    gfa.validate()
    assert gfa.version == "gfa1" and len(gfa.segments) == unitigs.count(">") and len(gfa.dovetails) > 10
