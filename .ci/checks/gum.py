#!/usr/bin/env python3
"""The GUM's result agrees with GTC's, for JCGM 100 H.1 and for random budgets and models.

GTC gives u and the effective degrees of freedom, and SciPy the coverage factor.
"""

import json
import math
import os
import random
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import GTC
from scipy import stats

CASES = 100
HALF_WIDTHS = {
    "rectangular": "uniform",
    "triangular": "triangular",
    "U-shaped": "arcsine",
}
HEADERS = [
    "Source,Value,Distribution,Divisor,Sensitivity,dof",
    "Component,Uncertainty (mg),Probability distribution,k,ci,Degrees of freedom",
]


@dataclass
class Case:
    text: str
    coverage: float
    # An uncertain number of GTC's.
    expected: Any


def end_gauge() -> Case:
    """GTC is given the measurement model, and so finds the budget's sensitivities itself."""
    standard = GTC.ureal(50000623, 75 / 3, 18)
    difference = (
        GTC.ureal(215, 13 / math.sqrt(5), 24)
        + GTC.ureal(0, 10 / 2.57, 5)
        + GTC.ureal(0, 20 / 3, 8)
    )
    expansion = GTC.ureal(11.5e-6, GTC.type_b.uniform(2e-6))
    temperature = GTC.ureal(-0.1, 0.41)
    in_expansion = GTC.ureal(0, GTC.type_b.uniform(1e-6), 50)
    in_temperature = GTC.ureal(0, GTC.type_b.uniform(0.05), 2)
    strain = in_expansion * temperature + expansion * in_temperature
    length = standard + difference - standard * strain
    return Case(Path("examples/end-gauge.csv").read_text(), 0.99, length)


def budget(draw: random.Random) -> Case:
    rows, total = [draw.choice(HEADERS)], 0
    for number in range(draw.randint(1, 12)):
        size = float(f"{10 ** draw.uniform(-4, 1):.3g}")
        sensitivity = draw.choice([1, -1, round(draw.uniform(0.01, 30), 2)])
        dof = draw.choice([math.inf, draw.randint(1, 60), round(draw.uniform(1, 9), 1)])
        shape = draw.choice(["normal", *HALF_WIDTHS])
        if shape == "normal":
            divisor, value = draw.choice([("", 1), ("2", 2), ("√5", math.sqrt(5))])
            standard = size / value
        else:
            standard = getattr(GTC.type_b, HALF_WIDTHS[shape])(size)
            divisor = draw.choice(["", f"sqrt({round((size / standard) ** 2)})"])
        rows.append(f"s{number},{size},{shape},{divisor},{sensitivity},{dof}")
        total += sensitivity * GTC.ureal(0, standard, dof)
    return Case("\n".join(rows), draw.choice([0.6827, 0.95, 0.9545, 0.99]), total)


def model(draw: random.Random) -> Case:
    readings = [
        [round(draw.gauss(5, 0.1), 4) for _ in range(draw.randint(2, 9))] for _ in "AB"
    ]
    half_width = round(draw.uniform(0.01, 0.1), 3)
    text = f"""A ~ observations({", ".join(map(str, readings[0]))})
        B ~ observations({", ".join(map(str, readings[1]))})
        C ~ uniform(centre=0.5, half_width={half_width})
        Y = A/B*cos(C) + log(A)"""
    a, b = map(GTC.type_a.estimate, readings)
    c = GTC.ureal(0.5, GTC.type_b.uniform(half_width))
    return Case(text, 0.95, a / b * GTC.cos(c) + GTC.log(a))


def faults(case: Case, tolerance: float) -> Iterator[str]:
    options = ["--coverage", str(case.coverage), "--trials", "0", "--format", "json"]
    command = [os.environ["MOMEX"], "propagate", "-", *options]
    run = subprocess.run(
        command, input=case.text, capture_output=True, text=True, check=False
    )
    if run.returncode != 0:
        yield f"{case.text}\n{run.stderr}"
        return
    ours = json.loads(run.stdout)["outputs"][0]["gum"]
    ours["dof"] = ours["dof"] or math.inf
    sd, dof = case.expected.u, case.expected.df
    k = stats.t.ppf((1 + case.coverage) / 2, dof)
    for key, value in {"sd": sd, "dof": dof, "k": k, "expanded": k * sd}.items():
        if not math.isclose(ours[key], value, rel_tol=tolerance):
            yield f"{case.text}\n{key} is {ours[key]}, not {value}"


def main() -> None:
    draw = random.Random(100)
    # The example's sensitivities are rounded to six digits.
    found = list(faults(end_gauge(), 1e-5))
    for make in [budget, model] * CASES:
        found += faults(make(draw), 1e-9)
    if found:
        sys.exit("\n\n".join(found))
    print(f"GTC agrees on JCGM 100 H.1, {CASES} budgets and {CASES} models.")


if __name__ == "__main__":
    main()
