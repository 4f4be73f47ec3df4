"""SciPy's distributions in the catalogue's terms."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ._errors import Error, message
from ._expression import PI


@dataclass(frozen=True)
class Form:
    """``location ± scale*X``, with X of a family of the catalogue."""

    family: str
    parameters: dict[str, Any]
    location: Any = 0
    scale: Any = 1
    rises: bool = True
    inner: str | None = None
    """The distribution that a `truncated` one is cut from."""


def _of(family: str, /, **parameters: Any) -> Form:
    return Form(family, parameters)


def _standard(family: str, /, **parameters: Any) -> Form:
    return Form(family, parameters | {"location": 0, "scale": 1})


def _unit(family: str, /, **parameters: Any) -> Form:
    return Form(family, parameters | {"scale": 1})


def _mirrored(form: Form) -> Form:
    return replace(form, rises=False)


def _truncated_normal(a: Any, b: Any) -> Form:
    ends = {"lower": a, "upper": b}
    finite = {end: x for end, x in ends.items() if not np.isinf(x).all()}
    if len(finite) == 2:
        return _standard("truncated_normal", **finite)
    if not finite:
        return _standard("normal")
    return Form("truncated", finite, inner="normal(mean=0, sd=1)")


# Each takes SciPy's shape parameters, and gives the form with loc=0 and scale=1.
FORMS: dict[str, Callable[..., Form]] = {
    "alpha": lambda a: _unit("alpha", shape=a),
    "anglit": lambda: _standard("anglit"),
    "arcsine": lambda: _of("arcsine", lower=0, upper=1),
    "argus": lambda chi: _of("argus", shape=chi, cutoff=1),
    "bernoulli": lambda p: _of("bernoulli", p=p),
    "beta": lambda a, b: _of("beta", alpha=a, beta=b),
    "betabinom": lambda n, a, b: _of("beta_binomial", trials=n, alpha=a, beta=b),
    "betanbinom": lambda n, a, b: _of(
        "beta_negative_binomial", successes=n, alpha=a, beta=b
    ),
    "betaprime": lambda a, b: _of("beta_prime", alpha=a, beta=b),
    "binom": lambda n, p: _of("binomial", trials=n, p=p),
    "boltzmann": lambda rate, n: _of("boltzmann", rate=rate, levels=n),
    "bradford": lambda c: _of("bradford", shape=c),
    "burr": lambda c, d: _unit("burr_iii", c=c, d=d),
    "burr12": lambda c, d: _unit("burr_xii", c=c, d=d),
    "cauchy": lambda: _standard("cauchy"),
    "chi": lambda df: _of("chi", dof=df),
    "chi2": lambda df: _of("chi_squared", dof=df),
    "cosine": lambda: _of("raised_cosine", centre=0, half_width=PI),
    "crystalball": lambda beta, m: _standard("crystal_ball", cut=beta, power=m),
    "dgamma": lambda a: _standard("double_gamma", shape=a),
    "dlaplace": lambda a: _of("discrete_laplace", rate=a),
    "dpareto_lognorm": lambda u, s, a, b: _of(
        "double_pareto_lognormal", log_mean=u, log_sd=s, alpha=a, beta=b
    ),
    "dweibull": lambda c: _standard("double_weibull", shape=c),
    "erlang": lambda a: _unit("gamma", shape=a),
    "expon": lambda: _of("exponential", rate=1),
    "exponnorm": lambda k: _standard("exponentially_modified_normal", rate=1 / k),
    "f": lambda dfn, dfd: _of("f", dof1=dfn, dof2=dfd),
    "fatiguelife": lambda c: _unit("birnbaum_saunders", shape=c),
    "fisk": lambda c: _unit("log_logistic", shape=c),
    "foldcauchy": lambda c: _unit("folded_cauchy", location=c),
    "foldnorm": lambda c: _unit("folded_normal", location=c),
    "gamma": lambda a: _unit("gamma", shape=a),
    "gausshyper": lambda a, b, c, z: _of("gauss_hypergeometric", a=a, b=b, c=c, z=z),
    "genextreme": lambda c: _standard("generalised_extreme_value", shape=-c),
    "gengamma": lambda a, c: _unit("generalised_gamma", shape=a, power=c),
    "genhyperbolic": lambda p, a, b: _standard(
        "generalised_hyperbolic", order=p, tail=a, asymmetry=b
    ),
    "geninvgauss": lambda p, b: _of("generalised_inverse_gaussian", order=p, a=b, b=b),
    "genlogistic": lambda c: _standard("generalised_logistic", shape=c),
    "gennorm": lambda beta: _standard("generalised_normal", shape=beta),
    "genpareto": lambda c: _standard("generalised_pareto", shape=c),
    "geom": lambda p: _of("geometric_trials", p=p),
    "gibrat": lambda: _of("lognormal", log_mean=0, log_sd=1),
    "gompertz": lambda c: _unit("gompertz", shape=c),
    "gumbel_l": lambda: _mirrored(_standard("gumbel")),
    "gumbel_r": lambda: _standard("gumbel"),
    "halfcauchy": lambda: _unit("half_cauchy"),
    "halflogistic": lambda: _unit("half_logistic"),
    "halfnorm": lambda: _unit("half_normal"),
    "hypergeom": lambda m, n, k: _of(
        "hypergeometric", population=m, successes=n, draws=k
    ),
    "hypsecant": lambda: _standard("hyperbolic_secant"),
    "invgamma": lambda a: _unit("inverse_gamma", shape=a),
    "invgauss": lambda mu: _of("inverse_gaussian", mean=mu, shape=1),
    "invweibull": lambda c: _unit("frechet", shape=c),
    "jf_skew_t": lambda a, b: _standard("jones_faddy", a=a, b=b),
    "johnsonsu": lambda a, b: _standard("johnson_su", gamma=a, delta=b),
    "kappa4": lambda h, k: _standard("kappa", h=h, k=k),
    "laplace": lambda: _standard("laplace"),
    "laplace_asymmetric": lambda kappa: _standard(
        "asymmetric_laplace", asymmetry=kappa
    ),
    "levy": lambda: _standard("levy"),
    "levy_l": lambda: _mirrored(_standard("levy")),
    "loggamma": lambda c: _standard("log_gamma", shape=c),
    "logistic": lambda: _standard("logistic"),
    "loglaplace": lambda c: _unit("log_laplace", shape=c),
    "lognorm": lambda s: _of("lognormal", log_mean=0, log_sd=s),
    "logser": lambda p: _of("logarithmic", p=p),
    "loguniform": lambda a, b: _of("log_uniform", lower=a, upper=b),
    "lomax": lambda c: _unit("lomax", shape=c),
    "maxwell": lambda: _unit("maxwell"),
    "mielke": lambda k, s: _unit("burr_iii", c=s, d=k / s),
    "moyal": lambda: _standard("moyal"),
    "nakagami": lambda nu: _of("nakagami", shape=nu, spread=1),
    "nbinom": lambda n, p: _of("negative_binomial", successes=n, p=p),
    "ncf": lambda dfn, dfd, nc: _of(
        "noncentral_f", dof1=dfn, dof2=dfd, noncentrality=nc
    ),
    "nchypergeom_fisher": lambda m, n, k, odds: _of(
        "fisher_hypergeometric", population=m, successes=n, draws=k, odds=odds
    ),
    "nct": lambda df, nc: _of("noncentral_t", dof=df, noncentrality=nc),
    "ncx2": lambda df, nc: _of("noncentral_chi_squared", dof=df, noncentrality=nc),
    "nhypergeom": lambda m, n, r: _of(
        "negative_hypergeometric", population=m, successes=n, failures=r
    ),
    "norm": lambda: _of("normal", mean=0, sd=1),
    "norminvgauss": lambda a, b: _standard(
        "normal_inverse_gaussian", tail=a, asymmetry=b
    ),
    "pareto": lambda b: _unit("pareto", shape=b),
    "planck": lambda rate: _of("geometric_failures", p=-np.expm1(-rate)),
    "poisson": lambda mu: _of("poisson", mean=mu),
    "powerlaw": lambda a: _unit("power_function", shape=a),
    "randint": lambda low, high: _of("discrete_uniform", lower=low, upper=high - 1),
    "rayleigh": lambda: _unit("rayleigh"),
    "reciprocal": lambda a, b: _of("log_uniform", lower=a, upper=b),
    "rel_breitwigner": lambda rho: _of("relativistic_breit_wigner", mass=rho, width=1),
    "rice": lambda b: _unit("rice", distance=b),
    "semicircular": lambda: _of("semicircle", centre=0, half_width=1),
    "skellam": lambda mu1, mu2: _of("skellam", mean1=mu1, mean2=mu2),
    "skewcauchy": lambda a: _standard("skew_cauchy", shape=a),
    "skewnorm": lambda a: _standard("skew_normal", shape=a),
    "t": lambda df: _standard("student_t", dof=df),
    "trapezoid": lambda c, d: _of(
        "trapezoidal", lower=0, top_lower=c, top_upper=d, upper=1
    ),
    "triang": lambda c: _of("triangular", lower=0, mode=c, upper=1),
    "truncexpon": lambda b: Form(
        "truncated", {"upper": b}, inner="exponential(rate=1)"
    ),
    "truncnorm": _truncated_normal,
    "tukeylambda": lambda lam: _standard("tukey_lambda", shape=lam),
    "uniform": lambda: _of("uniform", lower=0, upper=1),
    "vonmises_line": lambda kappa: _of("von_mises", location=0, concentration=kappa),
    "wald": lambda: _of("inverse_gaussian", mean=1, shape=1),
    "weibull_max": lambda c: _mirrored(_unit("weibull", shape=c)),
    "weibull_min": lambda c: _unit("weibull", shape=c),
    "yulesimon": lambda alpha: _of("yule_simon", shape=alpha),
    "zipf": lambda a: _of("zeta", exponent=a),
    "zipfian": lambda a, n: _of("zipf", exponent=a, ranks=n),
}


def translate(frozen: Any) -> Form:
    """The form of a frozen distribution."""
    from scipy import stats

    family, name = frozen.dist, frozen.dist.name
    # A user's own class may have any name.
    if name not in FORMS or type(family) is not type(getattr(stats, name, None)):
        cause = f"the catalogue has no counterpart of the SciPy distribution {name!r}"
        fix = 'give its density, as in momex.variable("density(x: [0, 1] => x^2)")'
        raise Error(message(cause, fix))
    names = (frozen.dist.shapes or "").replace(",", " ").split()
    given = {"loc": 0, "scale": 1} | dict(zip([*names, "loc", "scale"], frozen.args))
    given = {
        key: np.asarray(x) if isinstance(x, list | tuple) else x
        for key, x in (given | frozen.kwds).items()
    }
    if np.isnan(frozen.support()).any():
        cause = f"scipy.stats.{name} does not allow these parameters"
        raise Error(message(cause, "check its shapes, and that its scale is positive"))
    form = FORMS[name](*(given[shape] for shape in names))
    if form.family == "normal":
        return _of("normal", mean=given["loc"], sd=given["scale"])
    return replace(form, location=given["loc"], scale=given["scale"])
