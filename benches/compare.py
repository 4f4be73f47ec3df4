"""Runs momex and its peers on the same work, checks that they agree, and prints a Markdown table."""

import argparse
import contextlib
import os
import platform
import re
import tempfile
from collections.abc import Iterator
from importlib.metadata import version
from pathlib import Path

from measure import Result
from rows import ROWS, Line
from workloads import ROOT

HEADER = "| Work | momex | Compared with | Ratio |"
PEERS = ["sympy", "python-flint", "mpmath", "soerp", "uncertainties", "numpy", "PyYAML"]


def cost(result: Result) -> str:
    seconds = result.seconds
    time = (
        f"{1e3 * seconds:.{int(seconds < 0.01)}f} ms"
        if seconds < 1
        else f"{seconds:.1f} s"
    )
    return f"{time}, {result.megabytes:,.0f} MB"


def cells(line: Line) -> list[str]:
    other = f"{line.other[0]}: {cost(line.other[1])}" if line.other else ""
    return [line.work, cost(line.ours), other, line.ratio]


def hardware() -> str:
    listing = Path("/proc/cpuinfo")
    model = (
        re.search(r"model name\s*: (.*)", listing.read_text())
        if listing.exists()
        else None
    )
    return f"one core of {model[1] if model else platform.processor()} ({platform.machine()})"


def table(names: list[str]) -> Iterator[str]:
    yield f"{HEADER}\n|---|---|---|---|"
    for name in names:
        for line in ROWS[name]():
            yield f"| {' | '.join(cells(line))} |"
    peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
    yield f"\nOn {hardware()}, with Python {platform.python_version()}, {peers}."


def main() -> None:
    parser = argparse.ArgumentParser("benches/run", description=__doc__)
    parser.add_argument(
        "rows",
        nargs="*",
        metavar="ROW",
        help=f"any of {', '.join(ROWS)} (default: all)",
    )
    parser.add_argument(
        "--write", action="store_true", help="put the table into docs/performance.md"
    )
    arguments = parser.parse_args()
    if arguments.write and arguments.rows:
        parser.error("--write measures every row")
    chosen = arguments.rows or list(ROWS)
    if unknown := [name for name in chosen if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}; the rows are {', '.join(ROWS)}")
    os.environ["MOMEX"] = str(Path(os.environ["MOMEX"]).resolve())
    # Most peers use one core, so everything does.
    for variable in ["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]:
        os.environ[variable] = "1"
    lines = []
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for line in table(chosen):
            print(line, flush=True)
            lines.append(line)
    if arguments.write:
        page = ROOT / "docs/performance.md"
        before, rest = page.read_text().split(HEADER, 1)
        page.write_text(before + "\n".join(lines) + "\n" + rest[rest.index("\n## ") :])


if __name__ == "__main__":
    main()
