//! Elementary functions of balls. Each shrinks its argument until a series converges fast, and
//! adds a bound on the tail to the radius. `None` means that no useful enclosure was found.

use crate::{Ball, WideFloat};
use std::cmp::Ordering;
use std::f64::consts::LN_2;

/// `Σ term_k / weight(k)`, where `term_k = term_(k-1) × ratio / divisor(k)`. Terms must at least halve.
fn series(
    first: &Ball,
    ratio: &Ball,
    divisor: impl Fn(u64) -> u64,
    weight: impl Fn(u64) -> u64,
) -> Ball {
    let over = |ball: Ball, divisor: u64| {
        if divisor == 1 {
            ball
        } else {
            ball.over_integer(divisor)
        }
    };
    let (mut sum, mut term) = (first.clone(), first.clone());
    for k in 1.. {
        term = over(term.times(ratio), divisor(k));
        if term.is_negligible_beside(first) {
            break;
        }
        sum = sum.plus(&over(term.clone(), weight(k)));
    }
    sum.widened(&term.times_two_to(1))
}

impl Ball {
    /// Halved until a series in it is short, with the number of halvings. It is below 16 in size.
    fn halved(&self) -> Option<(Self, i64)> {
        let small = (self.precision() as i64).isqrt() / 2 + 2;
        let halvings = (self.magnitude() <= 4).then(|| (self.magnitude() + small).max(0))?;
        Some((
            self.times_two_to(-halvings).guarded(halvings as u64 + 8),
            halvings,
        ))
    }

    /// `exp(x) − 1` for x below 16 in size, by `exp(2x) − 1 = (exp(x) − 1)(exp(x) + 1)`.
    fn small_exp_m1(&self) -> Option<Self> {
        let (x, halvings) = self.halved()?;
        let small = series(&x, &x, |k| k + 1, |_| 1);
        let whole = (0..halvings).fold(small, |value, _| value.times(&value.plus_integer(2)));
        Some(whole.with_precision(self.precision()))
    }

    pub fn exp(&self) -> Option<Self> {
        if self.magnitude() > 48 && self.plus_integer(1 << 47).is_negative() {
            return Some(
                self.integer_like(0)
                    .widened(&self.integer_like(1).times_two_to(-(1 << 47))),
            );
        }
        let twos = (self.magnitude() <= 48).then(|| (self.to_f64() / LN_2).round() as i64)?;
        let x = self.guarded(self.magnitude().max(0) as u64);
        let rest = x.minus(&Self::ln_2(x.precision()).times_integer(twos));
        Some(
            rest.small_exp_m1()?
                .plus_integer(1)
                .times_two_to(twos)
                .with_precision(self.precision()),
        )
    }

    pub fn exp_m1(&self) -> Option<Self> {
        match self.magnitude() <= 1 {
            true => self.small_exp_m1(),
            false => Some(self.exp()?.plus_integer(-1)),
        }
    }

    pub fn ln(&self) -> Option<Self> {
        self.is_positive().then_some(())?;
        let excess = self.plus_integer(-1);
        if excess.magnitude() < -8 {
            return excess.ln_1p();
        }
        // log x = g + log(x exp(−g)), for a guess g.
        let (x, (fraction, twos)) = (self.guarded(16), self.to_wide().split());
        let twos = twos - i64::from(fraction < 0.75);
        let near_one = x.times_two_to(-twos);
        let guess = Self::from_wide(libm::log(near_one.to_f64()).into(), x.precision())?;
        let rest = near_one.times(&guess.negated().exp()?).plus_integer(-1);
        let logarithm = guess
            .plus(&rest.small_ln_1p()?)
            .plus(&Self::ln_2(x.precision()).times_integer(twos));
        Some(logarithm.with_precision(self.precision()))
    }

    fn small_ln_1p(&self) -> Option<Self> {
        let z = self
            .over(&self.plus_integer(2))
            .filter(|z| z.magnitude() < 0)?;
        Some(series(&z, &z.squared(), |_| 1, |k| 2 * k + 1).times_two_to(1))
    }

    pub fn ln_1p(&self) -> Option<Self> {
        if self.magnitude() < -6 {
            self.small_ln_1p()
        } else {
            self.plus_integer(1).ln()
        }
    }

