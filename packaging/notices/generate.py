"""Prints the licence notices of all that is linked into the library. `make notices` saves them.

It fails on a licence that nobody has read yet, on a crate with no licence file, and on a crate in
the static library (the optional argument) that the notices leave out.
"""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TOP = HERE.parents[1]
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-unknown-linux-gnu"]
# These ask no more of a binary than to carry their notice.
PERMISSIVE = {"0BSD", "Apache-2.0", "BSD-2-Clause", "BSD-3-Clause", "BSL-1.0", "bzip2-1.0.6"}
PERMISSIVE |= {"LLVM-exception", "MIT", "Unicode-3.0", "Unlicense", "Zlib"}
LICENCE_FILE = re.compile(r"(UN)?LICEN[CS]E|COPYING|COPYRIGHT|NOTICE")
# zstd is taken under its BSD licence, and only the tools of xz, which are not built, are GPL.
NOT_APPLICABLE = re.compile(r"zstd/COPYING|xz/COPYING\.L?GPL.*")
# Some bundled C names its authors only in its source.
BUNDLED_SOURCE = {"libsais-sys": "libsais/src", "zstd-sys": "zstd/lib"}
# The opening of the notices speaks for these.
OWN_AND_STD = re.compile(r"wheeler|core|alloc|std|std_detect|(panic_)?unwind|rustc_std_workspace_\w+")

Crate = dict[str, Any]


def output(*command: str | Path) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def linked_crates(folder: Path) -> list[Crate]:
    """The run-time dependencies of the package in `folder`, on any supported machine."""
    locked = ["--quiet", "--locked", f"--manifest-path={folder / 'Cargo.toml'}"]
    platforms = [f"--filter-platform={target}" for target in TARGETS]
    known = json.loads(output("cargo", "metadata", "--format-version=1", *locked, *platforms))["packages"]
    targets = [f"--target={target}" for target in TARGETS]
    tree = output("cargo", "tree", "--edges=normal,no-proc-macro", "--prefix=none", *locked, *targets)
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    return [crate for crate in known if crate["source"] and (crate["name"], crate["version"]) in linked]


def notices(crate: Crate) -> Iterator[tuple[str, str]]:
    """Each text that the crate must be accompanied by, after the place that it is from."""
    name, folder = crate["name"], Path(crate["manifest_path"]).parent
    unread = set(re.findall(r"[\w.-]+", crate["license"] or "none")) - PERMISSIVE - {"AND", "OR", "WITH"}
    files = sorted(path for path in folder.rglob("*") if path.is_file() and LICENCE_FILE.match(path.name))
    if unread or not files:
        sys.exit(f"{name} has no licence file, or a licence that is new here: {crate['license']}")
    for path in files:
        place = path.relative_to(folder).as_posix()
        if not NOT_APPLICABLE.fullmatch(place):
            yield place, path.read_text("utf-8")
    if name in BUNDLED_SOURCE:
        place = BUNDLED_SOURCE[name]
        source = "".join(path.read_text("utf-8") for path in (folder / place).rglob("*.[ch]"))
        yield place, "\n".join(sorted(set(re.findall(r"Copyright \([cC]\).*[^.\s]", source))))


def check_covered(archive: str, crates: list[Crate]) -> None:
    # Rust names an object after its crate; those compiled from C begin with a hash.
    found = set(re.findall(r"^(\w+)[-.].*\.rcgu\.o$", output("ar", "t", archive), re.MULTILINE))
    others = found - {crate["name"].replace("-", "_") for crate in crates}
    missing = sorted(name for name in others if not OWN_AND_STD.fullmatch(name))
    if missing or "std" not in found:
        sys.exit(f"the notices leave out these crates of {archive}, or it is not Cargo's: {missing}")


def main() -> None:
    own, of_std = linked_crates(TOP), linked_crates(HERE / "std")
    for archive in sys.argv[1:]:
        check_covered(archive, own + of_std)
    lines = [(HERE / "opening.txt").read_text("utf-8"), "Crates of libwheeler:"]
    lines += [f"  {crate['name']} {crate['version']}: {crate['license']}" for crate in own]
    lines += ["", "Crates of Rust's standard library, whose versions are the compiler's choice:"]
    lines += [f"  {crate['name']}: {crate['license']}" for crate in of_std]

    # Texts that differ only in spacing are printed once.
    texts: dict[str, tuple[str, set[str]]] = {}
    for crate in own + of_std:
        for place, text in notices(crate):
            texts.setdefault(" ".join(text.split()), (text, set()))[1].add(f"{crate['name']}: {place}")
    for text, places in texts.values():
        lines += ["", "=" * 79, *sorted(places), "-" * 79]
        lines += [line.rstrip() for line in text.strip("\n").splitlines()]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main()
