//! Numbers with rigorous error bounds, at any precision.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};
use std::cmp::Ordering;

/// The true value lies within `(mid ± radius) × 2^exponent`. Results keep `precision` bits.
#[derive(Clone, Debug)]
pub struct Ball {
    mid: BigInt,
    radius: BigInt,
    exponent: i64,
    pub precision: u64,
}

/// Beyond this binary exponent, sums of exponents could overflow.
const MAX_EXPONENT: i64 = 1 << 56;

impl Ball {
    pub fn integer(number: impl Into<BigInt>, precision: u64) -> Self {
        Self {
            mid: number.into(),
            radius: BigInt::zero(),
            exponent: 0,
            precision,
        }
        .trimmed()
    }

    pub fn rational(number: &BigRational, precision: u64) -> Self {
        Self::integer(number.numer().clone(), precision).over_integer(number.denom())
    }

    fn between(low: BigInt, high: BigInt, exponent: i64, precision: u64) -> Self {
        Self {
            mid: &high + &low,
            radius: high - low,
            exponent: exponent - 1,
            precision,
        }
        .trimmed()
    }

    fn trimmed(self) -> Self {
        let excess = self.bits().saturating_sub(self.precision);
        if excess == 0 {
            self
        } else {
            self.at_exponent(self.exponent + excess as i64)
        }
    }

    fn at_exponent(&self, exponent: i64) -> Self {
        let shift = (exponent - self.exponent).unsigned_abs();
        let (mid, radius) = if exponent <= self.exponent {
            (&self.mid << shift, &self.radius << shift)
        } else {
            (&self.mid >> shift, (&self.radius >> shift) + 2)
        };
        Self {
            mid,
            radius,
            exponent,
            precision: self.precision,
        }
    }

    fn bits(&self) -> u64 {
        self.mid.bits().max(self.radius.bits())
    }

    pub fn is_zero(&self) -> bool {
        self.bits() == 0
    }

    /// Every value in the ball is smaller than 2 to this power.
    pub fn magnitude(&self) -> i64 {
        if self.is_zero() {
            -MAX_EXPONENT
        } else {
            self.exponent + self.bits() as i64 + 1
        }
    }

    /// The sign, if it is certain.
    pub fn sign(&self) -> Option<Ordering> {
        (self.is_zero() || self.mid.magnitude() > self.radius.magnitude())
            .then(|| self.mid.cmp(&BigInt::zero()))
    }

    /// The two ends, unless they are too large or small to write out.
    pub fn ends(&self) -> Option<(BigRational, BigRational)> {
        let scale =
            BigInt::one() << Some(self.exponent.unsigned_abs()).filter(|&size| size < 1 << 16)?;
        let end = |number: BigInt| match self.exponent < 0 {
            true => crate::rational::reduced(number, scale.clone()),
            false => BigRational::from_integer(number * &scale),
        };
        Some((end(&self.mid - &self.radius), end(&self.mid + &self.radius)))
    }

    pub fn with_precision(self, precision: u64) -> Self {
        Self { precision, ..self }.trimmed()
    }

    /// Widened by the largest value in `error`.
    pub fn widened(&self, error: &Ball) -> Self {
        self.plus(&Self {
            mid: BigInt::zero(),
            radius: error.mid.abs() + &error.radius,
            ..*error
        })
    }

    /// The midpoint, as an exact number.
    pub fn centre(self) -> Self {
        Self {
            radius: BigInt::zero(),
            ..self
        }
    }

    pub fn negated(&self) -> Self {
        Self {
            mid: -&self.mid,
            ..self.clone()
        }
    }

    pub fn abs(&self) -> Self {
        Self {
            mid: self.mid.abs(),
            ..self.clone()
        }
    }

    pub fn times_two_to(&self, power: i64) -> Self {
        Self {
            exponent: self.exponent + power,
            ..self.clone()
        }
    }

    pub fn plus(&self, other: &Ball) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() {
                other.clone()
            } else {
                self.clone()
            };
        }
        let finest = self.magnitude().max(other.magnitude()) - self.precision as i64 - 8;
        let exponent = self.exponent.min(other.exponent).max(finest);
        let (a, b) = (self.at_exponent(exponent), other.at_exponent(exponent));
        Self {
            mid: a.mid + b.mid,
            radius: a.radius + b.radius,
            exponent,
            precision: self.precision,
        }
        .trimmed()
    }

    pub fn plus_integer(&self, number: i64) -> Self {
        self.plus(&Self::integer(number, self.precision))
    }

    pub fn times(&self, other: &Ball) -> Self {
        let radius =
            self.mid.abs() * &other.radius + &self.radius * (other.mid.abs() + &other.radius);
        Self {
            mid: &self.mid * &other.mid,
            radius,
            exponent: self.exponent + other.exponent,
            precision: self.precision,
        }
        .trimmed()
    }

    /// `divisor` is positive.
    pub fn over_integer(&self, divisor: &BigInt) -> Self {
        if divisor.is_one() || self.is_zero() {
            return self.clone();
        }
        let shift = (self.precision + divisor.bits()).saturating_sub(self.bits());
        let fine = self.at_exponent(self.exponent - shift as i64);
        Self {
            mid: fine.mid / divisor,
            radius: fine.radius / divisor + 2,
            ..fine
        }
        .trimmed()
    }

    pub fn reciprocal(&self) -> Option<Self> {
        self.sign().filter(|sign| sign.is_ne())?;
        let shift = self.precision + self.bits();
        let one = BigInt::one() << shift;
        let (low, high) = (
            &one / (&self.mid + &self.radius) - 1,
            &one / (&self.mid - &self.radius) + 1,
        );
        Some(Self::between(
            low,
            high,
            -self.exponent - shift as i64,
            self.precision,
        ))
    }

    pub fn over(&self, divisor: &Ball) -> Option<Self> {
        Some(self.times(&divisor.reciprocal()?))
    }

    pub fn power(&self, exponent: i64) -> Option<Self> {
        if self.is_zero() {
            return (exponent > 0).then(|| self.clone());
        }
        (self.exponent.abs() + self.bits() as i64)
            .checked_mul(exponent.abs())
            .filter(|&size| size < MAX_EXPONENT >> 12)?;
        let Some(top) = exponent.unsigned_abs().checked_ilog2() else {
            return Some(Self::integer(1, self.precision));
        };
        let mut result = self.clone();
        for bit in (0..top).rev() {
            result = result.times(&result);
            if exponent.abs() >> bit & 1 == 1 {
                result = result.times(self);
            }
        }
        if exponent < 0 {
            result.reciprocal()
        } else {
            Some(result)
        }
    }

    pub fn sqrt(&self) -> Option<Self> {
        self.sign().filter(|sign| sign.is_ge())?;
        let exponent = (self.exponent + self.bits() as i64) / 2 - self.precision as i64;
        let fine = self.at_exponent(2 * exponent);
        let (low, high) = (
            (&fine.mid - &fine.radius).max(BigInt::zero()),
            fine.mid + fine.radius,
        );
        Some(if self.is_zero() {
            self.clone()
        } else {
            Self::between(low.sqrt(), high.sqrt() + 1, exponent, self.precision)
        })
    }
}
