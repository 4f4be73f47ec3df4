"""Models in ordinary Python. Expected values are closed forms, or NumPy's own arithmetic."""

import copy
import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import momex
import numpy as np
import pytest
from conftest import ROOT
from momex import normal, propagate
from scipy import special

pytestmark = pytest.mark.filterwarnings("ignore::momex.ResultWarning")


def test_a_model_is_the_same_as_its_file() -> None:
    v = normal(mean=4.999, sd=0.0032, name="V")
    i = normal(mean=0.019661, sd=9.5e-6, name="I")
    phi = normal(mean=1.04446, sd=0.00075, name="phi")
    momex.correlate(v, i, -0.36)
    momex.correlate(phi, v, 0.1)
    momex.correlate(v, phi, 0.86)
    momex.correlate(i, phi, -0.65)
    result = propagate({"R": v / i * np.cos(phi), "X": v / i * np.sin(phi), "Z": v / i})
    expected = propagate(ROOT / "examples/impedance.mx")
    assert result.outputs == expected.outputs
    assert (result.covariance == expected.covariance).all()


def test_shared_inputs_are_tracked() -> None:
    x, y = normal(mean=1, sd=3), normal(mean=1, sd=3)
    result = propagate([x - x, x - y, x + copy.deepcopy(x), 5], trials=0)
    assert [output.sd for output in result] == pytest.approx([0, 3 * 2**0.5, 6, 0])
    assert result.covariance[1, 2] == pytest.approx(18)


def test_a_correlation_needs_both_inputs_in_the_model() -> None:
    x, y, z = (normal(mean=0, sd=1) for _ in range(3))
    momex.correlate(x, y, 0.5)
    momex.correlate(y, z, 0.5)
    sds = [propagate(model, trials=0).sd for model in (x + y, x + z)]
    assert sds == pytest.approx([3**0.5, 2**0.5])


def test_random_formulas_keep_pythons_precedence() -> None:
    generator = random.Random(1)
    operations = [
        operator.add,
        operator.sub,
        operator.mul,
        operator.truediv,
        lambda a, _: -a,
        lambda a, _: a**2,
        lambda a, _: a**-1,
        lambda a, b: abs(a) ** np.tanh(b),
    ]
    pairs: list[tuple[Any, float]] = [
        (normal(mean=m, sd=0.01), m) for m in (1.3, -0.7, 2.9)
    ]
    while len(pairs) < 300:
        (a, x), (b, y) = (
            generator.choice(pairs),
            generator.choice([*pairs, (-1.5, -1.5), (Fraction(2, 3), 2 / 3)]),
        )
        operation = generator.choice(operations)
        if generator.random() < 0.3 and operation in operations[:4]:
            a, x, b, y = b, y, a, x
        if isinstance(b, Fraction) and operation is operations[-1]:
            continue
        if 0.05 < abs(value := operation(x, y)) < 50:
            pairs.append((operation(a, b), value))
    expected = pytest.approx([value for _, value in pairs], rel=1e-9)
    assert [y.nominal for y in propagate([p[0] for p in pairs], trials=0)] == expected
    # By itself, a formula shares fewer of its parts.
    assert [propagate(p[0], trials=0).nominal for p in pairs] == expected


def either_side(function: Any, x: Any) -> Any:
    return function(0.9, x) + 2 * function(x, 0.2)


