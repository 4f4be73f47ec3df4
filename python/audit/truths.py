"""SciPy's distributions in mpmath, to confirm a finding by a route that shares nothing with momex."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

import mpmath as mp
from mpmath import beta, binomial, exp, gamma, gammainc, sqrt
from subjects import from_raw_moments

# The moment of an order about 0, up to a factor that is the same for every order.
Raw = Callable[[int], Any]
DIGITS = 250


def _summed(mass: Callable[[int], Any], values: Iterable[int]) -> Raw:
    masses = {k: mass(k) for k in values}
    return lambda n: mp.fsum(each * k**n for k, each in masses.items())


def _generated(function: Callable[[Any], Any]) -> Raw:
    return lambda n: mp.diff(function, 0, n)


def _of_factorial(moment: Raw) -> Raw:
    return lambda n: mp.fsum(mp.stirling2(n, k) * moment(k) for k in range(n + 1))


def _alternating(n: int, term: Callable[[int], Any]) -> Any:
    return mp.fsum((-1) ** k * binomial(n, k) * term(k) for k in range(n + 1))


def _even(moment: Raw) -> Raw:
    return lambda n: 0 if n % 2 else moment(n)


def _gaussian_beyond(n: int, end: Any) -> Any:
    """The integral of x^n exp(-x²/2) from the end up."""
    s = mp.mpf(n + 1) / 2
    tail = gammainc(s, end**2 / 2)
    return 2 ** (s - 1) * (2 * gamma(s) - tail if end < 0 and n % 2 == 0 else tail)


def _truncated_normal(a: Any, b: Any) -> Raw:
    sign, (near, far) = (1, (a, b)) if a + b > 0 else (-1, (-b, -a))
    return lambda n: sign**n * (_gaussian_beyond(n, near) - _gaussian_beyond(n, far))


def _crystal_ball(cut: Any, m: Any) -> Raw:
    def tail(n: int) -> Any:
        reach = m / cut
        return _alternating(
            n, lambda k: (reach - cut) ** (n - k) * reach ** (k + 1) / (m - k - 1)
        )

    return lambda n: _gaussian_beyond(n, -cut) + exp(-(cut**2) / 2) * tail(n)


def _hyperbolic(p: Any, a: Any, b: Any) -> Raw:
    """A normal whose mean is b W and whose variance is W, for a generalised inverse Gaussian W."""
    root = sqrt(a**2 - b**2)
    mixing = [mp.besselk(p + n, root) / root**n for n in range(5)]
    return lambda n: mp.fsum(
        binomial(n, 2 * k) * mp.fac2(2 * k - 1) * b ** (n - 2 * k) * mixing[n - k]
        for k in range(n // 2 + 1)
    )


def _noncentral_chi(dof: Any, square: Any, n: Any) -> Any:
    """The mean of a noncentral χ to the power n."""
    series = mp.hyp1f1(-n / mp.mpf(2), dof / 2, -square / 2)
    return sqrt(2) ** n * mp.rf(dof / 2, n / mp.mpf(2)) * series


def _trapezoid(c: Any, d: Any) -> Raw:
    def mean_power(n: int, low: Any, high: Any) -> Any:
        return mp.fsum(low**k * high ** (n - k) for k in range(n + 1)) / (n + 1)

    return lambda n: (mean_power(n + 1, d, 1) - mean_power(n + 1, 0, c)) / (n + 1)


def _hypergeometric(total: Any, marked: Any, draws: Any, odds: Any) -> Raw:
    return _summed(
        lambda k: binomial(marked, k) * binomial(total - marked, draws - k) * odds**k,
        range(int(min(marked, draws)) + 1),
    )


def _burr(c: Any, d: Any) -> Raw:
    return lambda n: beta(d + n / c, 1 - n / c)


def _log_uniform(a: Any, b: Any) -> Raw:
    return lambda n: (b**n - a**n) / n if n else mp.log(b / a)


def _argus(chi: Any) -> Raw:
    """With u = x², the density is (1 - u)^(1/2) exp(χ² u/2)."""
    return lambda n: (
        beta(n / 2 + 1, 1.5) * mp.hyp1f1(n / 2 + 1, n / 2 + 2.5, chi**2 / 2)
    )


RAW: dict[str, Callable[..., Raw]] = {
    "argus": _argus,
    "bernoulli": lambda p: lambda n: p if n else 1,
    "betabinom": lambda m, a, b: _of_factorial(
        lambda k: mp.ff(m, k) * mp.rf(a, k) / mp.rf(a + b, k)
    ),
    "betanbinom": lambda r, a, b: _of_factorial(
        lambda k: mp.rf(r, k) * beta(a - k, b + k)
    ),
    "betaprime": lambda a, b: lambda n: beta(a + n, b - n),
    "binom": lambda m, p: _of_factorial(lambda k: mp.ff(m, k) * p**k),
    "boltzmann": lambda rate, levels: _generated(
        lambda t: mp.expm1((t - rate) * levels) / mp.expm1(t - rate)
    ),
    "bradford": lambda c: lambda n: mp.hyp2f1(1, n + 1, n + 2, -c) / (n + 1),
    "burr": _burr,
    "burr12": lambda c, d: lambda n: beta(d - n / c, 1 + n / c),
    "chi": lambda dof: lambda n: _noncentral_chi(dof, mp.mpf(0), n),
    "crystalball": _crystal_ball,
    "dlaplace": lambda a: _generated(lambda t: 1 / (mp.cosh(a) - mp.cosh(t))),
    "dpareto_lognorm": lambda u, s, a, b: (
        lambda n: exp(n * u + (n * s) ** 2 / 2) / ((a - n) * (b + n))
    ),
    "dweibull": lambda c: _even(lambda n: gamma(1 + n / c)),
    "fisk": lambda c: _burr(c, 1),
    "foldnorm": lambda c: lambda n: _noncentral_chi(mp.mpf(1), c**2, n),
    "gausshyper": lambda a, b, c, z: (
        lambda n: beta(a + n, b) * mp.hyp2f1(c, a + n, a + b + n, -z)
    ),
    "genextreme": lambda c: (
        lambda n: _alternating(n, lambda k: gamma(c * k + 1)) / c**n
    ),
    "gengamma": lambda a, c: lambda n: gamma(a + n / c),
    "genhyperbolic": _hyperbolic,
    "geninvgauss": lambda p, b: lambda n: mp.besselk(p + n, b),
    "gennorm": lambda power: _even(lambda n: gamma((n + 1) / power)),
    "hypergeom": lambda total, marked, draws: _hypergeometric(total, marked, draws, 1),
    "jf_skew_t": lambda a, b: (
        lambda n: (
            (sqrt(a + b) / 2) ** n
            * _alternating(n, lambda k: beta(a + n / 2 - k, b - n / 2 + k))
        )
    ),
    "johnsonsu": lambda a, b: (
        lambda n: (
            _alternating(
                n, lambda k: exp(((n - 2 * k) / b) ** 2 / 2 - (n - 2 * k) * a / b)
            )
            / 2**n
        )
    ),
    "loglaplace": lambda c: lambda n: 1 / (c**2 - n**2),
    "lognorm": lambda s: lambda n: exp((n * s) ** 2 / 2),
    "logser": lambda p: _generated(lambda t: mp.log1p(-p * exp(t))),
    "loguniform": _log_uniform,
    "lomax": lambda c: lambda n: beta(n + 1, c - n),
    "mielke": lambda k, s: _burr(s, k / s),
    "nakagami": lambda nu: lambda n: gamma(nu + n / 2) / sqrt(nu) ** n,
    "ncf": lambda above, below, shift: (
        lambda n: (
            _noncentral_chi(above, shift, 2 * n)
            * gamma(below / 2 - n)
            * (below / above / 2) ** n
        )
    ),
    "nchypergeom_fisher": _hypergeometric,
    "nct": lambda dof, shift: (
        lambda n: (
            mp.diff(lambda t: exp(shift * t + t**2 / 2), 0, n)
            * gamma((dof - n) / 2)
            * sqrt(dof / 2) ** n
        )
    ),
    "nhypergeom": lambda total, m, r: RAW["betabinom"](m, r, total - m - r + 1),
    "norminvgauss": lambda a, b: _hyperbolic(mp.mpf(-0.5), a, b),
    "pareto": lambda b: lambda n: 1 / (b - n),
    "randint": lambda low, high: _summed(lambda k: 1, range(int(low), int(high))),
    "rdist": lambda c: _even(lambda n: beta((n + 1) / 2, c / 2)),
    "reciprocal": _log_uniform,
    "rice": lambda b: lambda n: _noncentral_chi(mp.mpf(2), b**2, n),
    "trapezoid": _trapezoid,
    "truncexpon": lambda b: lambda n: gammainc(n + 1, 0, b),
    "truncnorm": _truncated_normal,
    "truncpareto": lambda b, c: lambda n: mp.powm1(c, n - b) / (n - b),
    "truncweibull_min": lambda c, a, b: lambda n: gammainc(1 + n / c, a**c, b**c),
    "weibull_max": lambda c: lambda n: (-1) ** n * gamma(1 + n / c),
    "weibull_min": lambda c: lambda n: gamma(1 + n / c),
    "zipf": lambda a: lambda n: mp.zeta(a - n),
    "zipfian": lambda a, m: _summed(lambda k: k**-a, range(1, int(m) + 1)),
}

# For a small t: a size, and the probability of exceeding it.
TAILS: dict[str, Callable[..., tuple[Any, Any]]] = {
    "gengamma": lambda t, a, c: (t ** (1 / c), gammainc(a, 0, t, regularized=True)),
    "invweibull": lambda t, c: (t ** (-1 / c), -mp.expm1(-t)),
    "tukeylambda": lambda t, lam: (abs((t**lam - (1 - t) ** lam) / lam), t),
}


def true_value(name: str, shapes: Sequence[float], quantity: str) -> float | None:
    """None if the quantity is shown not to exist."""
    with mp.workdps(DIGITS):
        exact = [mp.mpf(shape) for shape in shapes]
        order = 1 + ["mean", "variance", "skewness", "excess_kurtosis"].index(quantity)
        if name in TAILS:
            # By Markov's inequality, this would fall to 0 if the moment existed.
            near, far = (TAILS[name](mp.mpf(t), *exact) for t in ("1e-50", "1e-100"))
            if far[0] ** order * far[1] >= near[0] ** order * near[1]:
                return None
        raw = RAW[name](*exact)
        total = mp.mpf(raw(0))
        try:
            return float(from_raw_moments(quantity, lambda n: raw(n) / total))
        except ZeroDivisionError:
            return None
