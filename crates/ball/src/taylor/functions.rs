//! The Taylor series of a function of a series, from the function's differential equation.

use super::{Coefficient, Series};
use crate::Function;

impl<C: Coefficient> Series<C> {
    fn apply(&self, function: Function) -> Option<Self> {
        Self::call(function, self, self)
    }

    /// `None` unless the function is analytic there. Orders and parameters must be constant.
    pub fn call(function: Function, first: &Self, x: &Self) -> Option<Self> {
        use Function::*;
        let (parameter, one) = (&first.0[0], x.0[0].whole(1));
        let start = C::call(function, parameter, &x.0[0])?;
        if first.is_constant() && x.is_constant() {
            return Some(Self::constant(start, x.len()));
        }
        let has_parameter = matches!(function, Zeta | LowerGamma | UpperGamma | BesselI | BesselK);
        (!has_parameter || first.is_constant()).then_some(())?;
        let logarithm = || x.logarithm(one.whole(0));
        Some(match function {
            Abs => x.scaled(&one.whole(x.0[0].certain_sign().filter(|sign| sign.is_ne())? as i64)),
            Step => x.0[0]
                .certain_sign()
                .filter(|sign| sign.is_ne())
                .map(|_| Self::constant(start, x.len()))?,
            Sqrt => logarithm()?.scaled(&one.divided(2)).exponential(start),
            Exp => x.exponential(start),
            Expm1 => x.apply(Exp)?.starting_at(start),
            Log => x.logarithm(start)?,
            Log1p => x.plus_constant(&one).logarithm(start)?,
            Sin => x.sin_cos()?.0,
            Cos => x.sin_cos()?.1,
            Asin => x.integral_of(
                &x.powi(2)?
                    .negated()
                    .plus_constant(&one)
                    .apply(Sqrt)?
                    .powi(-1)?,
                start,
            ),
            Atan => x.integral_of(&x.powi(2)?.plus_constant(&one).powi(-1)?, start),
            Atan2 if x.0[0].certain_sign().is_some_and(|sign| sign.is_gt()) => {
                first.over(x)?.apply(Atan)?.starting_at(start)
            }
            Atan2 => x.over(first)?.apply(Atan)?.negated().starting_at(start),
            Erf | Erfc => {
                let height = C::call(Sqrt, &one, &one.pi_like())?
                    .power(-1)?
                    .multiple(if function == Erf { 2 } else { -2 });
                x.integral_of(&x.powi(2)?.negated().apply(Exp)?.scaled(&height), start)
            }
            Gamma => x.apply(LogGamma)?.exponential(start),
            ReciprocalGamma => x.apply(LogGamma)?.negated().exponential(start),
            LogGamma => x.integral_of(&x.apply(Polygamma(0))?, start),
            Polygamma(order) => x.polygamma(order.into(), start)?,
            LowerGamma | UpperGamma => {
                let exponent = x
                    .apply(Log)?
                    .scaled(&parameter.sum(&one.whole(-1)))
                    .plus(&x.negated());
                let integrand = exponent.apply(Exp)?;
                x.integral_of(
                    &if function == LowerGamma {
                        integrand
                    } else {
                        integrand.negated()
                    },
                    start,
                )
            }
            BesselI | BesselK => x.bessel(function, parameter, start)?,
            Zeta | CoverageFactor => return None,
        })
    }

    fn starting_at(mut self, start: C) -> Self {
        self.0[0] = start;
        self
    }

    fn sin_cos(&self) -> Option<(Self, Self)> {
        let (slope, start) = (self.euler_derivative(), &self.0[0]);
        let (mut sin, mut cos) = (
            vec![C::call(Function::Sin, start, start)?],
            vec![C::call(Function::Cos, start, start)?],
        );
        for k in 1..self.len() {
            sin.push(slope.convolved(&cos, 1, k).divided(k as u64));
            cos.push(slope.convolved(&sin, 1, k).divided(k as u64).multiple(-1));
        }
        Some((Self(sin), Self(cos)))
    }

    /// Coefficient k of the function of order n is `(−1)^(n+k+1) (n + k)!/k! × ζ(n + k + 1, x)`.
    fn polygamma(&self, order: i64, start: C) -> Option<Self> {
        self.0[0].certain_sign().filter(|sign| sign.is_gt())?;
        let mut factor = (1..=order).fold(start.whole(-1), |product, k| product.multiple(-k));
        let mut outer = vec![start];
        for k in 1..self.len() as i64 {
            factor = factor.multiple(-(order + k)).divided(k as u64);
            outer.push(self.0[0].zeta_at(order + k + 1)?.product(&factor));
        }
        Some(self.composed(&outer))
    }

    /// With z the function of the next order, `y′ = ±z + v y/x` and `z′ = ±y − (v + 1) z/x`.
    fn bessel(&self, function: Function, order: &C, start: C) -> Option<Self> {
        self.0[0].certain_sign().filter(|sign| sign.is_gt())?;
        let (next_order, slope) = (order.sum(&order.whole(1)), self.euler_derivative());
        let relative = slope.over(self)?;
        let slope = if function == Function::BesselI {
            slope
        } else {
            slope.negated()
        };
        let (mut y, mut z) = (
            vec![start],
            vec![C::call(function, &next_order, &self.0[0])?],
        );
        for k in 1..self.len() {
            let own = relative
                .convolved(&y, 1, k)
                .product(order)
                .sum(&slope.convolved(&z, 1, k));
            let next = relative
                .convolved(&z, 1, k)
                .product(&next_order)
                .multiple(-1)
                .sum(&slope.convolved(&y, 1, k));
            y.push(own.divided(k as u64));
            z.push(next.divided(k as u64));
        }
        Some(Self(y))
    }
}
