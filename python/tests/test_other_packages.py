"""SciPy's distributions, and the numbers and formats of `uncertainties`, each against its own package."""

import random
from typing import Any

import momex
import numpy as np
import pytest
from momex import propagate
from momex._format import with_uncertainty
from momex._scipy import FORMS
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete
from uncertainties import correlated_values, ufloat, umath

pytestmark = pytest.mark.filterwarnings("ignore")
# SciPy's own test parameters.
SHAPES = {name: shapes for name, shapes in distcont + distdiscrete if name in FORMS}


@pytest.mark.parametrize("name", FORMS)
def test_a_frozen_distribution_is_translated(name: str) -> None:
    family = getattr(stats, name)
    is_continuous = isinstance(family, stats.rv_continuous)
    frozen = family(*SHAPES[name], loc=2, **({"scale": 1.5} if is_continuous else {}))
    y = propagate(frozen, trials=0)
    if y.sd is not None:
        assert (y.mean, y.sd) == pytest.approx((frozen.mean(), frozen.std()), rel=1e-6)
        if y.skewness is not None:
            assert y.skewness == pytest.approx(frozen.stats("s"), rel=1e-4, abs=1e-6)
    else:
        y = propagate(frozen, trials=20_000, coverage=0.5)
        assert frozen.cdf(y.interval) == pytest.approx([0.25, 0.75], abs=0.015)


def test_one_frozen_object_is_one_input() -> None:
    frozen = stats.norm(1, scale=2)
    first, second = momex.variable(frozen), momex.variable(frozen)
    sds = [
        y.sd for y in propagate([first - second, 0 * first + frozen - frozen], trials=0)
    ]
    assert sds == pytest.approx([8**0.5, 0])


def test_a_mirrored_input_keeps_the_sign_of_its_correlation() -> None:
    x, y = momex.variable(stats.gumbel_l(3, 2)), momex.normal(mean=0, sd=1)
    momex.correlate(x, y, 0.4)
    assert propagate([x, y], trials=0).correlation[0, 1] == pytest.approx(0.4)


def test_frozen_arrays_and_infinite_ends() -> None:
    frozen = stats.gamma([1, 2.5], scale=np.array([3, 4]))
    assert propagate(frozen).sd == pytest.approx(frozen.std())
    tail = stats.truncnorm(1, np.inf, loc=2)
    assert propagate(tail, trials=0).mean == pytest.approx(tail.mean())


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (stats.kstwobign(), "give its density"),
        (stats.expon(scale=-1), "scale is positive"),
        (stats.norm, "frozen distribution"),
    ],
)
def test_what_cannot_be_translated_is_refused(given: Any, words: str) -> None:
    with pytest.raises(momex.Error, match=words):
        momex.variable(given)


def test_uncertainties_keeps_its_correlations() -> None:
    a, b = correlated_values([1, 2], [[4, 1.2], [1.2, 1]])
    c = ufloat(3, 0.5, "c")
    ours = momex.variable(a) * 2 - b + momex.variable(umath.exp(c)) - c
    theirs = a * 2 - b + umath.exp(c) - c
    y = propagate(ours, trials=0)
    assert (y.mean, y.sd) == pytest.approx((theirs.nominal_value, theirs.std_dev))
    assert y.contributions[0].source == "c"
    assert propagate(c - momex.variable(c), trials=0).sd == 0


def test_a_variable_of_uncertainties_gets_second_order() -> None:
    # The mean of a square is the mean squared plus the variance.
    assert propagate(momex.variable(ufloat(0, 10)) ** 2, trials=0).mean == 100


FORMATS = " .2u .1u .3uf .2ue .2uS .1ueS .2uP .1ueP .2uL .1ueL .2f .2e .3g f e S P .2u% .1u%S +.1u 10.2u <10.2uS 10.1ue .1uE .2ufp"


@pytest.mark.parametrize("specification", FORMATS.split(" "))
def test_formats_are_those_of_uncertainties(specification: str) -> None:
    generator = random.Random(1)
    pairs = [(0.9345, 0.2046), (9.9996, 0.01), (0.0, 0.0996), (1.6, 120.0), (5.0, 0.96)]
    for _ in range(500):
        mean = generator.uniform(-1, 1) * 10 ** generator.uniform(-8, 8)
        pairs.append((mean, abs(mean) * 10 ** generator.uniform(-6, 1)))
    for mean, sd in pairs:
        assert with_uncertainty(mean, sd, specification) == format(
            ufloat(mean, sd), specification
        ), (mean, sd)


def test_an_expression_formats_too() -> None:
    x = momex.normal(mean=1234.56, sd=0.789)
    assert f"{x:.2uS}" == "1234.56(79)" and f"{propagate(x - x + 5)}" == "5.0+/-0"
    with pytest.raises(momex.Error, match="not a format"):
        format(x, ".2z")
