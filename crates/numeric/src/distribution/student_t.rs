//! Student's t; `u` has unit scale, and the chart is asinh(u), which makes the tails exponential.

use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail, chart};
use crate::random::Stream;
use crate::special::{log_remainder, stirling_error};
use num_rational::BigRational;
use statrs::distribution::{Continuous, StudentsT};

/// Beyond this many degrees of freedom, statrs's density loses digits.
const MODERATE: f64 = 30.0;

/// Where the chart ends at the latest, so that powers of `u` stay finite: u = 10⁶⁰.
const FURTHEST: f64 = 139.0;

/// With fewer degrees of freedom, more than 10⁻¹² of the mass lies beyond that.
const FEWEST: f64 = 0.2;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let (dof, location, scale) = match parameters.get(["dof", "location", "scale"]) {
        Some([dof, location, scale]) => (positive(dof)?, location, positive(scale)?),
        None => {
            let [dof, mean, sd] = parameters.get(["dof", "mean", "sd"])?;
            let excess = positive(&(dof - BigRational::from_integer(2.into())))?;
            (
                positive(dof)?,
                mean,
                positive(sd)? * (excess / positive(dof)?).sqrt(),
            )
        }
    };
    let reference = StudentsT::new(0.0, 1.0, dof)
        .ok()
        .filter(|_| dof >= FEWEST)?;
    Some(Distribution::of(
        location,
        scale,
        Student { dof, reference },
    ))
}

#[derive(Debug)]
struct Student {
    dof: f64,
    reference: StudentsT,
}

impl Shape for Student {
    fn density(&self, u: f64) -> f64 {
        if self.dof <= MODERATE {
            return self.reference.pdf(u);
        }
        let half = 0.5 * self.dof;
        let peak =
            half * log_remainder(0.5 / half) + stirling_error(half + 0.5) - stirling_error(half);
        libm::exp(peak - (half + 0.5) * libm::log1p(u * u / self.dof))
            / std::f64::consts::TAU.sqrt()
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn tail(&self) -> Tail {
        Tail::Algebraic { order: self.dof }
    }

    fn mode(&self) -> Option<f64> {
        Some(0.0)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        let half = 0.5 * self.dof;
        stream.gamma(half, false, out);
        stream.combine(out, Stream::normal, |gamma, z| z * (half / gamma).sqrt());
    }

    fn panels(&self) -> Vec<f64> {
        chart::doubling(self, 0.0, 1.5, (-FURTHEST, FURTHEST))
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let u = libm::sinh(t);
        (u, self.density(u) * (1.0 + u * u).sqrt())
    }

    fn unchart(&self, u: f64) -> f64 {
        libm::asinh(u)
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.dof]
    }
}
