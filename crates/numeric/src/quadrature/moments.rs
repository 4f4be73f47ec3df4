//! The moments of one distribution, by either of two rules from other hands.
//!
//! Neither rule can be taken at its word: one turns a NaN into 0, and both can miss a peak. So they
//! work on the shape's panels, values are trapped, and the density must integrate to 1.

use super::{Integral, Status, gauss};
use crate::distribution::Shape;
use crate::{Distribution, DoubleDouble};
use std::cell::Cell;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rule {
    GaussKronrod,
    TanhSinh,
}

/// The error sought, relative to the integral of the integrand's magnitude.
const TOLERANCE: f64 = 2e-14;

impl Rule {
    pub const BOTH: [Self; 2] = [Self::GaussKronrod, Self::TanhSinh];

    pub fn name(self) -> &'static str {
        match self {
            Self::GaussKronrod => "Gauss–Kronrod",
            Self::TanhSinh => "tanh-sinh",
        }
    }

    /// The integral over one panel, and its error.
    fn panel(self, f: &dyn Fn(f64) -> f64, from: f64, to: f64, tolerance: f64) -> (f64, f64) {
        match self {
            Self::GaussKronrod => bilby::AdaptiveIntegrator::default()
                .with_abs_tol(tolerance)
                .with_rel_tol(0.0)
                .with_max_evals(5000)
                .integrate(from, to, f)
                .map_or((f64::NAN, f64::INFINITY), |result| {
                    (result.value, result.error_estimate)
                }),
            Self::TanhSinh => tanh_sinh(f, from, to, tolerance, 6),
        }
    }
}

/// The crate stops at 385 points, so a stretch that needs more is halved.
fn tanh_sinh(
    f: &dyn Fn(f64) -> f64,
    from: f64,
    to: f64,
    tolerance: f64,
    halvings: u32,
) -> (f64, f64) {
    // Its error estimate squares a difference, which is sound only for an integral of about 1.
    let size = tolerance / TOLERANCE;
    let scaled = |x: f64| f((from + x * (to - from)).clamp(from, to)) * (to - from) / size;
    let result = quadrature::double_exponential::integrate(scaled, 0.0, 1.0, 1e-3 * TOLERANCE);
    if result.error_estimate <= TOLERANCE || halvings == 0 {
        return (result.integral * size, result.error_estimate * size);
    }
    let middle = from.midpoint(to);
    let [left, right] =
        [(from, middle), (middle, to)].map(|(a, b)| tanh_sinh(f, a, b, tolerance, halvings - 1));
    (left.0 + right.0, left.1 + right.1)
}

/// The integral of `(u − centre)^order` under the shape.
fn integrate(shape: &dyn Shape, panels: &[f64], rule: Rule, centre: f64, order: u32) -> Integral {
    let finite = Cell::new(true);
    let integrand = |t: f64| {
        let (u, weight) = shape.chart(t);
        // Starting from the weight keeps a far tail from overflowing.
        let value = (0..order).fold(weight, |product, _| product * (u - centre));
        finite.set(finite.get() && value.is_finite());
        if value.is_finite() { value } else { 0.0 }
    };
    let magnitude = |pair: &[f64]| {
        gauss::nodes(pair[0], pair[1])
            .map(|(t, w)| w * integrand(t).abs())
            .sum::<f64>()
    };
    let size: f64 = panels.windows(2).map(magnitude).sum();
    let parts = panels
        .windows(2)
        .map(|pair| rule.panel(&integrand, pair[0], pair[1], TOLERANCE * size));
    let (value, error) = parts.fold((0.0, 0.0), |sum, part| (sum.0 + part.0, sum.1 + part.1));
    let cut_off = super::open_ends(shape, panels)
        .map(|(t, width)| width * integrand(t).abs())
        .sum::<f64>();
    let status = if !(finite.get() && value.is_finite()) {
        Status::NotFinite
    } else if cut_off > 10.0 * TOLERANCE * size {
        Status::HeavyTail
    } else if error > 20.0 * TOLERANCE * size {
        Status::NotConverged
    } else {
        Status::Converged
    };
    Integral {
        value,
        error: error + cut_off,
        status,
    }
}

/// A distribution's moments, as quadrature finds them.
#[derive(Clone, Debug)]
pub struct IntegratedMoments {
    pub mean: DoubleDouble,
    pub mean_status: Status,
    /// The central moments by order, from 0.
    pub central: Vec<Integral>,
}

pub fn moments(distribution: &Distribution, rule: Rule, highest: u32) -> IntegratedMoments {
    let shape = distribution.shape();
    let panels = shape.panels();
    let mut mass = integrate(shape, &panels, rule, 0.0, 0);
    if (mass.value - 1.0).abs() > 1e-12 {
        mass.status = mass.status.max(Status::NotNormalised);
    }
    let rough = integrate(shape, &panels, rule, 0.0, 1).value;
    let rest = integrate(shape, &panels, rule, rough, 1);
    let mean_status = mass.status.max(rest.status);
    let central = (0..=highest).map(|order| {
        let reduced = integrate(shape, &panels, rule, rough + rest.value, order);
        let scaled = |x: f64| (0..order).fold(x, |product, _| product * distribution.scale);
        Integral {
            value: scaled(reduced.value),
            error: scaled(reduced.error),
            status: reduced.status.max(mean_status),
        }
    });
    let mean = distribution.restored(rough) + distribution.scale * rest.value;
    IntegratedMoments {
        mean,
        mean_status,
        central: central.collect(),
    }
}
