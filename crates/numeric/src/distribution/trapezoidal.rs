//! The trapezoidal distribution; `u` runs from 0 to 1.

use super::parameters::{Parameters, positive, real};
use super::{Distribution, Shape};
use crate::random::Stream;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [lower, top_lower, top_upper, upper] =
        parameters.get(["lower", "top_lower", "top_upper", "upper"])?;
    let width = upper - lower;
    let scale = positive(&width)?;
    let [left, right] = [top_lower, top_upper].map(|x| real(&((x - lower) / &width)));
    let height = 2.0 / (1.0 + right - left);
    (0.0 <= left && left <= right && right <= 1.0).then(|| {
        Distribution::of(
            lower,
            scale,
            Trapezoidal {
                left,
                right,
                height,
            },
        )
    })
}

/// Flat at `height` from `left` to `right`.
#[derive(Clone, Copy, Debug)]
struct Trapezoidal {
    left: f64,
    right: f64,
    height: f64,
}

impl Trapezoidal {
    #[inline(always)]
    fn inverse(self, below: f64, above: f64) -> f64 {
        let (before, after) = (below / self.height, above / self.height);
        if before < 0.5 * self.left {
            (2.0 * before * self.left).sqrt()
        } else if after < 0.5 * (1.0 - self.right) {
            1.0 - (2.0 * after * (1.0 - self.right)).sqrt()
        } else {
            before + 0.5 * self.left
        }
    }
}

impl Shape for Trapezoidal {
    fn density(&self, u: f64) -> f64 {
        self.height * (u / self.left).min((1.0 - u) / (1.0 - self.right)).min(1.0)
    }

    fn support(&self) -> (f64, f64) {
        (0.0, 1.0)
    }

    fn kinks(&self) -> Vec<f64> {
        let inside = [self.left, self.right]
            .into_iter()
            .filter(|&u| 0.0 < u && u < 1.0);
        super::chart::ordered(inside.collect())
    }

    fn mode(&self) -> Option<f64> {
        (self.left == self.right).then_some(self.left)
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let tail = if u < self.left {
            0.5 * u * self.density(u)
        } else if u < self.right {
            self.height * (u - 0.5 * self.left)
        } else {
            0.5 * (1.0 - u) * self.density(u)
        };
        Some(crate::special::mirrored_tails(u - self.right, tail))
    }

    fn quantile(&self, [below, above]: [f64; 2]) -> Option<f64> {
        Some(self.inverse(below, above))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        let shape = *self;
        stream.uniform_mapped(out, |p| shape.inverse(p, 1.0 - p));
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.left, self.right]
    }
}