UNARY = "sqrt exp log log10 log2 log1p expm1 sin cos tan arcsin arccos arctan sinh cosh tanh arcsinh arctanh abs fabs negative positive square reciprocal cbrt exp2 deg2rad radians rad2deg degrees"
SPECIAL = "gamma gammaln loggamma digamma erf erfc ndtr expit logit rgamma exp10 exp1 i0 i1 k0 k1"
FUNCTIONS = {
    **{name: getattr(np, name) for name in UNARY.split()},
    **{name: getattr(special, name) for name in SPECIAL.split()},
    **{
        name: partial(either_side, getattr(np, name))
        for name in (
            "add",
            "subtract",
            "multiply",
            "divide",
            "power",
            "float_power",
            "arctan2",
            "hypot",
            "minimum",
            "maximum",
        )
    },
    **{
        name: partial(getattr(special, name), 2.5)
        for name in (
            "beta",
            "betaln",
            "binom",
            "gammainc",
            "gammaincc",
            "iv",
            "kv",
            "poch",
        )
    },
    "negative cbrt": lambda x: np.cbrt(-x),
    "arccosh": lambda x: np.arccosh(1 + x),
    "zeta": lambda x: special.zeta(2.5, x),
    "clip": lambda x: np.clip(x, 0, 1) + np.clip(x, 0.5, None),
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_numpys_and_scipys_functions(name: str) -> None:
    function, at, step = FUNCTIONS[name], 0.4, 1e-6
    y = propagate(function(normal(mean=at, sd=0.01)), trials=0)
    slope = (function(at + step) - function(at - step)) / (2 * step)
    assert y.nominal == pytest.approx(function(at), rel=1e-13)
    assert y.first_order.sd == pytest.approx(0.01 * abs(slope), rel=1e-7)


def test_functions_that_are_not_ufuncs() -> None:
    y = propagate(momex.functions.polygamma(1, normal(mean=1, sd=0.01)), trials=0)
    assert y.nominal == pytest.approx(math.pi**2 / 6, rel=1e-15)


def test_arrays_of_variables_share_inputs() -> None:
    inputs = np.array([normal(mean=m, sd=1) for m in (0, 0, 0)])
    assert propagate(np.mean(inputs), trials=0).sd == pytest.approx(3**-0.5)
    linear = propagate(np.dot([1, 2, 2], np.sin(inputs / 1000)), trials=0)
    assert linear.sd == pytest.approx(0.003)
    shifted = propagate(inputs - inputs[0], trials=0)
    assert shifted.covariance[1, 2] == pytest.approx(1)
    assert propagate(inputs[0] - inputs, trials=0)[0].sd == 0


def test_numbers_of_every_kind_are_exact() -> None:
    x = normal(mean=0, sd=1)
    y = x + 0.1 + Decimal("0.2") - Fraction(3, 10) + np.int8(1) - np.float32(1)
    assert propagate(y, trials=0).mean == 0


def test_measured_inputs() -> None:
    readings = [10.1, 10.3, 9.9, 10.2, 10.0, 10.1]
    y = propagate(momex.observations(np.array(readings)), trials=0)
    assert (y.gum.sd, y.gum.dof) == pytest.approx(
        (np.std(readings, ddof=1) / 6**0.5, 5)
    )
    assert propagate(momex.asymmetric(value=5, plus=1, minus=2), trials=0).mean == 4.5
    assert propagate(momex.variable("density(x: [0, 1] => x^2)")).mean == 0.75


def test_any_label_serves_as_a_name() -> None:
    names = ["gauge block", "pi", "x", "x", "X1", None, "2σ²", "<b>", "part1", "sum"]
    total = sum(normal(mean=1, sd=1, name=name) for name in names)
    result = propagate({"a <i>": total, "x": 2 * total}, trials=0)
    assert [(y.name, y.mean) for y in result] == [("a <i>", 10), ("x", 20)]
    assert len({part.source for part in result[0].contributions}) == 10
    assert "<i>" not in result._repr_html_()


def test_a_long_sum_built_in_a_loop() -> None:
    count, total = 100_000, normal(mean=0, sd=1)
    for term in range(1, count):
        x = normal(mean=term, sd=1)
        total = total + x if term % 2 else x + total
    y = propagate(total, trials=0)
    assert (y.mean, y.sd) == pytest.approx((count * (count - 1) / 2, count**0.5))


def test_deep_and_doubling_chains() -> None:
    x = normal(mean=1, sd=0.5)
    deep = doubled = x
    for _ in range(10_000):
        deep = -(1 - deep * 1) + 1
    for _ in range(200):
        doubled = doubled + doubled
    assert [y.sd for y in propagate([deep, doubled], trials=0)] == [0.5, 2.0**199]
    assert len(repr(deep)) < 500


@pytest.mark.parametrize(
    ("use", "words"),
    [
        (math.sin, "write np.sin(x)"),
        (float, "propagate(x).mean"),
        (lambda x: 1 if x > 0 else 0, "np.maximum(x, 0)"),
        (lambda x: x == 0, "neither true nor false"),
        (lambda x: max(x, 0), "np.maximum"),
        (lambda x: np.float64(0) < x, "neither true nor false"),
        (lambda x: x ^ 2, "write x**2"),
        (np.floor, "`floor` cannot take"),
        (np.mean, "keep them in a list"),
        (lambda x: x + "1", "type str"),
        (lambda x: x * 1j, "type complex"),
        (lambda x: x + math.nan, "finite number"),
        (lambda x: propagate(x + 10**5000), "4,000 digits"),
        (pickle.dumps, "results can be pickled"),
        (lambda x: momex.functions.atan2(x), "write atan2(y, x)"),  # type: ignore[call-arg]
        (lambda x: momex.correlate(x, 2 * x, 0.5), "only inputs"),
        (lambda x: momex.correlate(x, x, 0.5), "with itself"),
        (lambda x: momex.correlate(x, normal(mean=0, sd=1), 1.5), "from -1 to 1"),
        (lambda x: normal(1, 2), "write normal(mean=…, sd=…)"),  # type: ignore[call-overload]
        (lambda x: normal(mean=1, sigma=2), "write normal(mean=…, sd=…)"),  # type: ignore[call-overload]
        (
            lambda x: propagate(normal(mean=1, sd=-2, name="mass")),
            "mass ~ normal(mean=1, sd=-2)",
        ),
        (lambda x: propagate({}), "nothing to propagate"),
        (lambda x: propagate(x, outputs="Y"), "pass a dict"),
        (lambda x: propagate(None), "type NoneType"),
    ],
)
def test_a_misuse_says_what_to_write(use: Any, words: str) -> None:
    with pytest.raises(momex.Error) as raised:
        use(normal(mean=1, sd=1))
    assert words in str(raised.value)
