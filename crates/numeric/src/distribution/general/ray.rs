//! A density on one side of a point, as a function of s, the binary logarithm of the distance from it.
//!
//! In s, the logarithm of the weight is nearly straight both at a singular end and in a heavy tail,
//! and a narrow peak is a parabola that can be seen from afar.

use momex_ball::{Ball, Expression, WideFloat};
use std::f64::consts::LN_2;

/// A distance that is this many bits above its anchor's rounding is still good to a double's digits.
const SPARE_BITS: i64 = 50;
/// How far a peak is sought from 1, or from the middle of a finite stretch.
const FURTHEST: f64 = 1024.0;

#[derive(Clone, Debug)]
pub(super) struct Ray<'a> {
    density: &'a Expression,
    pub anchor: Ball,
    /// 1 or −1.
    pub direction: f64,
    /// The greatest s, which may be infinite.
    pub top: f64,
    /// Below this s, the distance would be lost in the anchor, and the weight is continued as a power.
    pub floor: f64,
    /// Above this s the density loses its digits, as a ratio of Γs does, and it is continued likewise.
    ceiling: f64,
}

/// The highest weight on a ray.
#[derive(Clone, Copy, Debug)]
pub(super) struct Peak {
    pub s: f64,
    /// A step in s over which the weight changes little.
    pub width: f64,
    pub weight: WideFloat,
}

fn two_to(s: f64) -> WideFloat {
    WideFloat::from(libm::exp2(s - s.floor())).times_two_to(s.floor() as i64)
}

/// ln(a/b), with no rounding from their size. It is −∞ for an `a` of 0.
pub(super) fn log_ratio(a: WideFloat, b: WideFloat) -> f64 {
    let ((fraction, power), (unit, unit_power)) = (a.split(), b.split());
    if a.is_positive() {
        libm::log(fraction / unit) + (power - unit_power) as f64 * LN_2
    } else {
        f64::NEG_INFINITY
    }
}

/// The density at a point, or 0 unless it is shown to be positive.
pub(super) fn height(density: &Expression, x: Ball) -> WideFloat {
    density
        .at(&[x])
        .filter(Ball::is_positive)
        .map_or(WideFloat::ZERO, |value| value.to_wide())
}

/// Whether the density keeps a double's digits at this point.
pub(super) fn is_sharp(density: &Expression, x: Ball) -> bool {
    density
        .at(&[x])
        .is_some_and(|value| value.radius().times_two_to(50) <= value.to_wide())
}

impl<'a> Ray<'a> {
    /// The one or two rays that cover a stretch, in rising order. It has at least one end.
    pub fn covering(density: &'a Expression, ends: [Option<&Ball>; 2]) -> Vec<Self> {
        let top = match ends {
            [Some(lower), Some(upper)] => {
                let (fraction, power) = upper.minus(lower).to_wide().split();
                libm::log2(fraction) + (power - 1) as f64
            }
            _ => f64::INFINITY,
        };
        let ray = |(end, direction): (Option<&Ball>, f64)| {
            let anchor = end?.clone();
            let floor = if anchor.is_zero() {
                f64::NEG_INFINITY
            } else {
                (anchor.magnitude() + SPARE_BITS - anchor.precision() as i64) as f64
            };
            let ray = Self {
                density,
                anchor,
                direction,
                top,
                floor,
                ceiling: f64::INFINITY,
            };
            Some(Self {
                ceiling: ray.find_ceiling(),
                ..ray
            })
        };
        ends.into_iter()
            .zip([1.0, -1.0])
            .filter_map(ray)
            .filter(|ray| ray.top > f64::NEG_INFINITY)
            .collect()
    }

    pub fn point(&self, s: f64) -> Ball {
        let offset = Ball::from_wide(two_to(s) * self.direction.into(), self.anchor.precision());
        offset.map_or_else(|| self.anchor.clone(), |offset| self.anchor.plus(&offset))
    }

