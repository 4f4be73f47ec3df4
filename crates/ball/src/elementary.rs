//! Elementary functions of balls. Each shrinks its argument until a series converges fast, and
//! adds a bound on the tail to the radius. `None` means that no useful enclosure was found.

use crate::ball::Ball;
use num_bigint::BigInt;
use std::cmp::Ordering;

/// Arguments are brought below 2 to minus this.
const SMALL: i64 = 6;

/// `Σ term_k / weight(k)`, where `term_k = term_(k-1) × ratio / divisor(k)`. Terms must at least halve.
fn series(
    first: &Ball,
    ratio: &Ball,
    divisor: impl Fn(u64) -> u64,
    weight: impl Fn(u64) -> u64,
) -> Ball {
    let (mut sum, mut term) = (first.clone(), first.clone());
    let negligible = first.magnitude() - first.precision as i64;
    for k in 1.. {
        term = term.times(ratio).over_integer(&divisor(k).into());
        if term.is_zero() || term.magnitude() < negligible {
            break;
        }
        sum = sum.plus(&term.over_integer(&weight(k).into()));
    }
    sum.widened(&term.times_two_to(1))
}

impl Ball {
    pub fn pi(precision: u64) -> Option<Self> {
        Some(Self::integer(1, precision).atan()?.times_two_to(2))
    }

    /// This halved until small, with guard bits for undoing it, and the number of halvings.
    fn halved(&self, most: i64) -> Option<(Self, i64)> {
        let halvings = Some((self.magnitude() + SMALL).max(0)).filter(|&count| count <= most)?;
        Some((
            self.times_two_to(-halvings)
                .with_precision(self.precision + 2 * halvings as u64 + 16),
            halvings,
        ))
    }

    pub fn exp(&self) -> Option<Self> {
        let (x, halvings) = self.halved(44)?;
        let small = series(&Self::integer(1, x.precision), &x, |k| k, |_| 1);
        Some(
            (0..halvings)
                .fold(small, |value, _| value.times(&value))
                .with_precision(self.precision),
        )
    }

    pub fn sin_cos(&self) -> Option<(Self, Self)> {
        let (x, halvings) = self.halved(256)?;
        let ratio = x.times(&x).negated();
        let mut sin = series(&x, &ratio, |k| 2 * k * (2 * k + 1), |_| 1);
        let mut cos = series(
            &Self::integer(1, x.precision),
            &ratio,
            |k| 2 * k * (2 * k - 1),
            |_| 1,
        );
        for _ in 0..halvings {
            (sin, cos) = (
                sin.times(&cos).times_two_to(1),
                sin.times(&sin).times_two_to(1).negated().plus_integer(1),
            );
            (sin.magnitude() < 4 && cos.magnitude() < 4).then_some(())?;
        }
        Some((
            sin.with_precision(self.precision),
            cos.with_precision(self.precision),
        ))
    }

    pub fn log(&self) -> Option<Self> {
        self.sign().filter(|sign| sign.is_gt())?;
        let mut x = self.clone().with_precision(self.precision + 80);
        for roots in 0..70 {
            if x.plus_integer(-1).magnitude() < -SMALL {
                let z = x.plus_integer(-1).over(&x.plus_integer(1))?;
                return Some(
                    series(&z, &z.times(&z), |_| 1, |k| 2 * k + 1)
                        .times_two_to(roots + 1)
                        .with_precision(self.precision),
                );
            }
            x = x.sqrt()?;
        }
        None
    }

    pub fn atan(&self) -> Option<Self> {
        let mut x = self.clone().with_precision(self.precision + 32);
        for halvings in 0..16 {
            if x.magnitude() < -SMALL {
                let small = series(&x, &x.times(&x).negated(), |_| 1, |k| 2 * k + 1);
                return Some(small.times_two_to(halvings).with_precision(self.precision));
            }
            x = x.over(&x.times(&x).plus_integer(1).sqrt()?.plus_integer(1))?;
        }
        None
    }

    pub fn asin(&self) -> Option<Self> {
        let cosine = self.times(self).negated().plus_integer(1).sqrt()?;
        Some(self.over(&cosine.plus_integer(1))?.atan()?.times_two_to(1))
    }

    /// The angle of the point (x, self).
    pub fn atan2(&self, x: &Ball) -> Option<Self> {
        let radius = self.times(self).plus(&x.times(x)).sqrt()?;
        let half_tangent = match x.sign() {
            Some(Ordering::Less) if self.is_zero() => return Self::pi(self.precision),
            Some(Ordering::Less) => radius.plus(&x.negated()).over(self)?,
            _ => self.over(&radius.plus(x))?,
        };
        Some(half_tangent.atan()?.times_two_to(1))
    }

    /// The probability that a standard normal lies within ± this, and that probability's slope.
    pub fn normal_coverage(&self) -> Option<(Self, Self)> {
        let square = self.times(self);
        let peak = Self::pi(self.precision)?.times_two_to(-1).sqrt()?;
        let slope = square.times_two_to(-1).negated().exp()?.over(&peak)?;
        let (mut sum, mut term) = (self.clone(), self.clone());
        // The terms rise at first, and at least halve once their index passes the square.
        let falling = 1u64 << Some(square.magnitude().max(0)).filter(|&size| size < 12)?;
        for k in 1..=falling {
            term = term.times(&square).over_integer(&BigInt::from(2 * k + 1));
            sum = sum.plus(&term);
        }
        let tail = series(&term, &square, |k| 2 * (k + falling) + 1, |_| 1).plus(&term.negated());
        Some((sum.plus(&tail).times(&slope), slope))
    }
}
