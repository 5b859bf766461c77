"""Hatch's build hook: compiles the shared library and the command, and puts them inside the wheel.

`make wheel` brings its own, and names their folder in WHEELER_PREBUILT.
"""

import os
import shutil
import subprocess
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CargoHook(BuildHookInterface):  # type: ignore[type-arg]
    def compile(self) -> Path:
        if shutil.which("cargo") is None:
            raise RuntimeError("building wheeler needs Rust's cargo on the PATH: see https://rustup.rs")
        target = Path(self.root, os.environ.get("CARGO_TARGET_DIR", "target"))
        command = ["cargo", "build", "--release", "--locked", "--target-dir", str(target)]
        subprocess.run(command, cwd=self.root, check=True)
        return target / "release"

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        folder = Path(os.environ.get("WHEELER_PREBUILT") or self.compile())
        library = folder / "libwheeler.so"
        build_data["shared_scripts"][str(folder / "wheeler")] = "wheeler"
        if version == "editable":
            shutil.copy(library, Path(self.root, "python", "wheeler", "libwheeler.so.1"))
        else:
            build_data["force_include"][str(library)] = "wheeler/libwheeler.so.1"
        # ctypes does not depend on Python's own ABI, so one wheel serves every Python 3.
        build_data["pure_python"] = False
        build_data["tag"] = "py3-none-" + sysconfig.get_platform().replace("-", "_").replace(".", "_")