    /// A whole power of anything, or any power of what is not negative.
    pub fn pow(&self, exponent: &Ball) -> Option<Self> {
        match exponent.as_integer() {
            Some(whole) => self.powi(whole),
            None if self.is_zero() => exponent.is_positive().then(|| self.clone()),
            None => self
                .guarded(16)
                .ln()?
                .times(exponent)
                .exp()
                .map(|power| power.with_precision(self.precision())),
        }
    }

    pub fn sin_cos(&self) -> Option<(Self, Self)> {
        let size = Some(self.magnitude().max(0) as u64).filter(|&size| size <= 1 << 14)?;
        let x = self.guarded(size);
        let pi = Self::pi(x.precision());
        let half_turns = x.over(&pi)?.nearest_integer();
        x.minus(&half_turns.times(&pi))
            .with_precision(self.precision())
            .turned_sin_cos(&half_turns)
    }

    /// sin(πx), which is exactly 0 at whole numbers.
    pub(crate) fn sin_cos_pi(&self) -> Option<(Self, Self)> {
        let whole = self.nearest_integer();
        self.minus(&whole)
            .times(&Self::pi(self.precision()))
            .turned_sin_cos(&whole)
    }

    /// The sine and cosine of a small angle plus a whole number of half turns.
    fn turned_sin_cos(&self, half_turns: &Ball) -> Option<(Self, Self)> {
        let (x, halvings) = self.halved()?;
        let ratio = x.squared().negated();
        let mut sin = series(&x, &ratio, |k| 2 * k * (2 * k + 1), |_| 1);
        let mut cos = series(&x.integer_like(1), &ratio, |k| 2 * k * (2 * k - 1), |_| 1);
        for _ in 0..halvings {
            (sin, cos) = (
                sin.times(&cos).times_two_to(1),
                sin.squared().times_two_to(1).negated().plus_integer(1),
            );
            (sin.magnitude() < 4 && cos.magnitude() < 4).then_some(())?;
        }
        let turns = half_turns.times_two_to(-1);
        let even = turns.minus(&turns.nearest_integer()).sign()?.is_eq();
        let signed =
            |ball: Self| if even { ball } else { ball.negated() }.with_precision(self.precision());
        Some((signed(sin), signed(cos)))
    }

    pub fn atan(&self) -> Option<Self> {
        if self.to_wide().abs() > WideFloat::from(2.0) {
            let right_angle = Self::pi(self.precision()).times_two_to(-1);
            let right_angle = if self.is_negative() {
                right_angle.negated()
            } else {
                right_angle
            };
            return Some(
                right_angle.minus(
                    &self
                        .reciprocal()
                        .filter(|inverse| inverse.magnitude() < 2)?
                        .small_atan()?,
                ),
            );
        }
        self.small_atan()
    }

    fn small_atan(&self) -> Option<Self> {
        let mut x = self.guarded(16);
        for halvings in 0..16 {
            if x.magnitude() < -3 {
                let small = series(&x, &x.squared().negated(), |_| 1, |k| 2 * k + 1);
                return Some(
                    small
                        .times_two_to(halvings)
                        .with_precision(self.precision()),
                );
            }
            x = x.over(&x.squared().plus_integer(1).sqrt()?.plus_integer(1))?;
        }
        None
    }

    pub fn asin(&self) -> Option<Self> {
        let cosine = self
            .plus_integer(1)
            .times(&self.negated().plus_integer(1))
            .sqrt()?;
        Some(self.over(&cosine.plus_integer(1))?.atan()?.times_two_to(1))
    }

    /// The angle of the point (x, self).
    pub fn atan2(&self, x: &Ball) -> Option<Self> {
        let radius = self.squared().plus(&x.squared()).sqrt()?;
        let half_tangent = match x.sign() {
            Some(Ordering::Less) if self.is_zero() => return Some(Self::pi(self.precision())),
            Some(Ordering::Less) => radius.minus(x).over(self)?,
            _ => self.over(&radius.plus(x))?,
        };
        Some(half_tangent.atan()?.times_two_to(1))
    }
}
