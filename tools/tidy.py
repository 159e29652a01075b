"""Runs clang-tidy on every C and C++ source, a folder at a time where the build joins them."""

import argparse
import json
import re
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FOLDERS = [
    "framework",
    "dsl",
    "plugins",
    "run",
    "api",
    "cli",
    "python",
    "tests",
    "bench",
    "examples",
]
INCLUDES = [ROOT, ROOT / "framework/include", ROOT / "dsl/include"]


def members(unit: Path) -> list[Path]:
    """The sources of a translation unit; CMake's joined ones end in .cxx."""
    if unit.suffix != ".cxx":
        return [unit]
    return [Path(name).resolve() for name in re.findall(r'#include "(.+)"', unit.read_text())]


def units_for(paths: list[Path], build: Path) -> list[Path]:
    """The units that hold the sources below `paths`, then the sources that no target compiles."""
    files = {file.resolve() for path in paths for file in [path, *path.rglob("*")]}
    sources = {file for file in files if file.suffix in (".c", ".cpp")}
    commands = json.loads((build / "compile_commands.json").read_text())
    compiled = {Path(command["file"]).resolve() for command in commands}
    units = [unit for unit in compiled if sources.intersection(members(unit))]
    units.sort(key=lambda unit: -sum(file.stat().st_size for file in members(unit)))
    return units + sorted(sources.difference(*map(members, units)))


def passes(unit: Path, build: Path) -> bool:
    # The compiler's own warnings are for g++ to give.
    flags = [f"--extra-arg={flag}" for flag in ["-w", *(f"-I{path}" for path in INCLUDES)]]
    command = ["clang-tidy-19", "--quiet", f"--config-file={ROOT}/.clang-tidy", f"-p={build}"]
    start = time.monotonic()
    done = subprocess.run([*command, *flags, unit], capture_output=True, text=True, check=False)
    first = members(unit)[0].relative_to(ROOT)
    name = f"{first.parent}/" if unit.suffix == ".cxx" else first
    findings = done.stdout + done.stderr if done.returncode else ""
    print(f"{findings}{time.monotonic() - start:4.0f} s  {name}", flush=True)
    return done.returncode == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="a configured build folder")
    parser.add_argument("paths", type=Path, nargs="*", default=[ROOT / name for name in FOLDERS])
    parser.add_argument("--jobs", type=int, default=1)
    args = parser.parse_args()
    units = units_for(args.paths, args.build)
    if not units:
        parser.error("there is no source to check")
    with ThreadPoolExecutor(args.jobs) as pool:
        results = list(pool.map(partial(passes, build=args.build), units))
    sys.exit(0 if all(results) else 1)


if __name__ == "__main__":
    main()
