//! What a Taylor series needs of its coefficients: balls for those at a point, and intervals for
//! those over a whole cell.

use crate::{Ball, Function, Interval, work};
use std::cmp::Ordering;

pub trait Coefficient: Clone {
    /// A constant of an expression, from both of its forms.
    fn constant(ball: &Ball, interval: Interval) -> Self;
    fn enclosure(&self) -> Interval;
    /// A whole number of the same precision.
    fn whole(&self, number: i64) -> Self;
    fn pi_like(&self) -> Self;
    fn vanishes(&self) -> bool;
    fn certain_sign(&self) -> Option<Ordering>;
    fn sum(&self, other: &Self) -> Self;
    fn product(&self, other: &Self) -> Self;
    fn divided(&self, divisor: u64) -> Self;
    fn power(&self, exponent: i64) -> Option<Self>;
    fn call(function: Function, first: &Self, last: &Self) -> Option<Self>;
    /// Hurwitz's ζ(exponent, self), for a positive argument.
    fn zeta_at(&self, exponent: i64) -> Option<Self>;

    fn multiple(&self, factor: i64) -> Self {
        self.product(&self.whole(factor))
    }

    /// The sum of the products of one list with the other reversed, at this one's precision.
    #[inline]
    fn convolution(&self, first: &[Self], second: &[Self]) -> Self {
        let pairs = first.iter().zip(second.iter().rev());
        let terms = pairs.filter(|(a, b)| !a.vanishes() && !b.vanishes());
        terms.fold(self.whole(0), |sum, (a, b)| sum.sum(&a.product(b)))
    }
}

impl Coefficient for Ball {
    fn constant(ball: &Ball, _: Interval) -> Self {
        ball.clone()
    }

    fn enclosure(&self) -> Interval {
        self.interval()
    }

    fn whole(&self, number: i64) -> Self {
        self.integer_like(number)
    }

    fn pi_like(&self) -> Self {
        Self::pi(self.precision())
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn certain_sign(&self) -> Option<Ordering> {
        self.sign()
    }

    #[inline]
    fn sum(&self, other: &Self) -> Self {
        self.plus(other)
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        self.times(other)
    }

    fn divided(&self, divisor: u64) -> Self {
        self.over_integer(divisor)
    }

    fn power(&self, exponent: i64) -> Option<Self> {
        self.powi(exponent)
    }

    fn call(function: Function, first: &Self, last: &Self) -> Option<Self> {
        function.of_balls(first, last)
    }

    fn zeta_at(&self, exponent: i64) -> Option<Self> {
        self.whole(exponent).zeta(self)
    }
}

impl Coefficient for Interval {
    fn constant(_: &Ball, interval: Interval) -> Self {
        interval
    }

    fn enclosure(&self) -> Interval {
        *self
    }

    fn whole(&self, number: i64) -> Self {
        (number as f64).into()
    }

    fn pi_like(&self) -> Self {
        Self::pi()
    }

    #[inline]
    fn vanishes(&self) -> bool {
        self.is_zero()
    }

    fn certain_sign(&self) -> Option<Ordering> {
        self.sign()
    }

    #[inline]
    fn sum(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline]
    fn product(&self, other: &Self) -> Self {
        work::count(2);
        *self * *other
    }

    fn divided(&self, divisor: u64) -> Self {
        *self / (divisor as f64).into()
    }

    fn power(&self, exponent: i64) -> Option<Self> {
        Some(self.powi(exponent)).filter(|power| power.is_finite())
    }

    fn call(function: Function, first: &Self, last: &Self) -> Option<Self> {
        Some(function.of_intervals(*first, *last)).filter(|value| value.is_finite())
    }

    /// The sum lies between the integral from its first term on, and that plus the first term.
    fn zeta_at(&self, exponent: i64) -> Option<Self> {
        let integral = self.power(1 - exponent)?.divided(exponent as u64 - 1);
        Some(integral + self.power(-exponent)?.hull(Self::ZERO))
    }
}
