"""Arrays as parameters. Expected values are closed forms, or each row as a model by itself,
whose moments come from the exact engine and whose cumulants come from other code."""

from collections.abc import Callable
from typing import Any

import momex
import numpy as np
import pandas as pd
import pytest
from momex import normal, propagate, uniform

pytestmark = pytest.mark.filterwarnings("ignore::momex.ResultWarning")
MOMENTS = ("mean", "sd", "skewness", "kurtosis")


def test_a_million_rows() -> None:
    m = np.linspace(1, 5, 1_000_000)
    rows = propagate(normal(mean=m, sd=0.1) ** 2)
    # A scaled noncentral chi-squared with one degree of freedom.
    shift = (m / 0.1) ** 2
    np.testing.assert_allclose(rows.mean, m**2 + 0.01, rtol=1e-14)
    np.testing.assert_allclose(rows.sd, 0.01 * np.sqrt(2 + 4 * shift), rtol=1e-14)
    np.testing.assert_allclose(
        rows.skewness, 8**0.5 * (1 + 3 * shift) / (1 + 2 * shift) ** 1.5, rtol=1e-13
    )
    np.testing.assert_allclose(
        rows.kurtosis, 3 + 12 * (1 + 4 * shift) / (1 + 2 * shift) ** 2, rtol=1e-14
    )
    assert rows.verdict == "exact" and not rows.warnings


def correlated(a: Any, family: Callable[..., momex.Expression]) -> momex.Expression:
    x, y = family(mean=a, sd=0.1), family(mean=2, sd=a / 10)
    momex.correlate(x, y, 0.6)
    return x / y if family is normal else x + y


MODELS: dict[str, Callable[[Any], Any]] = {
    "product": lambda a: (
        normal(mean=a, sd=0.1) * np.cos(uniform(centre=a - 1, half_width=0.2))
    ),
    "constants": lambda a: a * normal(mean=1, sd=0.1) ** a + 1 / a,
    "skewed": lambda a: (
        momex.gamma(shape=a, scale=0.1)
        * momex.triangular(mode=3, minus=a, plus=1) ** 2
        / momex.beta(alpha=a, beta=3)
    ),
    "many inputs": lambda a: sum(momex.exponential(rate=a + i) for i in range(7)) ** 2,
    "jointly normal": lambda a: correlated(a, normal),
    "correlated": lambda a: correlated(a, uniform),
    "heavy tails": lambda a: momex.student_t(dof=a, location=1, scale=0.1) ** 2,
    "fixed heavy tails": lambda a: momex.student_t(dof=3, location=a, scale=a),
    "cancelling": lambda a: (momex.lognormal(log_mean=0, log_sd=10.0**-a) - 1) ** 2,
    "far ends": lambda a: (uniform(lower=2.0**40, upper=2.0**40 + a) - 2**40) ** 2,
    "asymmetric": lambda a: 2 * momex.asymmetric(value=a, plus=1, minus=a),
    "coverage": lambda a: normal(lower=0, upper=a, coverage=0.95) ** 2,
    "weibull": lambda a: momex.weibull(shape=a, scale=2) ** 2,
    "counts": lambda a: (
        np.sqrt(momex.poisson(mean=10 * a)) * momex.binomial(trials=4 * a, p=0.3)
    ),
    "two forms": lambda a: momex.generalised_extreme_value(
        location=0, scale=1, shape=(a - 2) / 32
    ),
    "functions": lambda a: (
        np.tan(x := normal(mean=a / 10, sd=0.01))
        * np.arctan(y := uniform(lower=a, upper=2 * a))
        + np.log10(x * y) * np.sqrt(x + y)
        - np.sin(y) * np.exp(x) ** -2
    ),
    "lost in doubles": lambda a: (
        np.expm1(normal(mean=a * 1e-9, sd=1e-11)) - np.log1p(a * 1e-10)
    ),
    "tiny": lambda a: normal(mean=a * 1e-145, sd=1e-146) ** 2 * 1e290,
    "special": lambda a: momex.functions.lgamma(normal(mean=a, sd=0.01)),
}


