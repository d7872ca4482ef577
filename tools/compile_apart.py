"""Checks that each source file of a Clang build compiles alone: compile_apart.py FOLDER

Most of that time goes to a few large headers. So each file gets those that it includes anyway as a
precompiled header, which hides no missing #include.
"""

import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

USUAL = ("array", "cmath", "optional", "string", "vector")
HEADER_SETS = [
    (*USUAL, "nlohmann/json.hpp"),
    (*USUAL, "Eigen/Core"),
    (*USUAL, "filesystem", "chrono"),
    (*USUAL, "functional"),
    USUAL,
]
Flags = tuple[str, ...]


def flags_by_file(folder: Path) -> dict[str, Flags]:
    """The compiler and its flags. Vector kernels are left out, since no build joins them."""
    found = {}
    for entry in json.loads((folder / "compile_commands.json").read_text()):
        if not entry["file"].startswith(str(folder)) and not entry["file"].endswith(".simd.cpp"):
            words = shlex.split(entry["command"])
            found[entry["file"]] = tuple(words[: words.index("-o")])
    return found


def large_headers(file: str, flags: Flags) -> tuple[str, ...]:
    included = subprocess.run([*flags, "-M", file], stdout=subprocess.PIPE, text=True).stdout
    fitting = (names for names in HEADER_SETS if all(f"/{name} " in included for name in names))
    return next(fitting, ())


def check_group(header: Path, flags: Flags, names: tuple[str, ...], files: list[str]) -> bool:
    if names and len(files) > 2:
        header.write_text("".join(f"#include <{name}>\n" for name in names))
        compiled = f"{header}.pch"
        precompile = ["-fpch-instantiate-templates", "-x", "c++-header", str(header)]
        subprocess.run([*flags, *precompile, "-o", compiled], check=True)
        flags = (*flags, "-include-pch", compiled)
    return subprocess.run([*flags, "-fsyntax-only", *files]).returncode == 0


def main() -> None:
    folder = Path(sys.argv[1]).resolve()
    files = flags_by_file(folder)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        groups: dict[tuple[Flags, tuple[str, ...]], list[str]] = {}
        for file, names in zip(files, pool.map(large_headers, files, files.values()), strict=True):
            groups.setdefault((files[file], names), []).append(file)
        largest_first = sorted(groups.items(), key=lambda group: -len(group[1]))
        checks = [
            pool.submit(check_group, folder / f"large{i}.hpp", flags, names, members)
            for i, ((flags, names), members) in enumerate(largest_first)
        ]
    sys.exit(0 if all(check.result() for check in checks) else 1)


if __name__ == "__main__":
    main()
