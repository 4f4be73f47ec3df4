"""Runs momex and its peers on the same work, checks that they agree, and prints a Markdown table."""

import argparse
import contextlib
import os
import platform
import re
import tempfile
from importlib.metadata import version
from pathlib import Path

from measure import Result
from rows import ROWS, Line

PEERS = ["sympy", "python-flint", "soerp", "uncertainties", "numpy", "PyYAML"]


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
    return [
        line.work,
        cost(line.ours),
        other,
        line.ratio,
        line.goal,
        "yes" if line.met else "**no**",
    ]


def hardware() -> str:
    listing = Path("/proc/cpuinfo")
    model = (
        re.search(r"model name\s*: (.*)", listing.read_text())
        if listing.exists()
        else None
    )
    return f"one core of {model[1] if model else platform.processor()} ({platform.machine()})"


def main() -> None:
    parser = argparse.ArgumentParser("benches/run", description=__doc__)
    parser.add_argument(
        "rows",
        nargs="*",
        metavar="ROW",
        help=f"any of {', '.join(ROWS)} (default: all)",
    )
    chosen = parser.parse_args().rows or list(ROWS)
    if unknown := [name for name in chosen if name not in ROWS]:
        parser.error(f"there is no row {unknown[0]}; the rows are {', '.join(ROWS)}")
    os.environ["MOMEX"] = str(Path(os.environ["MOMEX"]).resolve())
    # Most peers use one core, so everything does.
    for variable in ["RAYON_NUM_THREADS", "OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"]:
        os.environ[variable] = "1"
    print(
        "| Work | momex | Compared with | Ratio | Goal | Met |\n|---|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        for name in chosen:
            for line in ROWS[name]():
                print(f"| {' | '.join(cells(line))} |", flush=True)
    peers = ", ".join(f"{name} {version(name)}" for name in PEERS)
    print(f"\nOn {hardware()}, with Python {platform.python_version()}, {peers}.")


if __name__ == "__main__":
    main()
