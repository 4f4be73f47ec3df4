//! Special functions of intervals. Each is monotonic on known stretches, so its values at the ends,
//! from ball arithmetic, bound it. Where those cannot be had, a simple inequality serves.

use super::Interval;
use super::elementary::LIBRARY_ERROR;
use crate::{Ball, WideFloat};
use std::f64::consts::FRAC_2_SQRT_PI;

const PRECISION: u64 = 72;
/// Where Γ is least on the positive axis lies between these, and its logarithm is above the last.
const GAMMA_MINIMUM: [f64; 3] = [1.46, 1.47, -0.1215];

fn at_point(x: WideFloat, function: impl Fn(&Ball) -> Option<Ball>) -> Option<Interval> {
    Some(function(&Ball::from_wide(x, PRECISION)?)?.interval())
}

impl Interval {
    fn monotonic(self, at: impl Fn(WideFloat) -> Self) -> Self {
        let first = at(self.low);
        if self.low == self.high {
            first
        } else {
            first.hull(at(self.high))
        }
    }

    /// A function that is monotonic in its last argument for each value of a narrow parameter.
    fn with_parameter(
        self,
        parameter: Self,
        function: fn(&Ball, &Ball) -> Option<Ball>,
        otherwise: impl Fn(Self) -> Self,
    ) -> Self {
        // Rounding makes a whole order a narrow interval about it, where some formulas have a pole.
        let parameter = Ball::from_interval(parameter, PRECISION);
        self.monotonic(|x| {
            let precise = parameter
                .as_ref()
                .and_then(|parameter| at_point(x, |x| function(parameter, x)));
            precise.unwrap_or_else(|| otherwise(x.into()))
        })
    }

    pub fn erf(self) -> Self {
        self.through_origin(FRAC_2_SQRT_PI, libm::erf)
            .clamped(-1.0, 1.0)
    }

    pub fn erfc(self) -> Self {
        self.monotonic(|x| match x.to_f64() {
            near if near < 25.0 => Self::from(libm::erfc(near)).widened_by(4.0 * LIBRARY_ERROR),
            _ => at_point(x, Ball::erfc)
                .unwrap_or_else(|| (-Self::from(x).powi(2)).exp().hull(Self::ZERO)),
        })
    }

    /// Of a positive argument.
    pub fn ln_gamma(self) -> Self {
        let x = self.clamped(0.0, f64::INFINITY);
        let ends = x.monotonic(|x| match x.to_f64() {
            _ if x.is_zero() || !x.is_finite() => Self::new(WideFloat::HUGE, WideFloat::INFINITY),
            plain if x.is_moderate() => {
                let slack = Self::about_zero(LIBRARY_ERROR.into());
                Self::from(libm::lgamma(plain)).widened_by(4.0 * LIBRARY_ERROR) + slack
            }
            _ => at_point(x, Ball::ln_gamma).unwrap_or_else(Self::whole_line),
        });
        let [before, after, least] = GAMMA_MINIMUM;
        match x.low.to_f64() < after && x.high.to_f64() > before && x.width().to_f64() > 1e-9 {
            true => ends.hull(least.into()),
            false => ends,
        }
    }

    pub fn gamma(self) -> Self {
        match self.low.is_negative() {
            true => self.reciprocal_gamma().reciprocal(),
            false => self.ln_gamma().exp(),
        }
    }

    pub fn reciprocal_gamma(self) -> Self {
        let reflected =
            |x: Self| (Self::ONE - x).ln_gamma().exp() * (x * Self::pi()).sin() / Self::pi();
        let direct = |x: Self| (-x.ln_gamma()).exp();
        match (self.low.is_negative(), self.high.is_positive()) {
            (false, _) => direct(self),
            (true, false) => reflected(self),
            (true, true) => direct(self).hull(reflected(self.clamped(f64::NEG_INFINITY, 0.0))),
        }
    }

    /// The derivative of order `n + 1` of log Γ.
    pub fn polygamma(self, n: u32) -> Self {
        if self.low.is_positive() && self.is_finite() {
            return self
                .monotonic(|x| at_point(x, |x| x.polygamma(n)).unwrap_or_else(Self::whole_line));
        }
        let narrow = Ball::from_interval(self, PRECISION).and_then(|x| x.polygamma(n));
        narrow.map_or_else(Self::whole_line, |ball| ball.interval())
    }

    /// Hurwitz's ζ(self, offset), which falls as the offset rises if `self > 0`.
    pub fn zeta(self, offset: Self) -> Self {
        if self.low > WideFloat::ONE && offset.low >= WideFloat::ONE {
            // Each term falls as the exponent rises, too.
            return self
                .monotonic(|s| offset.with_parameter(s.into(), Ball::zeta, |_| Self::NONNEGATIVE));
        }
        match self.low.is_positive() && offset.low.is_positive() {
            true => offset.with_parameter(self, Ball::zeta, |_| Self::whole_line()),
            false => Self::whole_line(),
        }
    }

    /// γ(self, x).
    pub fn lower_gamma(self, x: Self) -> Self {
        let crude = |x: Self| match x.is_zero() {
            true => Self::ZERO,
            false => self.gamma().hull(Self::ZERO),
        };
        x.clamped(0.0, f64::INFINITY)
            .with_parameter(self, Ball::lower_gamma, crude)
    }

    /// Γ(self, x), which is below `2 x^(a−1) e^(−x)` from x = 2a on.
    pub fn upper_gamma(self, x: Self) -> Self {
        let crude = |x: Self| match x.low > (self.magnitude() + WideFloat::ONE) * 4.0.into() {
            true => {
                (x * (-0.25).into() + (self.abs() + Self::ONE).ln_gamma() + self.abs() + Self::ONE)
                    .exp()
                    .hull(Self::ZERO)
            }
            false => Self::NONNEGATIVE,
        };
        x.clamped(0.0, f64::INFINITY)
            .with_parameter(self, Ball::upper_gamma, crude)
    }

    /// I of order `self`. It rises from order 0 up, and the recurrence reaches down to order −1.
    pub fn bessel_i(self, x: Self) -> Self {
        let x = x.clamped(0.0, f64::INFINITY);
        if !self.low.is_negative() {
            return x.with_parameter(self, Ball::bessel_i, |x| x.exp().hull(Self::ZERO));
        } else if self.low.to_f64() <= -1.0 {
            return Self::whole_line();
        }
        let next = (self + Self::ONE).clamped(0.0, f64::INFINITY);
        (next + Self::ONE).bessel_i(x) + next * 2.0.into() / x * next.bessel_i(x)
    }

    /// K of order `self`, which falls, and is below `exp(v²/2x − x)` from x = 2 on.
    pub fn bessel_k(self, x: Self) -> Self {
        let crude = |x: Self| match x.low.to_f64() > 2.0 {
            true => (self.powi(2) / x - x).exp().hull(Self::ZERO),
            false => Self::NONNEGATIVE,
        };
        x.clamped(0.0, f64::INFINITY)
            .with_parameter(self, Ball::bessel_k, crude)
    }
}
