//! Mistakes that libraries have shipped, each as a function, beside the formula that mended it. The
//! reports are named, and mpmath confirmed each formula at a point.

use libm::{erf, lgamma, tgamma};
use momex::compare::Quantity::{self, *};
use momex::compare::Verdict::{self, *};
use momex::compare::audit;
use std::f64::consts::{E, LN_2, PI, SQRT_2, TAU};

/// `function` is told whether to make the mistake. With it, it must get the verdict and a hint with
/// these words; without it, it must pass.
#[track_caller]
fn caught<const N: usize>(
    distribution: &str,
    quantity: Quantity,
    verdict: Verdict,
    hint: &str,
    function: impl Fn(bool, [f64; N]) -> f64,
) {
    let [faulty, mended] = [true, false]
        .map(|errs| audit(distribution, quantity, |point| function(errs, point)).unwrap());
    assert_eq!(faulty.verdict, verdict, "{faulty}");
    assert!(
        faulty.hint.as_deref().unwrap_or("").contains(hint),
        "{faulty}"
    );
    assert!(
        mended.passed && mended.inaccurate < faulty.inaccurate,
        "{mended}"
    );
}

fn only_if(exists: bool, value: f64) -> f64 {
    if exists { value } else { f64::NAN }
}

/// By its recurrence and its asymptotic series.
fn digamma(x: f64) -> f64 {
    if x < 30.0 {
        return digamma(x + 1.0) - 1.0 / x;
    }
    let y = 1.0 / (x * x);
    x.ln() - 0.5 / x - y * (1.0 / 12.0 - y * (1.0 / 120.0 - y * (1.0 / 252.0 - y / 240.0)))
}

fn log_beta(a: f64, b: f64) -> f64 {
    lgamma(a) + lgamma(b) - lgamma(a + b)
}

#[test]
fn distributional_139_swaps_a_base_and_its_exponent() {
    caught(
        "weibull(shape, scale)",
        Skewness,
        Wrong,
        "",
        |errs, [k, _]| {
            let sd = (tgamma(1.0 + 2.0 / k) - tgamma(1.0 + 1.0 / k).powi(2)).sqrt();
            let r = tgamma(1.0 + 1.0 / k) / sd;
            tgamma(1.0 + 3.0 / k) / sd.powi(3)
                - 3.0 * r
                - if errs { 3f64.powf(r) } else { r.powi(3) }
        },
    );
}

#[test]
fn distributions_jl_590_drops_a_term_of_a_divisor() {
    caught(
        "f(dof1, dof2)",
        ExcessKurtosis,
        Wrong,
        "",
        |errs, [a, b]| {
            let top = 12.0 * (a * (5.0 * b - 22.0) * (a + b - 2.0) + (b - 4.0) * (b - 2.0).powi(2));
            let last = if errs { b - 2.0 } else { a + b - 2.0 };
            only_if(b > 8.0, top / (a * (b - 6.0) * (b - 8.0) * last))
        },
    );
}

#[test]
fn boost_637_has_a_wrong_hypergeometric_kurtosis() {
    let family = "hypergeometric(population, successes, draws); assume population > 3";
    caught(family, ExcessKurtosis, Wrong, "", |errs, [all, n, r]| {
        let (left, rest, size) = (all - r, all - n, (all - 2.0) * (all - 3.0));
        if errs {
            let inner = (all * (all + 1.0) - 6.0 * all * left) / (n * rest)
                + 3.0 * r * left * (all + 6.0) / (all * all)
                - 6.0;
            return all * all * (all - 1.0) / (r * size * left) * inner;
        }
        let first = (all - 1.0) * all * all * (all * (all + 1.0) - 6.0 * n * rest - 6.0 * r * left);
        (first + 6.0 * r * n * rest * left * (5.0 * all - 6.0)) / (r * n * rest * left * size)
    });
}

#[test]
fn skpro_744_has_a_power_for_a_product() {
    caught("pareto(shape, scale)", Mean, Wrong, "", |errs, [a, s]| {
        only_if(a > 1.0, if errs { s.powf(a) } else { a * s } / (a - 1.0))
    });
}

#[test]
fn math_net_1108_negates_an_entropy() {
    caught(
        "pareto(shape, scale)",
        Entropy,
        Wrong,
        "the sign is wrong",
        |errs, [a, s]| ((s / a).ln() + 1.0 / a + 1.0) * if errs { -1.0 } else { 1.0 },
    );
}

#[test]
fn distributions_jl_91_gives_the_limit_of_many_trials() {
    caught(
        "binomial(trials, p); assume trials < 100",
        Entropy,
        Wrong,
        "entropy of a normal",
        |errs, [n, p]| {
            if errs {
                return (TAU * E * n * p * (1.0 - p)).ln() / 2.0;
            }
            let log_mass = |k: f64| {
                k * p.ln() + (n - k) * (-p).ln_1p()
                    - log_beta(k + 1.0, n - k + 1.0)
                    - (n + 1.0).ln()
            };
            (0..=n as u32)
                .map(|k| log_mass(k.into()))
                .map(|log| -log * log.exp())
                .sum()
        },
    );
}

