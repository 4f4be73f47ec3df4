//! Balls from other numbers, and back.

use super::long::Long;
use super::short::{self, Short};
use super::{Ball, Form};
use crate::rational::reduced;
use crate::{Interval, WideFloat};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

fn wide(number: &BigInt, exponent: i64) -> WideFloat {
    let shift = number.bits().saturating_sub(100);
    WideFloat::from((number >> shift).to_f64().unwrap_or_default())
        .times_two_to(exponent + shift as i64)
}

impl Interval {
    /// The two ends, unless they are too large or small to write out.
    pub fn rational_ends(self) -> Option<(BigRational, BigRational)> {
        Ball::from_interval(self, Ball::FAST_PRECISION)?.ends()
    }
}

impl Ball {
    pub fn integer(number: impl Into<BigInt>, precision: u64) -> Self {
        Self::from_long(
            Long {
                mid: number.into(),
                radius: BigInt::zero(),
                exponent: 0,
            },
            precision,
        )
    }

    #[inline]
    fn small_integer(number: i64, precision: u64) -> Self {
        match precision <= short::BITS {
            true => Self {
                form: Form::Short(Short {
                    mid: number.into(),
                    ..Short::default()
                }),
                precision,
            },
            false => Self::integer(number, precision),
        }
    }

    /// A whole number at this ball's precision.
    #[inline]
    pub fn integer_like(&self, number: i64) -> Self {
        Self::small_integer(number, self.precision)
    }

    pub fn rational(number: &BigRational, precision: u64) -> Self {
        Self::integer(number.numer().clone(), precision).over_big(number.denom())
    }

    /// Exactly that number, if it is finite.
    pub fn from_wide(number: WideFloat, precision: u64) -> Option<Self> {
        let (fraction, power) = number.is_finite().then(|| number.split())?;
        Some(
            Self::small_integer((fraction * (1u64 << 53) as f64) as i64, precision)
                .times_two_to(power - 53),
        )
    }

    /// A ball that holds an interval, if that is bounded.
    pub fn from_interval(interval: Interval, precision: u64) -> Option<Self> {
        let (low, high) = (
            Self::from_wide(interval.low, precision)?,
            Self::from_wide(interval.high, precision)?,
        );
        Some(low.hull(&high))
    }

    /// A ball that holds both, and all between.
    pub fn hull(&self, other: &Ball) -> Self {
        self.plus(other)
            .widened(&self.minus(other))
            .times_two_to(-1)
    }

    /// The midpoint, to about a double's digits.
    pub fn to_wide(&self) -> WideFloat {
        match &self.form {
            Form::Short(own) => {
                let size = short::as_double(own.mid.unsigned_abs());
                WideFloat::from(if own.mid < 0 { -size } else { size }).times_two_to(own.exponent)
            }
            Form::Long(own) => wide(&own.mid, own.exponent),
        }
    }

    pub fn to_f64(&self) -> f64 {
        self.to_wide().to_f64()
    }

    /// An upper bound on the radius.
    pub fn radius(&self) -> WideFloat {
        let radius = match &self.form {
            _ if self.is_exact() => return WideFloat::ZERO,
            Form::Short(own) => WideFloat::from(own.radius).times_two_to(own.exponent),
            Form::Long(own) => wide(&own.radius, own.exponent),
        };
        radius.nudged(1.0 + 1e-14).max(WideFloat::TINY)
    }

    /// An interval that holds the ball. It is one point if the ball is a double.
    pub fn interval(&self) -> Interval {
        let (mid, significant) = (self.to_wide(), self.significant_bits());
        if self.is_exact()
            && significant <= 53
            && mid.is_zero() == self.is_zero()
            && mid.is_finite()
        {
            return mid.into();
        }
        let rounding = mid.abs().nudged(2.0 * f64::EPSILON).max(WideFloat::TINY);
        Interval::from(mid) + Interval::about_zero((rounding + self.radius()).nudged(1.0 + 1e-14))
    }

    fn significant_bits(&self) -> u64 {
        match &self.form {
            Form::Short(own) => 128u32
                .saturating_sub(own.mid.unsigned_abs().leading_zeros() + own.mid.trailing_zeros())
                .into(),
            Form::Long(own) => own.mid.bits() - own.mid.trailing_zeros().unwrap_or(0),
        }
    }

    /// The whole number nearest to the midpoint, exactly.
    pub fn nearest_integer(&self) -> Self {
        let half = self.integer_like(1).times_two_to(-1);
        let exponent = match &self.form {
            Form::Short(own) => own.exponent,
            Form::Long(own) => own.exponent,
        };
        if exponent >= 0 {
            return self.centre();
        }
        let floor = |own: Short| {
            if own.exponent < 0 {
                own.at_exponent(0)
            } else {
                own
            }
        };
        let long_floor = |own: Long| Long {
            mid: own.mid >> own.exponent.min(0).unsigned_abs(),
            exponent: own.exponent.max(0),
            ..own
        };
        self.centre().plus(&half).mapped(floor, long_floor).centre()
    }

    /// The whole number that this is exactly, if it is one of moderate size.
    pub fn as_integer(&self) -> Option<i64> {
        let nearest =
            (self.is_exact() && self.magnitude() < 52).then(|| self.to_f64().round() as i64)?;
        self.plus_integer(-nearest).is_zero().then_some(nearest)
    }

    /// The two ends, unless they are too large or small to write out.
    pub fn ends(&self) -> Option<(BigRational, BigRational)> {
        let own = self.long();
        let scale =
            BigInt::one() << Some(own.exponent.unsigned_abs()).filter(|&size| size < 1 << 16)?;
        let end = |number: BigInt| match own.exponent < 0 {
            true => reduced(number, scale.clone()),
            false => BigRational::from_integer(number * &scale),
        };
        Some((end(&own.mid - &own.radius), end(&own.mid + &own.radius)))
    }
}
