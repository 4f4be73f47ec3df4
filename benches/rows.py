"""Each piece of work: how it is run, how its answer is checked, and its goals."""

import math
import re
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import workloads
from measure import Result, agree, momex, momex_json, peer

MOMENTS = ["mean", "sd", "skewness", "kurtosis"]


@dataclass
class Line:
    work: str
    ours: Result
    # What it is compared with: a peer, or momex on less work.
    other: tuple[str, Result] | None
    ratio: str
    goal: str
    met: bool


def written(name: str, text: str) -> str:
    Path(name).write_text(text)
    return name


def expanded(text: str) -> Result:
    result = momex_json("propagate", written("model.mx", text), "--trials", "0")
    result.answer = result.answer["outputs"][0]
    return result


def faster(
    work: str, ours: Result, name: str, theirs: Result, factor: float, goal: str = ""
) -> Line:
    ratio = theirs.seconds / ours.seconds
    words = (
        f"{ratio:,.{int(ratio < 100)}f}× faster"
        if ratio >= 1
        else f"{1 / ratio:.1f}× slower"
    )
    return Line(
        work,
        ours,
        (name, theirs),
        words,
        goal or f"{factor:g}× faster",
        ratio >= factor,
    )


def growth(
    work: str, large: Result, name: str, small: Result, most: float, goal: str
) -> Line:
    time, memory = large.seconds / small.seconds, large.megabytes / small.megabytes
    words = f"{time:.1f}× the time, {memory:.1f}× the memory"
    return Line(work, large, (name, small), words, goal, max(time, memory) <= most)


def value_at(formula: str, m: Fraction, p: Fraction) -> Fraction:
    exact = re.sub(r"\d+", r"Fraction(\g<0>)", formula.replace("^", "**"))
    return eval(exact, {"Fraction": Fraction, "m": m, "p": p})


def triangle() -> Iterator[Line]:
    shows = "X ~ triangular(mode=0, minus=m, plus=p)\nindex n in 2..64\nshow central(X, n)\n"
    ours = momex_json("derive", written("triangle.mx", shows))
    formulas = [show["exact"] for show in ours.answer["results"]]
    work = "The asymmetric triangle's symbolic central moments, orders 2 to 64"
    for name, job, factor, goal in [
        ("SymPy's `ring`", "sympy_triangle", 6, ""),
        ("python-flint", "flint_triangle", 1 / 3, "At most 3× slower"),
    ]:
        theirs = peer(job, 64)
        point = Fraction(355, 113), Fraction(17, 29)
        if [value_at(text, *point) for text in formulas] != [
            value_at(text, *point) for text in theirs.answer
        ]:
            sys.exit(f"The triangle's moments differ from {name}'s.")
        yield faster(work, ours, name, theirs, factor, goal)
        work = "The same"


def square() -> Iterator[Line]:
    ours, theirs = expanded(workloads.squared_sum(160)), peer("soerp_square", 160)
    agree(
        "the moments of (ΣX)²",
        map(ours.answer["second_order"].get, MOMENTS),
        theirs.answer,
        1e-8,
    )
    yield faster(
        "Four moments of (ΣXᵢ)², 160 different gamma inputs", ours, "soerp", theirs, 100
    )


def dense() -> Iterator[Line]:
    small, large = (
        expanded(workloads.dense_quadratic(count)) for count in [1000, 2000]
    )
    # Each input is 2 + Z, where Z has variance 1, third cumulant 1 and fourth cumulant 3/2.
    b = 1 / (1 + np.subtract.outer(np.arange(2000), np.arange(2000)) ** 2)
    a, own = 4 * b.sum(1), b.diagonal()
    variance = a @ a + 2 * a @ own + 1.5 * own @ own + 2 * (b * b).sum()
    expected = [4 * b.sum() + own.sum(), math.sqrt(variance)]
    agree(
        "the dense quadratic",
        map(large.answer["second_order"].get, MOMENTS[:2]),
        expected,
        1e-11,
    )
    met = large.seconds < 10 and large.megabytes < 1000
    yield Line(
        "A dense quadratic in 2,000 inputs: 4 million terms",
        large,
        None,
        "",
        "Under 10 s and 1 GB",
        met,
    )
    yield growth("The same", large, "1,000 inputs", small, 8, "N³: at most 8×")


