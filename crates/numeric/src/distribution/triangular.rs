//! The triangular distribution; `u` runs from 0 to 1.

use super::parameters::{Parameters, positive, real};
use super::{Distribution, Shape};
use crate::random::Stream;
use num_rational::BigRational;
use statrs::distribution::{self, Continuous};
use std::hint::select_unpredictable;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let lopsided = |lower: &BigRational, minus: &BigRational, width: BigRational| {
        let scale = positive(&width)?;
        Some((lower.into(), scale, real(&(minus / width))))
    };
    let (lower, width, peak) = if let Some([a, c, b]) = parameters.get(["lower", "mode", "upper"]) {
        lopsided(a, &(c - a), b - a)?
    } else if let Some([mode, minus, plus]) = parameters.get(["mode", "minus", "plus"]) {
        lopsided(&(mode - minus), minus, minus + plus)?
    } else {
        let (lower, width) = parameters
            .range()
            .or_else(|| parameters.range_from_sd(6.0))?;
        (lower, width, 0.5)
    };
    let reference = distribution::Triangular::new(0.0, 1.0, peak).ok()?;
    Some(Distribution::of(
        lower,
        width,
        Triangular { peak, reference },
    ))
}

#[derive(Debug)]
struct Triangular {
    peak: f64,
    reference: distribution::Triangular,
}

#[inline(always)]
fn inverse(peak: f64, below: f64, above: f64) -> f64 {
    // The compiler would make a branch of an `if`.
    let is_falling = below >= peak;
    let root = select_unpredictable(is_falling, above * (1.0 - peak), below * peak).sqrt();
    select_unpredictable(is_falling, 1.0 - root, root)
}

impl Shape for Triangular {
    fn density(&self, u: f64) -> f64 {
        // statrs divides 0 by 0 at a mode that is also an end.
        if u == self.peak {
            2.0
        } else {
            self.reference.pdf(u)
        }
    }

    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn kinks(&self) -> Vec<f64> {
        Vec::from_iter((0.0 < self.peak && self.peak < 1.0).then_some(self.peak))
    }

    fn mode(&self) -> Option<f64> {
        Some(self.peak)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let tail = if u < self.peak {
            u * u / self.peak
        } else {
            (1.0 - u) * (1.0 - u) / (1.0 - self.peak)
        };
        Some(crate::special::mirrored_tails(u - self.peak, tail))
    }

    fn quantile(&self, [below, above]: [f64; 2]) -> Option<f64> {
        Some(inverse(self.peak, below, above))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        let peak = self.peak;
        stream.uniform_mapped(out, |p| inverse(peak, p, 1.0 - p));
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.peak]
    }
}
