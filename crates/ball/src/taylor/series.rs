//! Arithmetic on truncated power series.

use super::Coefficient;

/// Coefficients from the constant up, to a fixed length.
#[derive(Clone, Debug)]
pub struct Series<C>(pub Vec<C>);

impl<C: Coefficient> Series<C> {
    pub fn constant(value: C, length: usize) -> Self {
        let mut coefficients = vec![value.whole(0); length];
        coefficients[0] = value;
        Self(coefficients)
    }

    /// `centre + slope × t`.
    pub fn line(centre: C, slope: C, length: usize) -> Self {
        let mut series = Self::constant(centre, length);
        if length > 1 {
            series.0[1] = slope;
        }
        series
    }

    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn is_constant(&self) -> bool {
        self.0[1..].iter().all(C::vanishes)
    }

    pub(super) fn plus(&self, other: &Self) -> Self {
        Self(self.0.iter().zip(&other.0).map(|(a, b)| a.sum(b)).collect())
    }

    pub(super) fn plus_constant(&self, constant: &C) -> Self {
        let mut sum = self.clone();
        sum.0[0] = sum.0[0].sum(constant);
        sum
    }

    pub(super) fn scaled(&self, factor: &C) -> Self {
        Self(self.0.iter().map(|own| own.product(factor)).collect())
    }

    pub(super) fn negated(&self) -> Self {
        self.scaled(&self.0[0].whole(-1))
    }

    /// `Σ self[j] × other[k − j]`, for j from `first` to k.
    #[inline]
    pub(super) fn convolved(&self, other: &[C], first: usize, k: usize) -> C {
        self.0[0].convolution(&self.0[first..=k], &other[..k + 1 - first])
    }

    pub(super) fn times(&self, other: &Self) -> Self {
        Self(
            (0..self.len())
                .map(|k| self.convolved(&other.0, 0, k))
                .collect(),
        )
    }

    /// `t × d/dt`, which keeps each coefficient in its place.
    pub(super) fn euler_derivative(&self) -> Self {
        Self((0..).zip(&self.0).map(|(k, own)| own.multiple(k)).collect())
    }

    /// The series that starts at `start`, and whose derivative is `factor` times that of this one.
    pub(super) fn integral_of(&self, factor: &Self, start: C) -> Self {
        let slope = self.euler_derivative();
        let rest = (1..self.len()).map(|k| slope.convolved(&factor.0, 1, k).divided(k as u64));
        Self(std::iter::once(start).chain(rest).collect())
    }

    /// The y that starts at `start`, and solves y′ = y × self′.
    pub(super) fn exponential(&self, start: C) -> Self {
        let (slope, mut y) = (self.euler_derivative(), vec![start]);
        (1..self.len()).for_each(|k| y.push(slope.convolved(&y, 1, k).divided(k as u64)));
        Self(y)
    }

    pub(super) fn over(&self, divisor: &Self) -> Option<Self> {
        let (inverse, mut quotient) =
            (divisor.0[0].power(-1)?, Vec::<C>::with_capacity(self.len()));
        for k in 0..self.len() {
            let known = divisor.convolved(&quotient, 1, k).multiple(-1);
            quotient.push(self.0[k].sum(&known).product(&inverse));
        }
        Some(Self(quotient))
    }

    /// The logarithm, given its constant term.
    pub(super) fn logarithm(&self, start: C) -> Option<Self> {
        self.0[0].certain_sign().filter(|sign| sign.is_gt())?;
        let slope = self.euler_derivative().over(self)?;
        let rest = (1..).zip(&slope.0[1..]).map(|(k, own)| own.divided(k));
        Some(Self(std::iter::once(start).chain(rest).collect()))
    }

    pub(super) fn powi(&self, exponent: i64) -> Option<Self> {
        let one = || Self::constant(self.0[0].whole(1), self.len());
        let mut power = match exponent {
            0 => one(),
            1 => self.clone(),
            ..0 => one().over(self)?.powi(-exponent)?,
            _ => {
                let half = self.powi(exponent / 2)?;
                let even = half.times(&half);
                if exponent % 2 == 0 {
                    even
                } else {
                    even.times(self)
                }
            }
        };
        power.0[0] = self.0[0].power(exponent)?;
        Some(power)
    }

    /// `Σ outer[k] × (self − self[0])^k`.
    pub(super) fn composed(&self, outer: &[C]) -> Self {
        let mut deviation = self.clone();
        deviation.0[0] = deviation.0[0].whole(0);
        let zero = Self::constant(deviation.0[0].clone(), self.len());
        outer.iter().rev().fold(zero, |inner, next| {
            inner.times(&deviation).plus_constant(next)
        })
    }
}
