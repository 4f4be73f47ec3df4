"""Times momex as a whole process, and a peer from within its own."""

import json
import math
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

# No further run starts once the earlier ones have taken this many seconds. Each entry gets as long,
# and so the same chance of a quiet moment.
PATIENCE = 8.0


@dataclass
class Result:
    seconds: float
    megabytes: float
    answer: Any


def fastest(run: Callable[[], float], first: float) -> float:
    times = [first]
    while sum(times) < PATIENCE:
        times.append(run())
    return min(times)


def timed(command: list[str], output: str) -> float:
    with open(output, "wb") as file:
        start = time.perf_counter()
        run = subprocess.run(command, stdout=file, stderr=subprocess.PIPE, check=False)
        seconds = time.perf_counter() - start
    if run.returncode != 0:
        sys.exit(f"{' '.join(command)} failed:\n{run.stderr.decode()}")
    return seconds


def with_memory(command: list[str], output: str = "output") -> tuple[float, float]:
    """By GNU time, since a child of this process would start with this process's peak."""
    gnu_time = (
        shutil.which("gtime")
        or shutil.which("time")
        or sys.exit("GNU time is needed: apt-get install time")
    )
    seconds = timed([gnu_time, "--format=%M", "--output=peak", *command], output)
    return seconds, int(Path("peak").read_text()) * 1024 / 1e6


def momex(*arguments: str, output: str = os.devnull, form: str = "json") -> Result:
    command = [os.environ["MOMEX"], *arguments, "--format", form]
    seconds, megabytes = with_memory(command, output)
    return Result(fastest(lambda: timed(command, output), seconds), megabytes, None)


def momex_json(*arguments: str) -> Result:
    result = momex(*arguments, output="output")
    result.answer = json.loads(Path("output").read_text())
    return result


def peer(name: str, *arguments: object) -> Result:
    """Each run has a new process, so that it finds nothing cached."""
    command = [
        sys.executable,
        "-B",
        str(Path(__file__).with_name("peers.py")),
        name,
        json.dumps(arguments),
    ]

    def report() -> dict[str, Any]:
        return json.loads(Path("output").read_text())

    first, megabytes = with_memory(command)
    times = [report()["seconds"]]

    def again() -> float:
        seconds = timed(command, "output")
        times.append(report()["seconds"])
        return seconds

    fastest(again, first)
    return Result(min(times), megabytes, report()["answer"])


def agree(
    what: str,
    ours: Iterable[float],
    theirs: Iterable[float],
    relative: float,
    absolute: float = 0,
) -> None:
    for first, second in zip(ours, theirs, strict=True):
        if not math.isclose(first, second, rel_tol=relative, abs_tol=absolute):
            sys.exit(
                f"The answers differ in {what}: momex gives {first}, and its peer {second}."
            )