    pub fn is_sharp_at(&self, s: f64) -> bool {
        is_sharp(self.density, self.point(s))
    }

    /// It is infinite unless the far tail falls as a power, and has lost its digits further out.
    fn find_ceiling(&self) -> f64 {
        const FAR: [f64; 5] = [40.0, 48.0, 64.0, 128.0, 480.0];
        let sharp = FAR
            .iter()
            .take_while(|&&s| s < self.top && self.is_sharp_at(s));
        match sharp.last() {
            Some(&s)
                if s < FAR[4]
                    && self.top.is_infinite()
                    && (-200.0..0.0).contains(&self.exponent(s, -8.0)) =>
            {
                s
            }
            _ => f64::INFINITY,
        }
    }

    /// The power of the distance that the weight goes as, over a step from s.
    fn exponent(&self, s: f64, step: f64) -> f64 {
        log_ratio(self.weight(s + step), self.weight(s)) / (step * LN_2)
    }

    /// The density times the distance.
    pub fn weight(&self, s: f64) -> WideFloat {
        let (edge, inward) = match s {
            _ if s < self.floor => (self.floor, 8.0),
            _ if s > self.ceiling => (self.ceiling, -8.0),
            _ => return height(self.density, self.point(s)) * two_to(s),
        };
        let (near, exponent) = (self.weight(edge), self.exponent(edge, inward));
        if near.is_positive() && exponent.is_finite() {
            near * two_to(exponent * (s - edge))
        } else {
            WideFloat::ZERO
        }
    }

    /// A bound on the weight over a range of s.
    pub fn greatest_weight(&self, range: [f64; 2]) -> WideFloat {
        let [near, far] = range.map(|s| self.point(s).interval());
        if range[0] < self.floor || range[1] > self.ceiling {
            WideFloat::ZERO
        } else {
            self.density.over(&[near.hull(far)]).high * two_to(range[1])
        }
    }

    /// By a scan in doubling steps, and then a compass search. `None` if the weight was 0 throughout.
    pub fn peak(&self) -> Option<Peak> {
        let start = if self.top.is_finite() {
            self.top
        } else {
            0.0_f64.max(self.floor + SPARE_BITS as f64)
        };
        let mut best = Peak {
            s: start,
            width: 1.0,
            weight: self.weight(start),
        };
        for direction in [1.0, -1.0] {
            let mut step = 1.0;
            while step <= FURTHEST && start + direction * step <= self.top {
                let (s, width) = (start + direction * step, (step / 2.0).max(1.0));
                let weight = self.weight(s);
                if weight > best.weight {
                    best = Peak { s, width, weight };
                } else if best.weight.is_positive() && log_ratio(weight, best.weight) < -200.0 {
                    break;
                }
                step *= 2.0;
            }
        }
        if !best.weight.is_positive() {
            let fine = (1..400).map(|k| {
                if self.top.is_finite() {
                    self.top + libm::log2(f64::from(k) / 400.0)
                } else {
                    start + f64::from(k - 200) / 4.0
                }
            });
            best = fine
                .map(|s| Peak {
                    s,
                    width: 0.25,
                    weight: self.weight(s),
                })
                .max_by(|a, b| a.weight.total_cmp(&b.weight))
                .filter(|peak| peak.weight.is_positive())?;
        }
        for _ in 0..200 {
            let sides = [best.s - best.width, (best.s + best.width).min(self.top)].map(|s| Peak {
                s,
                weight: self.weight(s),
                ..best
            });
            match sides.into_iter().find(|side| side.weight > best.weight) {
                Some(higher) => best = higher,
                None if best.width < 1e-14 * best.s.abs().max(1.0) => break,
                None if sides
                    .iter()
                    .all(|side| log_ratio(side.weight, best.weight) > -2.0) =>
                {
                    break;
                }
                None => best.width /= 2.0,
            }
        }
        Some(best)
    }
}
