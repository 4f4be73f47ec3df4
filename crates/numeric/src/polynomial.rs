//! Polynomials in one variable, as their coefficients from the constant up.

use crate::search::root_between;
use std::ops::{Add, Mul};

pub(crate) fn evaluate(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rfold(0.0, |sum, c| sum * x + c)
}

pub(crate) fn derivative(coefficients: &[f64]) -> Vec<f64> {
    let powers = coefficients.iter().enumerate().skip(1);
    powers.map(|(power, c)| power as f64 * c).collect()
}

/// Turns p(x) into p(shift + factor·x).
pub(crate) fn substitute<T>(coefficients: &mut [T], shift: &T, factor: &T)
where
    T: Clone + Add<Output = T> + Mul<Output = T>,
{
    for settled in 0..coefficients.len() {
        for k in (settled + 1..coefficients.len()).rev() {
            let carried = coefficients[k].clone() * shift.clone();
            coefficients[k - 1] = coefficients[k - 1].clone() + carried;
        }
    }
    let mut power = factor.clone();
    for coefficient in coefficients.iter_mut().skip(1) {
        *coefficient = coefficient.clone() * power.clone();
        power = power * factor.clone();
    }
}

/// The places strictly between two finite bounds where the polynomial turns, in order.
pub(crate) fn turning_points(coefficients: &[f64], lower: f64, upper: f64) -> Vec<f64> {
    if coefficients.len() < 3 {
        return Vec::new();
    }
    let slope = derivative(coefficients);
    if let [constant, linear] = slope[..] {
        let vertex = Some(-constant / linear).filter(|&x| lower < x && x < upper);
        return vertex.into_iter().collect();
    }
    let bounds = [
        vec![lower],
        turning_points(&slope, lower, upper),
        vec![upper],
    ]
    .concat();
    let at = |x| evaluate(&slope, x);
    (bounds.windows(2))
        .filter(|pair| at(pair[0]) * at(pair[1]) < 0.0)
        .map(|pair| root_between(at, pair[0], pair[1], 0.0))
        .collect()
}
