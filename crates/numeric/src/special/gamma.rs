//! Ratios of Γ, whose factors may overflow where the ratio does not.

use super::stirling_error;

pub(super) fn is_pole(x: f64) -> bool {
    x <= 0.0 && x.fract() == 0.0
}

pub(super) fn beta(a: f64, b: f64) -> f64 {
    let (small, large, sum) = (a.min(b), a.max(b), a + b);
    if is_pole(a) || is_pole(b) {
        f64::NAN
    } else if is_pole(sum) {
        0.0
    } else if a.abs() + b.abs() < 170.0 {
        libm::tgamma(large) / libm::tgamma(sum) * libm::tgamma(small)
    } else if large.min(sum) > 15.0 {
        // ln Γ(sum) − ln Γ(large) by Stirling's formula, in which the large terms have cancelled.
        let rise = (large - 0.5) * libm::log1p(small / large) + small * (libm::log(sum) - 1.0);
        let (logarithm, sign) = libm::lgamma_r(small);
        f64::from(sign) * libm::exp(logarithm - rise - stirling_error(sum) + stirling_error(large))
    } else {
        let [a, b, sum] = [a, b, sum].map(libm::lgamma_r);
        f64::from(a.1 * b.1 * sum.1) * libm::exp(a.0 + b.0 - sum.0)
    }
}

pub(super) fn choose(n: f64, k: f64) -> f64 {
    if is_pole(k + 1.0) || is_pole(n - k + 1.0) {
        return 0.0;
    }
    let ways = 1.0 / ((n + 1.0) * beta(k + 1.0, n - k + 1.0));
    if n.fract() == 0.0 && k.fract() == 0.0 {
        ways.round()
    } else {
        ways
    }
}
