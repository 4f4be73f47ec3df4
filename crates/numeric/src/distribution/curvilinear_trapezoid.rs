//! A uniform distribution whose half-width is itself uniform; `u` runs from −1 to 1.

use super::parameters::{Parameters, positive, real};
use super::uniform::Uniform;
use super::{Distribution, Shape};
use crate::DoubleDouble;
use crate::random::Stream;

pub(super) fn build(parameters: &Parameters) -> Option<Distribution> {
    let [centre, half_width, inexactness] =
        parameters.get(["centre", "half_width", "inexactness"])?;
    let widest = half_width + inexactness;
    let scale = positive(&widest)?;
    let top = real(&((half_width - inexactness) / widest));
    if top == 1.0 {
        return Some(Distribution::of(
            DoubleDouble::from(centre) - scale,
            2.0 * scale,
            Uniform,
        ));
    }
    (0.0..1.0)
        .contains(&top)
        .then(|| Distribution::of(centre, scale, CurvilinearTrapezoid { top }))
}

/// Flat within ±`top`.
#[derive(Debug)]
struct CurvilinearTrapezoid {
    top: f64,
}

impl Shape for CurvilinearTrapezoid {
    fn density(&self, u: f64) -> f64 {
        let distance = u.abs().max(self.top).max(f64::MIN_POSITIVE);
        -libm::log(distance) / (2.0 * (1.0 - self.top))
    }

    fn support(&self) -> (f64, f64) {
        (-1.0, 1.0)
    }

    fn kinks(&self) -> Vec<f64> {
        super::chart::ordered(vec![-self.top, self.top])
    }

    fn mode(&self) -> Option<f64> {
        (self.top == 0.0).then_some(0.0)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform_mapped(out, |p| 2.0 * p - 1.0);
        stream.combine(out, Stream::uniform, |u, p| {
            u * (self.top + (1.0 - self.top) * p)
        });
    }

    fn parameters(&self) -> Vec<f64> {
        vec![self.top]
    }
}
