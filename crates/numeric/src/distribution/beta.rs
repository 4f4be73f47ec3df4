//! The beta distribution; `u` is counted from the end that holds the mass, or from the middle of a
//! narrow peak.

use super::chart::{self, PowerEnd};
use super::parameters::{Parameters, positive};
use super::shape::Mirrored;
use super::{Distribution, Shape};
use crate::random::Stream;
use crate::special::{log_remainder, stirling_error};
use statrs::distribution::{self, Continuous};

/// Beyond this sum of the parameters, statrs's density loses digits.
const STATRS_LIMIT: f64 = 16.0;

/// A parameter beyond this keeps the mass far from its end.
const MODERATE: f64 = 30.0;

/// Below this sum, the mass is closer to the two ends than doubles can tell.
const LEAST_SUM: f64 = 0.02;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [alpha, beta] = parameters.get(["alpha", "beta"])?;
    let (a, b) = (positive(alpha)?, positive(beta)?);
    if a + b < LEAST_SUM {
        return None;
    }
    Some(match (a > MODERATE, b > MODERATE) {
        (true, true) => Distribution::of(&(alpha / (alpha + beta)), 1.0, Beta { a, b }),
        (true, false) => Distribution::of(1.0, 1.0, Mirrored(Beta { a: b, b: a })),
        (false, _) => Distribution::of(0.0, 1.0, Beta { a, b }),
    })
}

#[derive(Clone, Copy, Debug)]
struct Beta {
    a: f64,
    b: f64,
}

impl Beta {
    fn centred(&self) -> bool {
        self.a.min(self.b) > MODERATE
    }

    /// The shares of the two parameters in their sum.
    fn shares(&self) -> (f64, f64) {
        (self.a / (self.a + self.b), self.b / (self.a + self.b))
    }

    fn lower_end(&self) -> Option<PowerEnd> {
        PowerEnd::new(self.a, (1.0 / self.b).min(0.5))
    }

    fn upper_end(&self) -> Option<PowerEnd> {
        PowerEnd::new(self.b, 0.5)
    }

    /// The density by Stirling's series, in which the large terms have already cancelled.
    fn peaked_density(&self, u: f64) -> f64 {
        let (Self { a, b }, (left, right)) = (*self, self.shares());
        let offset = if self.centred() { u } else { u - left };
        let (up, down) = (offset / left, (-offset / right).max(-1.0));
        let rising = if self.centred() {
            libm::exp(
                (a - 1.0) * log_remainder(up.max(-1.0)) + (b - 1.0) * log_remainder(down)
                    - up
                    - down,
            )
        } else {
            libm::pow(u / left, a - 1.0) * libm::exp((b - 1.0) * libm::log1p(down))
        };
        let correction = stirling_error(a + b) - stirling_error(a) - stirling_error(b);
        let height = ((a + b) / (std::f64::consts::TAU * left * right)).sqrt();
        if rising.is_nan() {
            0.0
        } else {
            rising * height * libm::exp(correction)
        }
    }
}

impl Shape for Beta {
    fn density(&self, u: f64) -> f64 {
        match distribution::Beta::new(self.a, self.b) {
            Ok(reference) if self.a + self.b <= STATRS_LIMIT => reference.pdf(u),
            _ => self.peaked_density(u),
        }
    }

    fn support(&self) -> (f64, f64) {
        let (left, right) = self.shares();
        if self.centred() {
            (-left, right)
        } else {
            (0.0, 1.0)
        }
    }

    fn mode(&self) -> Option<f64> {
        let Self { a, b } = *self;
        if a > 1.0 && b > 1.0 {
            let top = if self.centred() {
                (a - b) / (a + b)
            } else {
                a - 1.0
            };
            Some(top / (a + b - 2.0))
        } else if a == b || a.max(b) < 1.0 {
            None
        } else {
            Some(if a < b { 0.0 } else { 1.0 })
        }
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        let (centred, (left, right)) = (self.centred(), self.shares());
        stream.gamma(self.a, centred, out);
        let second = |stream: &mut Stream, out: &mut [f64]| stream.gamma(self.b, centred, out);
        stream.combine(out, second, |x, y| {
            if centred {
                (x * right - y * left) / (self.a + self.b + x + y)
            } else {
                (x / (x + y)).min(1.0 - f64::EPSILON / 2.0)
            }
        });
    }

    fn panels(&self) -> Vec<f64> {
        let (left, right) = self.shares();
        let step = 4.0
            * (left * right / (self.a + self.b))
                .sqrt()
                .max(1.0 / (self.a + self.b));
        let middle = if self.centred() { 0.0 } else { left };
        let mut edges = chart::doubling(self, middle, step, self.support());
        edges.extend(self.lower_end().into_iter().flat_map(PowerEnd::panels));
        edges.extend(
            self.upper_end()
                .into_iter()
                .flat_map(PowerEnd::panels)
                .map(|t| 1.0 - t),
        );
        chart::ordered(edges)
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let near_lower = self
            .lower_end()
            .and_then(|end| end.chart(t, |u| self.density(u)));
        let near_upper = || {
            let reflected = Self {
                a: self.b,
                b: self.a,
            };
            let (distance, weight) = self.upper_end()?.chart(1.0 - t, |u| reflected.density(u))?;
            Some((1.0 - distance, weight))
        };
        near_lower
            .or_else(near_upper)
            .unwrap_or_else(|| (t, self.density(t)))
    }

    fn unchart(&self, u: f64) -> f64 {
        let near_upper = || Some(1.0 - self.upper_end()?.unchart(1.0 - u)?);
        self.lower_end()
            .and_then(|end| end.unchart(u))
            .or_else(near_upper)
            .unwrap_or(u)
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.a, self.b]
    }
}
