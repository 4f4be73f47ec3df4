//! The exponential distribution; `u` has unit rate.

use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail, chart};
use crate::random::{Stream, ln};
use statrs::distribution::{Continuous, Exp};

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let scale = match parameters.get(["rate"]) {
        Some([rate]) => 1.0 / positive(rate)?,
        None => positive(parameters.get(["mean"])?[0])?,
    };
    Some(Distribution::of(
        0.0,
        scale,
        Exponential(Exp::new(1.0).ok()?),
    ))
}

#[derive(Debug)]
struct Exponential(Exp);

impl Shape for Exponential {
    fn density(&self, u: f64) -> f64 {
        self.0.pdf(u)
    }

    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn tail(&self) -> Tail {
        Tail::Exponential { power: 1.0 }
    }

    fn mode(&self) -> Option<f64> {
        Some(0.0)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Some([-libm::expm1(-u), libm::exp(-u)])
    }

    fn quantile(&self, [below, above]: [f64; 2]) -> Option<f64> {
        Some(if below < above {
            -libm::log1p(-below)
        } else {
            -libm::log(above)
        })
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform_mapped(out, |p| -ln(p));
    }

    fn panels(&self) -> Vec<f64> {
        chart::doubling(self, 0.0, 6.0, self.support())
    }
}
