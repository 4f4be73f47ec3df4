//! Interval arithmetic with outward rounding. Unlike a ball, an interval may span many orders of
//! magnitude, or be unbounded. A function's interval holds its values wherever it is defined.

mod elementary;
mod special;

use crate::WideFloat;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: WideFloat,
    pub high: WideFloat,
}

/// Covers the rounding of one operation, and that of the widening itself.
const ROUNDING: f64 = 2.0 * f64::EPSILON;

impl Interval {
    pub const ZERO: Self = Self::new(WideFloat::ZERO, WideFloat::ZERO);
    pub const ONE: Self = Self::new(WideFloat::ONE, WideFloat::ONE);
    pub const NONNEGATIVE: Self = Self::new(WideFloat::ZERO, WideFloat::INFINITY);

    pub const fn new(low: WideFloat, high: WideFloat) -> Self {
        Self { low, high }
    }

    pub fn between(low: f64, high: f64) -> Self {
        Self::new(low.into(), high.into())
    }

    pub fn whole_line() -> Self {
        Self::about_zero(WideFloat::INFINITY)
    }

    pub fn about_zero(radius: WideFloat) -> Self {
        Self::new(-radius, radius)
    }

    pub fn pi() -> Self {
        Self::from(std::f64::consts::PI).widened_by(ROUNDING)
    }

    /// Each end moved out by a part of its size. An end that overflowed is brought back in range.
    #[inline]
    fn widened_by(self, part: f64) -> Self {
        let down = |end: WideFloat| match end.is_finite() {
            true => end.nudged(if end.is_negative() {
                1.0 + part
            } else {
                (1.0 - part).max(0.0)
            }),
            false if end.is_positive() => WideFloat::HUGE,
            false => -WideFloat::INFINITY,
        };
        Self::new(down(self.low), -down(-self.high))
    }

    pub fn hull(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    /// Of two intervals that hold the same values.
    pub fn intersection(self, other: Self) -> Self {
        let low = self.low.max(other.low);
        Self::new(low, self.high.min(other.high).max(low))
    }

    /// The nearest values between two limits.
    pub fn clamped(self, low: f64, high: f64) -> Self {
        let clamp = |end: WideFloat| end.max(low.into()).min(high.into());
        Self::new(clamp(self.low), clamp(self.high))
    }

    pub fn is_zero(self) -> bool {
        self.low.is_zero() && self.high.is_zero()
    }

    pub fn is_finite(self) -> bool {
        self.low.is_finite() && self.high.is_finite()
    }

    pub fn contains_zero(self) -> bool {
        !self.low.is_positive() && !self.high.is_negative()
    }

    /// The sign, if it is certain.
    pub fn sign(self) -> Option<Ordering> {
        match self.contains_zero() {
            true => self.is_zero().then_some(Ordering::Equal),
            false => self.low.partial_cmp(&WideFloat::ZERO),
        }
    }

    /// The largest absolute value.
    pub fn magnitude(self) -> WideFloat {
        self.low.abs().max(self.high.abs())
    }

    pub fn midpoint(self) -> WideFloat {
        (self.low + self.high).nudged(0.5)
    }

    /// An upper bound on the distance between the ends.
    pub fn width(self) -> WideFloat {
        (self.high - self.low).nudged(1.0 + ROUNDING)
    }

    pub fn abs(self) -> Self {
        let least = self.low.max(-self.high).max(WideFloat::ZERO);
        Self::new(least, self.magnitude())
    }

    pub fn reciprocal(self) -> Self {
        if self.high.is_positive() && !self.low.is_negative() {
            let inverse = |end: WideFloat| WideFloat::ONE / end.abs();
            Self::new(inverse(self.high), inverse(self.low)).widened_by(ROUNDING)
        } else if self.low.is_negative() && !self.high.is_positive() {
            -(-self).reciprocal()
        } else {
            Self::whole_line()
        }
    }

    pub fn powi(self, exponent: i64) -> Self {
        let of_point = |end: WideFloat| {
            let (mut power, mut square, mut rest) =
                (Self::ONE, Self::new(end, end), exponent.unsigned_abs());
            while rest > 0 {
                if rest % 2 == 1 {
                    power = power * square;
                }
                rest /= 2;
                if rest > 0 {
                    square = square * square;
                }
            }
            power
        };
        let base = if exponent % 2 == 0 { self.abs() } else { self };
        let power = match exponent.abs() {
            1 => base,
            2 => base * base,
            _ => Self::new(of_point(base.low).low, of_point(base.high).high),
        };
        if exponent < 0 {
            power.reciprocal()
        } else {
            power
        }
    }
}

impl From<WideFloat> for Interval {
    fn from(number: WideFloat) -> Self {
        Self::new(number, number)
    }
}

impl From<f64> for Interval {
    fn from(number: f64) -> Self {
        Self::between(number, number)
    }
}

impl Neg for Interval {
    type Output = Self;

    fn neg(self) -> Self {
        Self::new(-self.high, -self.low)
    }
}

impl Add for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self::new(self.low + other.low, self.high + other.high).widened_by(ROUNDING)
    }
}

impl Sub for Interval {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

/// A product of ends, where zero times infinity is zero, and one that underflows is `if_tiny`.
#[inline]
fn product(a: WideFloat, b: WideFloat, if_tiny: WideFloat) -> WideFloat {
    if a.is_zero() || b.is_zero() {
        return WideFloat::ZERO;
    }
    let product = a * b;
    if !product.is_zero() || (a.is_negative() != b.is_negative()) != if_tiny.is_negative() {
        product
    } else {
        if_tiny
    }
}

impl Mul for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let floor = |a, b| product(a, b, -WideFloat::TINY);
        let ceiling = |a, b| product(a, b, WideFloat::TINY);
        // With both reflected to lean positive, the greatest product is that of the upper ends.
        let reflect = |x: Self| {
            if -x.low > x.high {
                (-x, true)
            } else {
                (x, false)
            }
        };
        let ((a, a_reflected), (b, b_reflected)) = (reflect(self), reflect(other));
        let low = match (a.low.is_negative(), b.low.is_negative()) {
            (false, false) => floor(a.low, b.low),
            (true, false) => floor(a.low, b.high),
            (false, true) => floor(a.high, b.low),
            (true, true) => floor(a.low, b.high).min(floor(a.high, b.low)),
        };
        let result = Self::new(low, ceiling(a.high, b.high)).widened_by(ROUNDING);
        if a_reflected == b_reflected {
            result
        } else {
            -result
        }
    }
}

impl Div for Interval {
    type Output = Self;

    #[expect(
        clippy::suspicious_arithmetic_impl,
        reason = "it multiplies by the reciprocal"
    )]
    fn div(self, other: Self) -> Self {
        self * other.reciprocal()
    }
}

impl std::iter::Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