@pytest.mark.parametrize("name", MODELS)
def test_each_row_is_as_a_model_by_itself(name: str) -> None:
    values = np.array([2.5, 0.75, 1, 2, 4, 4.25, 8, 9.5])
    rows = propagate(MODELS[name](values), trials=0)
    for row, value in enumerate(values):
        alone = propagate(MODELS[name](value), trials=0).second_order
        expected = np.array([getattr(alone, key) for key in MOMENTS], float)
        found = [getattr(rows, key)[row] for key in MOMENTS]
        np.testing.assert_allclose(
            found[:2], expected[:2], rtol=1e-11, err_msg=f"at {value}"
        )
        np.testing.assert_allclose(
            found[2:], expected[2:], rtol=1e-11, atol=1e-12, err_msg=f"at {value}"
        )
    assert bool(rows.warnings) == bool(np.isnan(rows.kurtosis).any())


def test_many_different_shapes() -> None:
    shape = np.linspace(0.5, 50, 20_000)
    rows = propagate(momex.gamma(shape=shape, scale=2))
    np.testing.assert_allclose(rows.skewness, 2 / np.sqrt(shape), rtol=1e-13)
    np.testing.assert_array_equal(
        rows.sd, propagate(momex.gamma(shape=shape, scale=2), threads=3).sd
    )


def test_series_keep_their_index() -> None:
    frame = pd.DataFrame({"x": [1, 2], "u": [0.1, 0.2]}, index=["a", "b"])
    x = normal(mean=frame.x, sd=frame.u)
    frame.loc["a", "x"] = 10
    table = propagate({"twice": 2 * x, "scaled": frame.x * x}).to_pandas()
    assert table.loc["a", ("twice", "mean")] == 2
    assert table["scaled"]["sd"].to_dict() == pytest.approx({"a": 1, "b": 0.4})


def test_arrays_broadcast() -> None:
    rows = propagate(np.array([[1], [10]]) * normal(mean=[1, 2, 3], sd=1))
    assert rows.mean.tolist() == [[1, 2, 3], [10, 20, 30]]
    assert rows.to_pandas().loc[(1, 2), "mean"] == 30 and "6 rows" in repr(rows)


def test_an_undefined_row_is_warned_of() -> None:
    with pytest.warns(
        momex.ResultWarning, match=r"row 1 and 1 more: .*`log\(X1\)` is undefined"
    ):
        rows = propagate(np.log(normal(mean=[100, -1, 0], sd=0.1)))
    assert np.isnan(rows.mean).tolist() == [False, True, True]


def test_monte_carlo_checks_the_most_curved_row() -> None:
    assert propagate(np.exp(normal(mean=0, sd=[0.01, 0.02]))).verdict == "confirmed"
    with pytest.warns(
        momex.ResultWarning, match="row 1: second order is not good enough"
    ):
        rows = propagate(np.exp(normal(mean=0, sd=[0.01, 1, 0.02])))
    assert rows.verdict == "contradicted"


@pytest.mark.parametrize(
    ("model", "words"),
    [
        (
            lambda: normal(mean=0, sd=np.r_[np.ones(5000), -1, -2]),
            "in row 5000, column1 = -1.0: ",
        ),
        (lambda: normal(mean=0, sd=[0, 1]), "in row 0"),
        (lambda: momex.binomial(trials=[2, 2.5], p=0.5), "in row 1"),
        (lambda: momex.triangular(lower=0, mode=[1, 3], upper=2), "in row 1"),
        (lambda: momex.asymmetric(value=0, plus=1, minus=[1, -1]), "in row 1"),
        (
            lambda: normal(mean=pd.Series([1, None], ["a", "b"], "Float64"), sd=1),
            "row 1 (index 'b')",
        ),
        (lambda: normal(mean=np.ma.array([1, 2], mask=[0, 1]), sd=1), "missing"),
        (lambda: normal(mean=["1", "2"], sd=1), "not of numbers"),
        (lambda: normal(mean=[], sd=1), "no rows"),
        (lambda: normal(mean=[1, 2], sd=[1, 2, 3]), "(2,), (3,)"),
        (
            lambda: normal(mean=pd.Series([1, 2]), sd=pd.Series([1, 2], [1, 0])),
            "different indexes",
        ),
    ],
)
def test_bad_rows_are_named(model: Any, words: str) -> None:
    with pytest.raises(momex.Error) as raised:
        propagate(model())
    assert words in str(raised.value)