def long_sum() -> Iterator[Line]:
    ours, theirs = (
        expanded(workloads.long_sum(100_000)),
        peer("uncertainties_sum", 100_000),
    )
    agree(
        "the long sum",
        map(ours.answer["first_order"].get, MOMENTS[:2]),
        theirs.answer,
        1e-11,
    )
    work = "Σ (Xᵢ + cᵢXᵢ²), 100,000 different inputs"
    yield faster(work, ours, "uncertainties, first order only", theirs, 1, "Faster")
    larger = expanded(workloads.long_sum(400_000))
    yield growth(
        "The same, 400,000 inputs",
        larger,
        "100,000 inputs",
        ours,
        5,
        "Linear: 4×, within a quarter",
    )


def monte_carlo() -> Iterator[Line]:
    def run(trials: str) -> Result:
        result = momex_json(
            "propagate",
            str(workloads.ROOT / "examples/interpretation-1.csv"),
            "--trials",
            trials,
            "--threads",
            "1",
        )
        found = result.answer["outputs"][0]["monte_carlo"]
        result.answer = [*map(found.get, MOMENTS), found["median"], *found["interval"]]
        return result

    ours, longer, theirs = run("1e7"), run("1e9"), peer("numpy_monte_carlo", 10**7)
    for result in [ours, longer]:
        # About five standard errors of the difference.
        for place, tolerance in enumerate(
            [5e-4, 3e-4, 5e-3, 1.2e-2, 6e-4, 1.5e-3, 1e-3]
        ):
            agree(
                "Monte Carlo",
                [result.answer[place]],
                [theirs.answer[place]],
                0,
                tolerance,
            )
    line = faster(
        "Monte Carlo of the paper's first budget, 10⁷ trials", ours, "NumPy", theirs, 8
    )
    line.goal, line.met = (
        f"{line.goal}, under 100 MB",
        line.met and ours.megabytes < 100,
    )
    yield line
    yield Line(
        "The same, 10⁹ trials", longer, None, "", "Under 100 MB", longer.megabytes < 100
    )


def hepdata() -> Iterator[Line]:
    path = written("table.yaml", workloads.table(1000, 200))
    ours, theirs = momex_json("propagate", path), peer("pyyaml_table", path, True)
    outputs: list[dict[str, Any]] = ours.answer["outputs"]
    for key, values in zip(MOMENTS, theirs.answer):
        agree(
            f"a bin's {key}",
            [output["second_order"][key] for output in outputs],
            values,
            1e-10,
            1e-12,
        )
    agree(
        "the covariance",
        np.ravel(ours.answer["covariance"]),
        theirs.answer[-1],
        1e-10,
        1e-11,
    )
    if not all(output["density"] for output in outputs):
        sys.exit("A bin has no density.")
    work = (
        "A HEPData table, 1,000 bins × 200 sources: moments, densities and covariance"
    )
    yield faster(work, ours, "PyYAML and NumPy, no densities", theirs, 5)
    computing = peer("pyyaml_table", path, False)
    yield faster(
        "The same", ours, "NumPy alone, the file already read", computing, 0, "None"
    )
    # Its JSON would take 4 GB of disk, so both sizes are timed with theirs thrown away.
    smaller = momex("propagate", path)
    larger = momex("propagate", written("table.yaml", workloads.table(10_000, 200)))
    yield growth(
        "The same, 10,000 bins",
        larger,
        "1,000 bins",
        smaller,
        100,
        "As the covariance: at most 100×",
    )


def claims() -> Iterator[Line]:
    ours = momex_json("check", written("claims.mx", workloads.claims(1000)))
    if [claim["passed"] for claim in ours.answer["claims"]] != [True] * 1000:
        sys.exit("Not all of the 1,000 claims passed.")
    yield Line(
        "`momex check`, 1,000 textbook formulas and known mistakes",
        ours,
        None,
        "",
        "Under 2 s",
        ours.seconds < 2,
    )


def verify() -> Iterator[Line]:
    ours = momex("verify")
    yield Line(
        "`momex verify`",
        ours,
        None,
        "",
        "Under 2 s and 200 MB",
        ours.seconds < 2 and ours.megabytes < 200,
    )


ROWS: dict[str, Callable[[], Iterator[Line]]] = {
    "triangle": triangle,
    "square": square,
    "dense": dense,
    "sum": long_sum,
    "monte-carlo": monte_carlo,
    "hepdata": hepdata,
    "claims": claims,
    "verify": verify,
}
