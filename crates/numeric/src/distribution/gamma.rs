//! The gamma and χ² distributions; `u` has unit scale, and is counted from the shape if that is large.

use super::chart::{self, PowerEnd};
use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail};
use crate::DoubleDouble;
use crate::random::Stream;
use crate::special::{log_remainder, stirling_error};
use num_rational::BigRational;
use statrs::distribution::{self, Continuous};

/// Beyond this shape, statrs's density loses digits or overflows in the tail.
const MODERATE: f64 = 30.0;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    if let Some([shape, scale]) = parameters.get(["shape", "scale"]) {
        return scaled(shape, scale);
    }
    let [shape, rate] = parameters.get(["shape", "rate"])?;
    positive(rate).and_then(|_| scaled(shape, &rate.recip()))
}

pub(super) fn build_chi_squared(parameters: &Parameters) -> Option<Distribution> {
    let two = BigRational::from_integer(2.into());
    scaled(&(parameters.get(["dof"])?[0] / &two), &two)
}

fn scaled(exact_shape: &BigRational, scale: &BigRational) -> Option<Distribution> {
    let shape = positive(exact_shape)?;
    let reference = distribution::Gamma::new(shape, 1.0).ok()?;
    let gamma = Gamma {
        shape,
        reference,
        end: PowerEnd::new(shape, 1.0),
    };
    let origin = if gamma.centred() {
        DoubleDouble::from(&(exact_shape * scale))
    } else {
        0.0.into()
    };
    Some(Distribution::of(origin, positive(scale)?, gamma))
}

#[derive(Debug)]
struct Gamma {
    shape: f64,
    reference: distribution::Gamma,
    end: Option<PowerEnd>,
}

impl Gamma {
    fn centred(&self) -> bool {
        self.shape > MODERATE
    }

    /// The `u` of a variate equal to the shape.
    fn middle(&self) -> f64 {
        if self.centred() { 0.0 } else { self.shape }
    }
}

impl Shape for Gamma {
    fn density(&self, u: f64) -> f64 {
        if !self.centred() {
            return if u < 1e4 { self.reference.pdf(u) } else { 0.0 };
        }
        let excess = u / self.shape;
        let exponent =
            (self.shape - 1.0) * log_remainder(excess) - excess - stirling_error(self.shape);
        libm::exp(exponent) / (std::f64::consts::TAU * self.shape).sqrt()
    }

    fn support(&self) -> (f64, f64) {
        (self.middle() - self.shape, f64::INFINITY)
    }

    fn tail(&self) -> Tail {
        Tail::Exponential { power: 1.0 }
    }

    fn mode(&self) -> Option<f64> {
        Some(self.middle() - self.shape.min(1.0))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.gamma(self.shape, self.centred(), out);
    }

    fn panels(&self) -> Vec<f64> {
        match self.end {
            Some(end) => {
                let tail = chart::doubling(self, 1.0, 3.0, (1.0, f64::INFINITY));
                chart::ordered(end.panels().chain(tail).collect())
            }
            None => chart::doubling(self, self.middle(), 4.0 * self.shape.sqrt(), self.support()),
        }
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let near_end = self.end.and_then(|end| end.chart(t, |u| self.density(u)));
        near_end.unwrap_or_else(|| (t, self.density(t)))
    }

    fn unchart(&self, u: f64) -> f64 {
        self.end.and_then(|end| end.unchart(u)).unwrap_or(u)
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.shape]
    }
}