#[test]
fn statrs_383_gives_bits_and_subtracts_a_scale() {
    caught(
        "geometric_trials(p)",
        Entropy,
        Wrong,
        "in bits",
        |errs, [p]| -((1.0 - p) * (-p).ln_1p() + p * p.ln()) / p / if errs { LN_2 } else { 1.0 },
    );
    caught(
        "student_t(dof, location, scale)",
        Entropy,
        Wrong,
        "`1/scale` in place of `scale`",
        |errs, [v, _, s]| {
            let standard = (v + 1.0) / 2.0 * (digamma((v + 1.0) / 2.0) - digamma(v / 2.0))
                + v.ln() / 2.0
                + log_beta(v / 2.0, 0.5);
            if errs {
                standard - s.ln()
            } else {
                standard + s.ln()
            }
        },
    );
}

#[test]
fn scipy_18838_has_a_mean_where_there_is_none() {
    caught(
        "burr_xii(c, d, scale=1)",
        Mean,
        ExistsWrongly,
        "exists only if",
        |errs, [c, d]| {
            let (a, b) = (1.0 + 1.0 / c, d - 1.0 / c);
            only_if(errs || c * d > 1.0, d * log_beta(a, b).exp())
        },
    );
}

#[test]
fn gonum_1381_guards_the_variance_as_if_it_were_the_mean() {
    caught(
        "student_t(dof, location=0, scale=1)",
        Variance,
        ExistsWrongly,
        "exists only if dof > 2",
        |errs, [v]| only_if(v > if errs { 1.0 } else { 2.0 }, v / (v - 2.0)),
    );
}

#[test]
fn ran_801_gives_a_ratio_of_uniforms_a_mean() {
    let family = "distribution ratio(scale) { assume scale > 0; U ~ uniform(lower=0, upper=1); V ~ uniform(lower=0, upper=1); X = scale*U/V }; ratio";
    caught(family, Mean, ExistsWrongly, "", |errs, [scale]| {
        only_if(errs, scale)
    });
}

#[test]
fn distributions_jl_264_does_not_standardise_the_ends() {
    caught(
        "truncated_normal(location, scale, lower, upper)",
        Variance,
        Wrong,
        "",
        |errs, [m, s, lower, upper]| {
            let [a, b] = [lower, upper].map(|end| (end - m) / s);
            let [f, g] = [a, b].map(|z| (-z * z / 2.0).exp() / TAU.sqrt());
            let mass = (erf(b / SQRT_2) - erf(a / SQRT_2)) / 2.0;
            let ends = if errs {
                lower * f - upper * g
            } else {
                a * f - b * g
            };
            s * s * (1.0 + ends / mass - ((f - g) / mass).powi(2))
        },
    );
}

#[test]
fn skpro_972_does_not_square_a_mean() {
    let family = "distribution hurdle(p, k, t) { assume 0 < p < 1, k > 0, t > 0; B ~ bernoulli(p=p); Y ~ gamma(shape=k, scale=t); X = B*Y }; hurdle";
    caught(family, Variance, Wrong, "", |errs, [p, k, t]| {
        p * k * t * t + p * (1.0 - p) * (k * t).powi(if errs { 1 } else { 2 })
    });
}

#[test]
fn scipy_2728_leaves_out_a_root() {
    caught(
        "poisson(mean)",
        Skewness,
        Wrong,
        "`mean^2` in place of `mean`",
        |errs, [mean]| 1.0 / if errs { mean } else { mean.sqrt() },
    );
}

#[test]
fn scipy_106_has_a_wrong_variance_for_tukeys_lambda() {
    caught(
        "tukey_lambda(shape, location=0, scale=1); assume shape > 0",
        Variance,
        Wrong,
        "",
        |errs, [l]| {
            if errs {
                let top = 2.0 * tgamma(l + 1.5)
                    - l * 4f64.powf(-l) * PI.sqrt() * tgamma(l) * (1.0 - 2.0 * l);
                return top / (l * l * (1.0 + 2.0 * l) * tgamma(2.5));
            }
            2.0 / (l * l) * (1.0 / (1.0 + 2.0 * l) - log_beta(l + 1.0, l + 1.0).exp())
        },
    );
}

#[test]
fn scipy_11168_cancels_near_a_shape_of_zero() {
    caught(
        "generalised_pareto(location=0, scale=1, shape)",
        Variance,
        LosesDigits,
        "",
        |errs, [c]| {
            let mean = (1.0 / (1.0 - c) - 1.0) / c;
            let square = (1.0 - 2.0 / (1.0 - c) + 1.0 / (1.0 - 2.0 * c)) / (c * c);
            only_if(
                c < 0.5,
                if errs && c != 0.0 {
                    square - mean * mean
                } else {
                    1.0 / ((1.0 - c).powi(2) * (1.0 - 2.0 * c))
                },
            )
        },
    );
}

#[test]
fn boost_800_overflows_at_many_degrees_of_freedom() {
    caught(
        "noncentral_t(dof, noncentrality)",
        Mean,
        LosesDigits,
        "",
        |errs, [v, d]| {
            let factor = match v {
                // The asymptotic series of the same factor.
                300.0.. if !errs => {
                    1.0 + (0.75 + (25.0 / 32.0 + (105.0 / 128.0 + 1659.0 / 2048.0 / v) / v) / v) / v
                }
                _ => (v / 2.0).sqrt() * tgamma((v - 1.0) / 2.0) / tgamma(v / 2.0),
            };
            only_if(v > 1.0, d * factor)
        },
    );
}
