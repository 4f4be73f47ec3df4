//! The uniform distribution; `u` runs from 0 to 1.

use super::parameters::Parameters;
use super::{Distribution, Shape};
use crate::random::Stream;
use statrs::distribution::Continuous;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let (lower, width) = parameters
        .range()
        .or_else(|| parameters.range_from_sd(3.0))?;
    Some(Distribution::of(lower, width, Uniform))
}

#[derive(Debug)]
pub(super) struct Uniform;

impl Shape for Uniform {
    fn density(&self, u: f64) -> f64 {
        statrs::distribution::Uniform::standard().pdf(u)
    }

    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Some([u, 1.0 - u])
    }

    fn quantile(&self, [below, _]: [f64; 2]) -> Option<f64> {
        Some(below)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform(out);
    }
}
