//! Parts from which shapes build their charts.

use super::Shape;

/// The weight at which a tail ends: far below any tolerance, yet clear of underflow.
const NEGLIGIBLE: f64 = 1e-240;

/// Panels that double in width on each side of `centre`, as far as the `bounds` or the tail's end.
pub(super) fn doubling(shape: &dyn Shape, centre: f64, step: f64, bounds: (f64, f64)) -> Vec<f64> {
    let alive = |t: f64| shape.chart(t).1 > NEGLIGIBLE;
    let mut edges = vec![centre];
    for (bound, mut step) in [(bounds.0, -step), (bounds.1, step)] {
        let mut inner = centre;
        while inner != bound {
            if 1.25 * step.abs() >= (bound - centre).abs() {
                edges.push(bound);
                break;
            }
            let mut outer = centre + step;
            if !alive(outer) {
                for _ in 0..12 {
                    let middle = inner.midpoint(outer);
                    *(if alive(middle) {
                        &mut inner
                    } else {
                        &mut outer
                    }) = middle;
                }
                edges.push(inner);
                break;
            }
            edges.push(outer);
            (inner, step) = (outer, 2.0 * step);
        }
    }
    ordered(edges)
}

pub(super) fn ordered(mut edges: Vec<f64>) -> Vec<f64> {
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges
}

/// Removes a singularity x^(exponent − 1) at x = 0 by taking t ∝ x^exponent, up to t = x = `reach`.
#[derive(Clone, Copy, Debug)]
pub(super) struct PowerEnd {
    exponent: f64,
    reach: f64,
}

impl PowerEnd {
    /// `None` if the density is finite at the end.
    pub fn new(exponent: f64, reach: f64) -> Option<Self> {
        (exponent < 1.0).then_some(Self { exponent, reach })
    }

    /// The distance from the end and the weight, if `t` is within reach.
    pub fn chart(self, t: f64, density: impl Fn(f64) -> f64) -> Option<(f64, f64)> {
        (t < self.reach).then(|| {
            let ratio = libm::pow(t / self.reach, 1.0 / self.exponent);
            // The density over its singular factor is constant this close to the end.
            let clear = ratio.max(1e-100);
            let regular = density(self.reach * clear) * libm::pow(clear, 1.0 - self.exponent);
            (self.reach * ratio, regular / self.exponent)
        })
    }

    pub fn unchart(self, x: f64) -> Option<f64> {
        (x < self.reach).then(|| self.reach * libm::pow(x / self.reach, self.exponent))
    }

    /// A small exponent crowds all sizeable distances against `reach`, so they get panels there.
    pub fn panels(self) -> impl Iterator<Item = f64> {
        let crowded = [1e-16, 1e-4]
            .into_iter()
            .filter(move |_| self.exponent < 0.2);
        let inner = crowded.filter_map(move |ratio| self.unchart(ratio * self.reach));
        inner.chain([0.0, self.reach])
    }
}
