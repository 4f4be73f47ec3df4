//! Balls whose midpoints fit two machine words, which need no allocation.

use crate::wide::two_to;
use num_bigint::BigInt;
use num_traits::{FromPrimitive, ToPrimitive};

/// The bits of a midpoint.
pub(super) const BITS: u64 = 124;
/// Covers the rounding of the few operations that give a radius.
const UPWARD: f64 = 1.0 + 16.0 * f64::EPSILON;

/// `(mid ± radius) × 2^exponent`. The radius is 0, or at least 1.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Short {
    pub mid: i128,
    pub radius: f64,
    pub exponent: i64,
}

/// Within two roundings.
#[inline]
pub(super) fn as_double(number: u128) -> f64 {
    (number >> 64) as u64 as f64 * two_to(64) + number as u64 as f64
}

#[inline]
fn bits_of(radius: f64) -> i64 {
    ((radius.to_bits() >> 52) as i64 - 1022).max(0)
}

#[inline]
fn length(number: u128) -> i64 {
    128 - i64::from(number.leading_zeros())
}

/// A radius after a shift to the right, which may have dropped bits of the midpoint.
#[inline]
fn shifted_radius(radius: f64, shift: i64, dropped: bool) -> f64 {
    if radius == 0.0 {
        return f64::from(u8::from(dropped));
    }
    (radius * two_to(-shift.min(900)) + 1.0) * UPWARD
}

impl Short {
    /// From numbers of at most `BITS` bits.
    pub fn from_big(mid: &BigInt, radius: &BigInt, exponent: i64) -> Self {
        Self {
            mid: mid.to_i128().expect("it was trimmed"),
            radius: radius.to_f64().expect("it was trimmed") * UPWARD,
            exponent,
        }
    }

    pub fn big_radius(&self) -> BigInt {
        BigInt::from_f64(self.radius.ceil()).expect("a radius is finite")
    }

    #[inline]
    pub fn bits(&self) -> i64 {
        length(self.mid.unsigned_abs()).max(bits_of(self.radius))
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        self.mid == 0 && self.radius == 0.0
    }

    pub fn excludes_zero(&self) -> bool {
        as_double(self.mid.unsigned_abs()) > self.radius * UPWARD
    }

    #[inline]
    pub fn at_exponent(&self, exponent: i64) -> Self {
        let shift = exponent - self.exponent;
        if shift <= 0 {
            return Self {
                mid: self.mid << -shift,
                radius: self.radius * two_to(-shift),
                exponent,
            };
        }
        let mid = self.mid >> shift.min(127);
        let dropped = shift > 127 && self.mid != 0 || mid << shift.min(127) != self.mid;
        Self {
            mid,
            radius: shifted_radius(self.radius, shift, dropped),
            exponent,
        }
    }

    #[inline]
    pub fn plus(&self, other: &Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { *other } else { *self };
        }
        let top = (self.exponent + self.bits()).max(other.exponent + other.bits());
        let exponent = self.exponent.min(other.exponent).max(top - BITS as i64);
        let (a, b) = (self.at_exponent(exponent), other.at_exponent(exponent));
        Self {
            mid: a.mid + b.mid,
            radius: (a.radius + b.radius) * UPWARD,
            exponent,
        }
    }

    #[inline]
    pub fn times(&self, other: &Self) -> Self {
        let (a, b) = (self.mid.unsigned_abs(), other.mid.unsigned_abs());
        let (low, high) = a.carrying_mul(b, 0);
        let radius =
            (as_double(a) * other.radius + self.radius * (as_double(b) + other.radius)) * UPWARD;
        let bits = if high == 0 {
            length(low)
        } else {
            128 + length(high)
        };
        let shift = (bits.max(bits_of(radius)) - BITS as i64).max(0);
        let (size, dropped) = match shift {
            0 => (low, false),
            1..128 => (
                high << (128 - shift) | low >> shift,
                low << (128 - shift) != 0,
            ),
            _ => (high >> (shift - 128), true),
        };
        let mid = if (self.mid < 0) == (other.mid < 0) {
            size as i128
        } else {
            -(size as i128)
        };
        if mid == 0 && radius == 0.0 {
            return Self::default();
        }
        Self {
            mid,
            radius: shifted_radius(radius, shift, dropped),
            exponent: self.exponent + other.exponent + shift,
        }
    }

    /// `divisor` is positive.
    pub fn over_integer(&self, divisor: u64) -> Self {
        if self.is_zero() {
            return *self;
        }
        let full = self.at_exponent(self.exponent - (BITS as i64 - self.bits()).max(0));
        let (size, divisor, shift) = (
            full.mid.unsigned_abs(),
            u128::from(divisor),
            divisor.ilog2(),
        );
        let whole = size / divisor;
        let rest = (size - whole * divisor) << shift;
        let fraction = rest / divisor;
        let size = ((whole << shift) + fraction) as i128;
        let radius = full.radius * two_to(shift.into()) / divisor as u64 as f64;
        Self {
            mid: if self.mid < 0 { -size } else { size },
            radius: shifted_radius(radius, 0, fraction * divisor != rest),
            exponent: full.exponent - i64::from(shift),
        }
    }
}
