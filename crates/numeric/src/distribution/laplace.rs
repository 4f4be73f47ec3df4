//! The Laplace distribution; `u` has unit scale.

use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail, chart};
use crate::random::{Stream, ln};
use statrs::distribution::{self, Continuous};

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [location, scale] = parameters.get(["location", "scale"])?;
    let shape = Laplace(distribution::Laplace::new(0.0, 1.0).ok()?);
    Some(Distribution::of(location, positive(scale)?, shape))
}

#[derive(Debug)]
struct Laplace(distribution::Laplace);

impl Shape for Laplace {
    fn density(&self, u: f64) -> f64 {
        self.0.pdf(u)
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn kinks(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn tail(&self) -> Tail {
        Tail::Exponential { power: 1.0 }
    }

    fn mode(&self) -> Option<f64> {
        Some(0.0)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Some(crate::special::mirrored_tails(u, 0.5 * libm::exp(-u.abs())))
    }

    fn quantile(&self, [below, above]: [f64; 2]) -> Option<f64> {
        Some(libm::log(2.0 * below.min(above)).copysign(below - above))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform_mapped(out, |p| ln(2.0 * p.min(1.0 - p)).copysign(p - 0.5));
    }

    fn panels(&self) -> Vec<f64> {
        chart::doubling(self, 0.0, 6.0, self.support())
    }
}
