//! The arcsine distribution; `u` runs from 0 to 1, and the chart is the phase of the sinusoid.

use super::parameters::Parameters;
use super::{Distribution, Shape};
use crate::random::{Stream, sin_cos_of_turns};
use crate::special::mirrored_tails;
use std::f64::consts::{FRAC_PI_2, PI};

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let (lower, width) = parameters.range()?;
    Some(Distribution::of(lower, width, Arcsine))
}

#[derive(Debug)]
struct Arcsine;

impl Shape for Arcsine {
    fn density(&self, u: f64) -> f64 {
        1.0 / (PI * (u * (1.0 - u)).sqrt())
    }

    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let tail = libm::asin(u.min(1.0 - u).sqrt()) / FRAC_PI_2;
        Some(mirrored_tails(u - 0.5, tail))
    }

    fn quantile(&self, [below, _]: [f64; 2]) -> Option<f64> {
        Some(self.chart(below).0)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform_mapped(out, |p| {
            let sin = sin_cos_of_turns(0.25 * p).0;
            (sin * sin).min(1.0 - f64::EPSILON / 2.0)
        });
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let (sin, cos) = libm::sincos(FRAC_PI_2 * t.min(1.0 - t).max(1e-150));
        let weight = self.density(sin * sin) * PI * sin * cos;
        (if t < 0.5 { sin * sin } else { cos * cos }, weight)
    }

    fn unchart(&self, u: f64) -> f64 {
        libm::asin(u.sqrt()) / FRAC_PI_2
    }
}
