//! The modified Bessel functions of real order.

/// I, by its power series. `None` where that would be long.
pub(super) fn first_kind(order: f64, x: f64) -> Option<f64> {
    const LARGE: f64 = 1e200;
    let is_whole = order.fract() == 0.0;
    if is_whole && (order < 0.0 || x < 0.0) {
        let sign = if x < 0.0 && order % 2.0 != 0.0 {
            -1.0
        } else {
            1.0
        };
        return Some(sign * first_kind(order.abs(), x.abs())?);
    } else if x <= 0.0 {
        return Some(if x < 0.0 || order < 0.0 {
            f64::NAN
        } else {
            f64::from(order == 0.0)
        });
    } else if x > 2000.0 || order < -2000.0 {
        return (order.abs() < x).then_some(f64::INFINITY);
    }
    let (log_gamma, sign) = libm::lgamma_r(order + 1.0);
    let mut exponent = order * libm::log(0.5 * x) - log_gamma;
    let (mut sum, mut term, mut k) = (1.0_f64, 1.0_f64, 1.0);
    while k < 1.0 - order || term.abs() > 1e-17 * sum.abs() {
        term *= 0.25 * x * x / (k * (k + order));
        (sum, k) = (sum + term, k + 1.0);
        if sum.abs() > LARGE {
            (sum, term, exponent) = (sum / LARGE, term / LARGE, exponent + libm::log(LARGE));
        }
    }
    Some(f64::from(sign) * libm::exp(exponent + libm::log(sum.abs())).copysign(sum))
}

/// K, as half the integral of exp(vt − x cosh t), on which the trapezoidal rule converges geometrically.
pub(super) fn second_kind(order: f64, x: f64) -> f64 {
    if x <= 0.0 {
        return f64::NAN;
    }
    let (order, curvature) = (order.abs(), libm::hypot(order, x));
    let (peak, step) = (libm::asinh(order / x), (0.55 / curvature.sqrt()).min(0.2));
    let mut sum = 1.0;
    for direction in [-step, step] {
        let term = |k: i32| {
            let d = f64::from(k) * direction;
            libm::exp(order * d - 2.0 * x * libm::sinh(peak + 0.5 * d) * libm::sinh(0.5 * d))
        };
        sum += (1..10_000)
            .map(term)
            .take_while(|&term| term > 1e-18)
            .sum::<f64>();
    }
    libm::exp(order * peak - curvature + libm::log(0.5 * step * sum))
}
