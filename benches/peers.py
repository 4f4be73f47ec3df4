"""The same work by other tools. `peers.py NAME ARGUMENTS` prints its time and its answer as JSON.

Each peer imports what it needs and gives back the work to be timed. Turning the result into an
answer is not timed.
"""

import json
import math
import sys
import time
from collections.abc import Callable
from typing import Any

import workloads

Job = tuple[Callable[[], Any], Callable[[Any], Any]]


def triangle_moments(m: Any, p: Any, order: int) -> list[str]:
    """As momex does it: a sum over the knots, where the density's slope jumps."""
    mean, moments = (p - m) / 3, []
    knots = [-m - mean, -mean, p - mean]
    terms = [weight * knot**3 for weight, knot in zip([p, -m - p, m], knots)]
    for n in range(2, order + 1):
        terms = [term * knot for term, knot in zip(terms, knots)]
        total = terms[0] + terms[1] + terms[2]
        moments.append(str(2 * total / (m * p * (m + p)) / ((n + 1) * (n + 2))))
    return moments


def sympy_triangle(order: int) -> Job:
    import sympy

    _, m, p = sympy.ring("m,p", sympy.QQ)
    return lambda: triangle_moments(m, p, order), list


def flint_triangle(order: int) -> Job:
    import flint

    m, p = flint.fmpq_mpoly_ctx.get(("m", "p")).gens()
    return lambda: triangle_moments(m, p, order), list


def soerp_square(count: int) -> Job:
    import soerp

    # soerp would take far longer to integrate these than to propagate them.
    moments = [
        workloads.gamma_moments(*parameters) for parameters in workloads.gammas(count)
    ]

    def work() -> list[float]:
        inputs = [soerp.uv(each) for each in moments]
        return (sum(inputs[1:], inputs[0]) ** 2).moments()

    return work, lambda moments: [
        moments[0],
        math.sqrt(moments[1]),
        moments[2],
        moments[3],
    ]


def uncertainties_sum(count: int) -> Job:
    from uncertainties import ufloat

    terms = workloads.terms(count)

    def work() -> list[float]:
        inputs = [(ufloat(mean, sd), c) for mean, sd, c in terms]
        total = sum((x + c * x**2 for x, c in inputs), ufloat(0, 1) * 0)
        return [total.nominal_value, total.std_dev]

    return work, list


def numpy_monte_carlo(trials: int) -> Job:
    """The paper's first budget."""
    import numpy as np

    def work() -> list[float]:
        draw = np.random.default_rng(1)
        y = draw.normal(1, 0.05, trials)
        sources = [
            (draw.standard_normal(trials), 0.060, -0.090),
            (draw.triangular(-math.sqrt(6), 0, math.sqrt(6), trials), 0.098, -0.147),
            (draw.uniform(-math.sqrt(3), math.sqrt(3), trials), 0.104, -0.156),
        ]
        for z, up, down in sources:
            y += z * ((up - down) / 2 + (up + down) / 2 * z)
        mean = y.mean()
        y -= mean
        square = y * y
        variance, third, fourth = (
            square.mean(),
            square @ y / trials,
            square @ square / trials,
        )
        quantiles = mean + np.quantile(y, [0.5, 0.025, 0.975], overwrite_input=True)
        return [
            mean,
            math.sqrt(variance),
            third / variance**1.5,
            fourth / variance**2,
            *quantiles,
        ]

    return work, list


def pyyaml_table(path: str, times_reading: bool) -> Job:
    import numpy as np
    import yaml

    def shifts(error: dict[str, Any]) -> tuple[float, float]:
        if "symerror" in error:
            return error["symerror"], -error["symerror"]
        return error["asymerror"]["plus"], error["asymerror"]["minus"]

    def read() -> Any:
        with open(path, "rb") as file:
            return yaml.load(file, yaml.CSafeLoader)["dependent_variables"][0]["values"]

    already_read = None if times_reading else read()

    def work() -> list[Any]:
        points = already_read or read()
        up, down = np.array(
            [[shifts(error) for error in point["errors"]] for point in points]
        ).transpose(2, 0, 1)
        a, b = (up - down) / 2, (up + down) / 2
        shared = np.array([error["label"] != "stat" for error in points[0]["errors"]])
        variance = (a**2 + 2 * b**2).sum(1)
        covariance = a[:, shared] @ a[:, shared].T + 2 * b[:, shared] @ b[:, shared].T
        np.fill_diagonal(covariance, variance)
        return [
            np.array([point["value"] for point in points]) + b.sum(1),
            np.sqrt(variance),
            (6 * a**2 * b + 8 * b**3).sum(1) / variance**1.5,
            3 + (48 * a**2 * b**2 + 48 * b**4).sum(1) / variance**2,
            covariance.ravel(),
        ]

    return work, lambda arrays: [array.tolist() for array in arrays]


if __name__ == "__main__":
    job, answer = globals()[sys.argv[1]](*json.loads(sys.argv[2]))
    start = time.perf_counter()
    result = job()
    print(
        json.dumps({"seconds": time.perf_counter() - start, "answer": answer(result)})
    )
