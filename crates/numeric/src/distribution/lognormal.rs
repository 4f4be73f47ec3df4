//! The log-normal distribution; `u` is in units of the median, and is counted from it if the peak is
//! narrow. The chart is the standardised logarithm.

use super::normal::Normal;
use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail};
use crate::DoubleDouble;
use crate::random::Stream;
use statrs::distribution::{Continuous, LogNormal};

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [log_mean, log_sd] = parameters.get(["log_mean", "log_sd"])?;
    let (median, log_sd) = (DoubleDouble::from(log_mean).exp(), positive(log_sd)?);
    let shape = Lognormal {
        log_sd,
        reference: LogNormal::new(0.0, log_sd).ok()?,
    };
    let origin = if shape.centred() { median } else { 0.0.into() };
    Some(Distribution::of(origin, median.value(), shape))
}

#[derive(Debug)]
struct Lognormal {
    log_sd: f64,
    reference: LogNormal,
}

impl Lognormal {
    fn centred(&self) -> bool {
        self.log_sd < 0.125
    }

    fn at(&self, z: f64) -> f64 {
        let exponent = self.log_sd * z;
        if self.centred() {
            libm::expm1(exponent)
        } else {
            libm::exp(exponent)
        }
    }
}

impl Shape for Lognormal {
    fn density(&self, u: f64) -> f64 {
        if !self.centred() {
            return self.reference.pdf(u);
        }
        Normal.density(self.unchart(u)) / (self.log_sd * (1.0 + u)).max(f64::MIN_POSITIVE)
    }

    fn support(&self) -> (f64, f64) {
        (self.at(f64::NEG_INFINITY), f64::INFINITY)
    }

    fn tail(&self) -> Tail {
        Tail::Exponential { power: 0.0 }
    }

    fn mode(&self) -> Option<f64> {
        Some(self.at(-self.log_sd))
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        Normal.tails(self.unchart(u))
    }

    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        Normal.quantile(tails).map(|z| self.at(z))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.normal(out);
        out.iter_mut().for_each(|z| *z = self.at(*z));
    }

    fn panels(&self) -> Vec<f64> {
        Normal.panels()
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        (self.at(t), Normal.density(t))
    }

    fn unchart(&self, u: f64) -> f64 {
        (if self.centred() {
            libm::log1p(u)
        } else {
            libm::log(u)
        }) / self.log_sd
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.log_sd]
    }
}
