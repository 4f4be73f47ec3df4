//! The normal distribution; `u` is standard.

use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail, chart};
use crate::DoubleDouble;
use crate::random::Stream;
use crate::special::{normal_quantile, normal_tails};
use num_rational::BigRational;
use num_traits::One;
use statrs::distribution::Continuous;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let placed = |mean: DoubleDouble, sd| Some(Distribution::standard_normal().placed(mean, sd));
    if let Some([mean, sd]) = parameters.get(["mean", "sd"]) {
        return placed(mean.into(), positive(sd)?);
    }
    let [lower, upper, coverage] = parameters.get(["lower", "upper", "coverage"])?;
    let (inside, tail) = (
        positive(coverage)?,
        0.5 * positive(&(BigRational::one() - coverage))?,
    );
    let factor = if inside < 0.5 {
        std::f64::consts::SQRT_2 * statrs::function::erf::erf_inv(inside)
    } else {
        normal_quantile([1.0 - tail, tail])
    };
    placed(
        DoubleDouble::from(&(lower + upper)) * 0.5,
        0.5 * positive(&(upper - lower))? / factor,
    )
}

#[derive(Debug)]
pub(super) struct Normal;

impl Shape for Normal {
    fn density(&self, u: f64) -> f64 {
        statrs::distribution::Normal::standard().pdf(u)
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tail(&self) -> Tail {
        Tail::Exponential { power: 2.0 }
    }

    fn mode(&self) -> Option<f64> {
        Some(0.0)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Some(normal_tails(u))
    }

    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        Some(normal_quantile(tails))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.normal(out);
    }

    fn panels(&self) -> Vec<f64> {
        chart::doubling(self, 0.0, 4.25, self.support())
    }

    fn is_normal(&self) -> bool {
        true
    }
}
