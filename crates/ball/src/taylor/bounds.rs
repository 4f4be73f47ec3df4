//! Intervals whose ends are plain doubles. They are ten times as fast as those of a wider range, and
//! serve a Taylor series until something overflows, or underflow leaves too few digits.

use super::Coefficient;
use crate::{Ball, Function, Interval, work};
use std::cmp::Ordering;

/// After an overflow, an end is infinite or NaN, and so is an end of everything computed from it.
#[derive(Clone, Copy, Debug)]
pub struct Bounds {
    low: f64,
    high: f64,
}

/// Covers any underflow, and keeps clear of subnormal numbers, which are slow.
const UNDERFLOW: f64 = 1e-300;

impl Bounds {
    const ZERO: Self = Self {
        low: 0.0,
        high: 0.0,
    };

    /// Each end was computed by so many roundings of numbers no larger than `size`.
    #[inline]
    fn rounded(low: f64, high: f64, size: f64, roundings: usize) -> Self {
        // Twice the bound, which also covers the rounding of the widening itself.
        let error = size * (f64::EPSILON * (roundings + 1) as f64) + UNDERFLOW;
        Self {
            low: low - error,
            high: high + error,
        }
    }

    /// At least the size of either end. Unlike a maximum, it keeps a NaN.
    #[inline]
    fn size(self) -> f64 {
        self.low.abs() + self.high.abs()
    }

    /// Before rounding, and only if both are finite.
    #[inline]
    fn ends_of_product(self, other: Self) -> (f64, f64) {
        let lesser = |a: f64, b: f64| if a < b { a } else { b };
        let greater = |a: f64, b: f64| if a > b { a } else { b };
        let [a, b] = [self.low * other.low, self.high * other.high];
        let [c, d] = [self.low * other.high, self.high * other.low];
        (
            lesser(lesser(a, b), lesser(c, d)),
            greater(greater(a, b), greater(c, d)),
        )
    }

    fn checked(self) -> Option<Interval> {
        self.size().is_finite().then(|| self.enclosure())
    }
}

impl From<Interval> for Bounds {
    fn from(interval: Interval) -> Self {
        let (low, high) = (interval.low.to_f64(), interval.high.to_f64());
        let is_exact = low.is_normal() && high.is_normal();
        if is_exact || interval.is_zero() {
            Self { low, high }
        } else {
            Self::rounded(low, high, low.abs() + high.abs(), 1)
        }
    }
}

impl Coefficient for Bounds {
    fn constant(_: &Ball, interval: Interval) -> Self {
        interval.into()
    }

    fn enclosure(&self) -> Interval {
        if self.size().is_finite() {
            Interval::between(self.low, self.high)
        } else {
            Interval::whole_line()
        }
    }

    fn whole(&self, number: i64) -> Self {
        Self {
            low: number as f64,
            high: number as f64,
        }
    }

    fn pi_like(&self) -> Self {
        Interval::pi().into()
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.size() == 0.0
    }

    fn certain_sign(&self) -> Option<Ordering> {
        self.checked()?.sign()
    }

    #[inline]
    fn sum(&self, other: &Self) -> Self {
        if other.vanishes() {
            return *self;
        } else if self.vanishes() {
            return *other;
        }
        let (low, high) = (self.low + other.low, self.high + other.high);
        Self::rounded(low, high, low.abs() + high.abs(), 1)
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        if self.vanishes() || other.vanishes() {
            return Self::ZERO;
        }
        let (low, high) = self.ends_of_product(*other);
        Self::rounded(low, high, self.size() * other.size(), 1)
    }

    #[inline]
    fn convolution(&self, first: &[Self], second: &[Self]) -> Self {
        work::count(1 + first.len() as u64 / 4);
        let (mut low, mut high, mut size, mut terms) = (0.0, 0.0, 0.0, 0);
        for (a, b) in first.iter().zip(second.iter().rev()) {
            if !a.vanishes() && !b.vanishes() {
                let ends = a.ends_of_product(*b);
                (low, high, terms) = (low + ends.0, high + ends.1, terms + 1);
                size += a.size() * b.size();
            }
        }
        if terms == 0 {
            Self::ZERO
        } else {
            Self::rounded(low, high, size, terms)
        }
    }

    fn divided(&self, divisor: u64) -> Self {
        if self.vanishes() {
            return Self::ZERO;
        }
        let (low, high) = (self.low / divisor as f64, self.high / divisor as f64);
        Self::rounded(low, high, low.abs() + high.abs(), 1)
    }

    fn power(&self, exponent: i64) -> Option<Self> {
        self.checked()?.power(exponent).map(Self::from)
    }

    fn call(function: Function, first: &Self, last: &Self) -> Option<Self> {
        work::count(10);
        Interval::call(function, &first.checked()?, &last.checked()?).map(Self::from)
    }

    fn zeta_at(&self, exponent: i64) -> Option<Self> {
        self.checked()?.zeta_at(exponent).map(Self::from)
    }
}
