"""`guard`, on textbook formulas and on slips that libraries have made in them."""

import math
from typing import Any

import momex
import numpy as np
import pytest
from scipy import special, stats

STUDENT = "student_t(dof, location, scale)"


def test_formulas_are_proved() -> None:
    findings = momex.guard(
        "gamma(shape, scale)",
        mean=lambda k, theta: k * theta,
        variance=lambda scale, shape: shape * scale**2,
        skewness=lambda shape, scale: 2 / np.sqrt(shape),
        strict=True,
    )
    assert [(f.verdict, f.numeric) for f in findings] == [("proved", "right")] * 3
    assert findings["variance"].points > 100
    assert list(findings.to_pandas().index) == ["mean", "variance", "skewness"]


def test_special_functions_and_rounded_constants_are_proved() -> None:
    for distribution, quantity, function in [
        ("weibull(shape, scale)", "mean", lambda k, s: s * special.gamma(1 + 1 / k)),
        ("gumbel(location, scale)", "variance", lambda m, s: np.pi**2 / 6 * s**2),
        ("gumbel(location, scale)", "mean", lambda m, s: m + np.euler_gamma * s),
        ("rayleigh(scale)", "variance", lambda s: (2 - np.pi / 2) * s**2),
        ("uniform(lower, upper)", "sd", lambda a, b: (b - a) / np.sqrt(12)),
        ("uniform(lower, upper)", "variance", lambda a, b: 1 / 12 * (b - a) ** 2),
    ]:
        functions: dict[str, Any] = {quantity: function}
        assert momex.guard(distribution, **functions)[0].verdict == "proved", (
            distribution
        )


def test_a_constant_that_cannot_be_read_is_not_refuted() -> None:
    skewness = 12 * np.sqrt(6) * special.zeta(3) / np.pi**3
    (finding,) = momex.guard("gumbel(location, scale)", skewness=lambda m, s: skewness)
    assert (finding.verdict, finding.symbolic) == ("right", "undecided")


def test_a_wrong_formula_raises_with_its_counterexample() -> None:
    with pytest.raises(
        AssertionError, match=r"(?s)refuted at rate = .*the sd, not the variance"
    ):
        momex.guard("exponential(rate)", variance=lambda rate: 1 / rate)


def test_symbols_find_what_numbers_cannot() -> None:
    (finding,) = momex.audit(
        "exponential(rate)",
        mean=lambda rate: 1 / rate * (1 + rate / (1 + rate) / 10**14),
    )
    assert (finding.verdict, finding.numeric, finding.passed) == (
        "wrong",
        "right",
        False,
    )


def test_a_function_that_cannot_take_symbols_says_so() -> None:
    (finding,) = momex.guard("gamma(shape, scale)", sd=lambda k, s: math.sqrt(k) * s)
    assert (finding.verdict, finding.symbolic) == ("right", "not_symbolic")
    assert "cannot take symbols" in repr(finding)
    assert momex.guard(
        "gamma(shape, scale)", mean=lambda k, s: stats.gamma.mean(k, scale=s)
    )
    with pytest.raises(AssertionError, match="wrong"):
        momex.guard("gamma(shape, scale)", sd=lambda k, s: math.sqrt(k * s))


def test_a_proved_formula_still_needs_its_condition() -> None:
    (finding,) = momex.audit(STUDENT, variance=lambda v, m, s: s**2 * v / (v - 2))
    assert (finding.symbolic, finding.verdict) == ("proved", "exists_wrongly")
    assert finding.worst.at["dof"] <= 2 and not finding
    assert momex.guard(
        STUDENT, variance=lambda v, m, s: s**2 * v / (v - 2) if v > 2 else None
    )


def test_each_branch_is_proved() -> None:
    def sd(v: Any, m: Any, s: Any) -> Any:
        if v <= 2:
            raise ValueError("there is no sd")
        if v < 1 or s < 0:
            return 0
        return s * np.sqrt(3) if v == 3 else s * np.sqrt(v / (v - 2))

    findings = momex.guard(
        STUDENT,
        sd=sd,
        mean=lambda v, m, s: np.where(~np.less_equal(v, 1), m, np.nan),
    )
    assert [f.verdict for f in findings] == ["proved"] * 2
    assert "3 branches" in findings["sd"].reason


def test_a_branch_that_no_vector_takes_is_judged_too() -> None:
    def mean(rate: Any) -> Any:
        return rate if 1.2345 < rate < 1.2346 else 1 / rate

    (finding,) = momex.audit("exponential(rate)", mean=mean)
    assert (finding.verdict, finding.numeric) == ("wrong", "right")
    (finding,) = momex.audit(
        "exponential(rate)", mean=lambda r: None if r == 1.2345 else 1 / r
    )
    assert (finding.verdict, finding.symbolic) == ("right", "undecided")


def test_a_loop_on_a_symbol_ends() -> None:
    def mean(trials: Any, p: Any) -> Any:
        total, done = 0, 0
        while done < trials:
            total, done = total + p, done + 1
        return total

    (finding,) = momex.guard("binomial(trials, p); assume trials < 100", mean=mean)
    assert finding.symbolic == "not_symbolic" and "too many branches" in finding.reason


def test_a_density_of_ones_own() -> None:
    power = "density(x: [0, 1] => x^(a - 1)); assume a > 0"
    assert momex.guard(power, mean=lambda a: a / (a + 1))[0].verdict == "proved"


def test_lost_digits_fail_only_if_strict() -> None:
    def variance(a: Any, b: Any) -> Any:
        return (a * a + a * b + b * b) / 3 - ((a + b) / 2) ** 2

    (finding,) = momex.guard("uniform(lower, upper)", variance=variance)
    assert (finding.verdict, finding.numeric) == ("proved", "loses_digits")
    with pytest.raises(AssertionError, match="variance: loses_digits"):
        momex.guard("uniform(lower, upper)", variance=variance, strict=True)


def test_a_separate_path_for_symbols_decides_nothing() -> None:
    def mean(on_numbers: int, on_symbols: int) -> Any:
        return lambda r: (on_numbers if isinstance(r, float) else on_symbols) / r

    assert momex.audit("exponential(rate)", mean=mean(2, 1))[0].verdict == "wrong"
    assert momex.audit("exponential(rate)", mean=mean(1, 2))[0].verdict == "right"


@pytest.mark.parametrize(
    ("distribution", "functions", "words"),
    [
        ("gamma", {}, "no function"),
        ("gamma", {"varience": abs}, "mean, variance"),
        ("gamma", {"mean": 1}, "not a function"),
        ("gamma", {"mean": lambda k: k}, "lambda shape, scale"),
        ("gamma", {"mean": lambda scale, k: k}, "lambda shape, scale"),
        ("gamma", {"mean": lambda k, s: (k, s)}, "return one number"),
        ("gama", {"mean": abs}, "gama"),
    ],
)
def test_bad_input_is_no_failed_assertion(
    distribution: str, functions: Any, words: str
) -> None:
    with pytest.raises(momex.Error, match=words):
        momex.guard(distribution, **functions)
