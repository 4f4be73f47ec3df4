//! Two half-Gaussians joined at the mode; `u` is in units of the sum of their widths.

use super::normal::Normal;
use super::parameters::{Parameters, positive};
use super::{Distribution, Shape, Tail};
use crate::random::Stream;
use crate::special::{mirrored_tails, normal_quantile, normal_tails};

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [mode, minus, plus] = parameters.get(["mode", "minus", "plus"])?;
    let total = minus + plus;
    let scale = positive(&total)?;
    let shape = SplitNormal {
        minus: positive(&(minus / &total))?,
        plus: positive(&(plus / &total))?,
    };
    Some(Distribution::of(mode, scale, shape))
}

/// Each side's width, which is also its mass.
#[derive(Debug)]
struct SplitNormal {
    minus: f64,
    plus: f64,
}

impl SplitNormal {
    fn width(&self, side: f64) -> f64 {
        if side < 0.0 { self.minus } else { self.plus }
    }
}

impl Shape for SplitNormal {
    fn density(&self, u: f64) -> f64 {
        2.0 * Normal.density(u / self.width(u))
    }

    fn support(&self) -> (f64, f64) {
        Normal.support()
    }

    fn kinks(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn tail(&self) -> Tail {
        Normal.tail()
    }

    fn mode(&self) -> Option<f64> {
        Some(0.0)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let width = self.width(u);
        Some(mirrored_tails(
            u,
            2.0 * width * normal_tails(u.abs() / width)[1],
        ))
    }

    fn quantile(&self, [below, above]: [f64; 2]) -> Option<f64> {
        let (width, tail) = if below < self.minus {
            (-self.minus, below)
        } else {
            (self.plus, above)
        };
        let tail = 0.5 * tail / width.abs();
        Some(width * normal_quantile([1.0 - tail, tail]))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.normal(out);
        let width = |p| {
            if p < self.minus {
                -self.minus
            } else {
                self.plus
            }
        };
        stream.combine(out, Stream::uniform, |z, p| z.abs() * width(p));
    }

    fn panels(&self) -> Vec<f64> {
        Normal
            .panels()
            .into_iter()
            .map(|z| z * self.width(z))
            .collect()
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.minus, self.plus]
    }
}
