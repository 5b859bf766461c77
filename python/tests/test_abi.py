"""The ctypes declarations against the header."""

import ctypes
import re

import pytest
import wheeler
from wheeler import _abi, _errors

NUMBERS = {
    "void": None,
    "int": ctypes.c_int,
    "double": ctypes.c_double,
    "size_t": ctypes.c_size_t,
    "uint32_t": ctypes.c_uint32,
    "uint64_t": ctypes.c_uint64,
    "wg_status": ctypes.c_int32,
    "wg_progress": _abi.Progress,
    "char": ctypes.c_char,
}
OPAQUE = {"void", "uint8_t", "wg_sums", "wg_graph", "wg_builder", "wg_reader", "wg_unitigs", "wg_tally"}
OPAQUE |= {"wg_writer", "wg_colour_matcher", "wg_hits", "wg_completions"}


@pytest.fixture
def header(root):
    return re.sub(r"//.*|/\*[\s\S]*?\*/", "", (root / "include/wheeler.h").read_text())


def c_type(declaration):
    base, stars = re.sub(r"\b(const|struct)\b", "", declaration).split()[0], declaration.count("*")
    if stars and base in OPAQUE | {"char"}:
        found, stars = ctypes.c_char_p if base == "char" else ctypes.c_void_p, stars - 1
    else:
        found = NUMBERS[base] if base in NUMBERS else getattr(_abi, base[3:].title().replace("_", ""))
    for _ in range(stars):
        found = ctypes.POINTER(found)
    for length in reversed(re.findall(r"\[(\d+)\]", declaration)):
        found *= int(length)
    return found


def parameters(text):
    return [] if text == "void" else [c_type(parameter) for parameter in text.split(",")]


def functions(header):
    found = re.findall(r"^(?!typedef)(\w[\w *]*?)(wg_\w+)\(([^)]*)\);", header, re.M)
    return {name: (c_type(result), parameters(arguments)) for result, name, arguments in found}


def test_functions(header):
    assert functions(header) == _abi.SIGNATURES
    assert functions(header.replace("uint32_t label,", "uint8_t *label,")) != _abi.SIGNATURES
    result, arguments = re.search(r"typedef (\w+) \(\*wg_progress\)\((.*)\);", header).groups()
    assert ctypes.CFUNCTYPE(c_type(result), *parameters(arguments)) is _abi.Progress


def test_structures(header):
    structures = re.findall(r"typedef struct wg_(\w+) \{(.*?)\}", header, re.S)
    assert len(structures) == 12
    for name, body in structures:
        fields = [(re.search(r"(\w+)(\[\d+\])*$", field)[1], c_type(field)) for field in body.split(";")[:-1]]
        assert list(getattr(_abi, name.title().replace("_", ""))._fields_) == fields


def test_constants(header):
    defined = dict(re.findall(r"#define WG_(\w+) (\w+)", header.replace("UINT64_MAX", str(2**64 - 1))))
    ours = {name: value for name, value in vars(_abi).items() if isinstance(value, int)}
    for enum in (wheeler.Encoding, wheeler.Kind, wheeler.Layout, wheeler.Letters, wheeler.Stage):
        ours |= {f"{enum.__name__.upper()}_{member.name}": member for member in enum.__members__.values()}
    ours |= zip(
        ("VERSION_MAJOR", "VERSION_MINOR", "VERSION_PATCH"),
        map(int, _abi.lib.wg_version().split(b".")),
        strict=True,
    )
    assert ours | {"OK": 0} == {name: int(value) for name, value in defined.items() if "ERROR" not in name}

    renamed = {"NULL_ARGUMENT": "InvalidArgument", "IO": "File", "INTERNAL": ""}
    for name, value in re.findall(r"#define WG_ERROR_(\w+) (\d+)", header):
        expected = renamed.get(name, name.title().replace("_", "")) + "Error"
        assert type(_errors.error_for(int(value), "", 0)) is getattr(wheeler, expected)
