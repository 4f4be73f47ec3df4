#!/usr/bin/env python3
"""Compares each family's density with SciPy's, so that a mistyped one cannot pass both routes of `verify`.

The parameters are those of SciPy's own tests, translated as the Python package does.
"""

import importlib
import json
import os
import re
import subprocess
import sys
import types
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy import integrate, stats
from scipy.stats._distr_params import distcont, distdiscrete

TOLERANCE = 1e-7
# A function of two bounded variables has a density for plots only, from a fixed rule across a step.
TOLERANCES = {"curvilinear_trapezoid": 1e-2}
PROBABILITIES = [0.013, 0.11, 0.32, 0.57, 0.81, 0.98]
# These have code for their moments, and no family: see reports/coverage.md.
UNCOVERED = {
    "irwinhall",
    "poisson_binom",
    "landau",
    "levy_stable",
    "studentized_range",
    "nchypergeom_wallenius",
}

# The table needs no compiled module, so the package itself is not imported.
sys.modules["momex"] = types.ModuleType("momex")
sys.modules["momex"].__path__ = ["python/momex"]
sys.modules["momex._expression"] = types.ModuleType("momex._expression")
vars(sys.modules["momex._expression"])["PI"] = np.pi
translation = importlib.import_module("momex._scipy")
Form = translation.Form


def cut(inner: str, **ends: float) -> Any:
    return Form("truncated", ends, inner=inner)


# Special cases that the package does not translate.
FORMS: dict[str, Callable[..., Any]] = {
    "kappa3": lambda a: Form("burr_iii", {"c": a, "d": 1 / a, "scale": a ** (1 / a)}),
    "pearson3": lambda s: Form(
        "gamma", {"shape": 4 / s**2, "scale": abs(s) / 2}, -2 / s, rises=s > 0
    ),
    "planck": lambda rate: Form("geometric_failures", {"p": -np.expm1(-rate)}),
    "rdist": lambda c: Form("beta", {"alpha": c / 2, "beta": c / 2}, -1, 2),
    "truncexpon": lambda b: cut("exponential(rate=1)", upper=b),
    "truncpareto": lambda b, c: cut(f"pareto(shape={b}, scale=1)", upper=c),
    "truncweibull_min": lambda c, a, b: cut(
        f"weibull(shape={c}, scale=1)", lower=a, upper=b
    ),
} | translation.FORMS


@dataclass
class Case:
    name: str
    distribution: str
    points: Any
    expected: Any


def of_scipy(name: str, shapes: tuple[float, ...]) -> Case:
    frozen, form = getattr(stats, name)(*shapes), FORMS[name](*shapes)
    given = [f"{key}={float(x)!r}" for key, x in form.parameters.items()]
    written = f"{form.family}({', '.join(filter(None, [form.inner, *given]))})"
    x = np.quantile(frozen.rvs(400, random_state=1), PROBABILITIES, method="nearest")
    height = frozen.pmf(x) if hasattr(frozen, "pmf") else frozen.pdf(x)
    points = (x - form.location) / form.scale * (1 if form.rises else -1)
    return Case(name, written, points, height * form.scale)


def others() -> list[Case]:
    """The families that SciPy lacks, from those that it has."""
    x = np.array([0.05, 0.3, 0.6, 0.95])
    half = stats.halfnorm.pdf

    def blurred(at: float) -> float:
        """A uniform density, averaged over its half-width."""
        return integrate.quad(lambda h: 0.5 / h, max(at, 0.5), 1.1)[0] / 0.6

    table = {
        "pert(lower=0, mode=0.5, upper=2)": stats.beta(2, 4, scale=2).pdf(x),
        "kumaraswamy(a=2.5, b=3)": stats.beta(1, 3).pdf(x**2.5) * 2.5 * x**1.5,
        "split_normal(mode=0.4, minus=1, plus=3)": np.where(
            x < 0.4, half(0.4 - x), half((x - 0.4) / 3)
        )
        / 4,
        "curvilinear_trapezoid(centre=0, half_width=0.8, inexactness=0.3)": np.array(
            [blurred(at) for at in x]
        ),
    }
    return [Case("", written, x, height) for written, height in table.items()]


def densities(cases: list[Case]) -> list[Any]:
    build = ["cargo", "build", "--quiet", "--locked", "--workspace", "--examples"]
    subprocess.run(build, check=True)
    program = Path(os.environ.get("CARGO_TARGET_DIR", "target"), "debug/examples")
    lines = [f"{c.distribution} | {' '.join(map(str, c.points))}\n" for c in cases]
    printed = subprocess.check_output(
        [program / "densities"], input="".join(lines), text=True
    )
    return [np.array(json.loads(line)) for line in printed.splitlines()]


def gaps(cases: list[Case]) -> list[str]:
    """Every family is compared, and the names that its file claims are those compared with it."""
    compared = {(case.distribution.split("(")[0], case.name) for case in cases}
    faults = []
    for file in sorted(Path("crates/catalogue/families").glob("*.mx")):
        lists = re.findall(r"^# SciPy: (.*)", file.read_text(), re.MULTILINE)
        claimed = {name for names in lists for name in names.split(", ")}
        found = {name for family, name in compared if family == file.stem}
        if claimed != found - {""}:
            faults.append(f"{file} names {claimed}, and was compared with {found}")
        elif not found:
            print(f"{file} has no counterpart in SciPy, and was not compared")
    for name, family in vars(stats).items():
        for base in (stats.rv_continuous, stats.rv_discrete):
            has_moments = isinstance(family, base) and any(
                getattr(type(family), method) is not getattr(base, method)
                for method in ("_stats", "_munp")
            )
            if has_moments and name not in UNCOVERED | {case.name for case in cases}:
                faults.append(f"scipy.stats.{name} was not compared")
    return faults


def main() -> int:
    # The first set of each is ordinary, and some of the others are on an edge.
    tested = dict(reversed([*distcont, *distdiscrete]))
    cases = [of_scipy(name, tested[name]) for name in sorted(FORMS)] + others()
    faults = gaps(cases)
    for case, found in zip(cases, densities(cases), strict=True):
        tolerance = TOLERANCES.get(case.distribution.split("(")[0], TOLERANCE)
        if not np.allclose(found, case.expected, rtol=tolerance, atol=0):
            faults.append(f"{case.distribution}: {found}, and SciPy {case.expected}")
    print("\n".join(faults) or f"{len(cases)} densities agree with SciPy's")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
