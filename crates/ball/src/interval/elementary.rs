//! Elementary functions of intervals, from `libm`'s values at the ends. Its errors are within one
//! or two units of the last place, and sixteen are allowed for.

use super::{Interval, ROUNDING};
use crate::WideFloat;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

pub(super) const LIBRARY_ERROR: f64 = 16.0 * f64::EPSILON;

impl Interval {
    /// For a rising function that is `slope × x` near 0, to far better than rounding.
    pub(super) fn through_origin(self, slope: f64, function: fn(f64) -> f64) -> Self {
        let at = |x: WideFloat| match x.is_moderate() || x.abs() > WideFloat::ONE {
            true => function(x.to_f64()).into(),
            false => x * slope.into(),
        };
        Self::new(at(self.low), at(self.high)).widened_by(LIBRARY_ERROR)
    }

    pub fn sqrt(self) -> Self {
        let Self { low, high } = self.clamped(0.0, f64::INFINITY);
        Self::new(low.sqrt(), high.sqrt()).widened_by(ROUNDING)
    }

    pub fn exp(self) -> Self {
        let at = |x: WideFloat| {
            let size = x.abs().to_f64();
            let error = LIBRARY_ERROR * if size < 700.0 { 1.0 } else { size.min(1e15) };
            Self::from(x.exp()).widened_by(error)
        };
        // Far out, the error of the exponent is as large as the result.
        let limit = 1e13;
        let low = if self.low.to_f64() < -limit {
            WideFloat::ZERO
        } else {
            at(self.low.min(limit.into())).low
        };
        let high = if self.high.to_f64() > limit {
            WideFloat::INFINITY
        } else {
            at(self.high.max((-limit).into())).high
        };
        Self::new(low, high)
    }

    pub fn exp_m1(self) -> Self {
        match self.high.to_f64() < 100.0 {
            true => self.through_origin(1.0, libm::expm1),
            false => self.exp() - Self::ONE,
        }
    }

    pub fn ln(self) -> Self {
        let Self { low, high } = self.clamped(0.0, f64::INFINITY);
        Self::between(low.ln(), high.max(WideFloat::TINY).ln()).widened_by(LIBRARY_ERROR)
    }

    pub fn ln_1p(self) -> Self {
        match self.high.to_f64() < 1e70 && self.high.to_f64() > -1.0 {
            true => self
                .clamped(-1.0, f64::INFINITY)
                .through_origin(1.0, libm::log1p),
            false => (self + Self::ONE).ln(),
        }
    }

    /// A power of a base that is not negative.
    pub fn pow(self, exponent: Self) -> Self {
        let power = (self.ln() * exponent).exp();
        match self.high.is_positive() || !exponent.low.is_positive() {
            true => power,
            false => Self::ZERO,
        }
    }

    pub fn sin(self) -> Self {
        match self.magnitude() < WideFloat::ONE {
            true => self.through_origin(1.0, libm::sin),
            false => self.sinusoid(libm::sin, FRAC_PI_2),
        }
    }

    pub fn cos(self) -> Self {
        self.sinusoid(libm::cos, 0.0)
    }

    fn sinusoid(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let (low, high) = (self.low.to_f64(), self.high.to_f64());
        if high - low > TAU || self.magnitude().to_f64() > 1e14 {
            return Self::between(-1.0, 1.0);
        }
        let margin = LIBRARY_ERROR * (1.0 + low.abs().max(high.abs()));
        let passes = |phase: f64| {
            ((low - margin - phase) / TAU).ceil() <= ((high + margin - phase) / TAU).floor()
        };
        let (first, last) = (function(low), function(high));
        let least = if passes(crest + PI) {
            -1.0
        } else {
            first.min(last)
        };
        let greatest = if passes(crest) { 1.0 } else { first.max(last) };
        Self::between(least, greatest)
            .widened_by(LIBRARY_ERROR)
            .clamped(-1.0, 1.0)
    }

    pub fn asin(self) -> Self {
        self.clamped(-1.0, 1.0).through_origin(1.0, libm::asin)
    }

    pub fn atan(self) -> Self {
        self.through_origin(1.0, libm::atan)
    }

    /// The angle of the point (x, self).
    pub fn atan2(self, x: Self) -> Self {
        let right_angle = Self::pi() * 0.5.into();
        if x.low.is_positive() {
            (self / x).atan()
        } else if self.low.is_positive() {
            right_angle - (x / self).atan()
        } else if self.high.is_negative() {
            -right_angle - (x / self).atan()
        } else {
            Self::about_zero(Self::pi().high)
        }
    }

    /// 0 below zero, and 1 from there on.
    pub fn step(self) -> Self {
        let at = |x: WideFloat| f64::from(u8::from(!x.is_negative()));
        Self::between(at(self.low), at(self.high))
    }
}
