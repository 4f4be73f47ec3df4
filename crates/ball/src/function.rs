//! The functions that expressions may use.

use crate::{Ball, Interval};

/// A function of two arguments takes its order, or its parameter, first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Function {
    Abs,
    /// 0 below zero, and 1 from there on.
    Step,
    Sqrt,
    Exp,
    Expm1,
    Log,
    Log1p,
    Sin,
    Cos,
    Asin,
    Atan,
    /// Of y and x.
    Atan2,
    Erf,
    Erfc,
    /// The z for which a standard normal lies within ± z with the given probability.
    CoverageFactor,
    Gamma,
    ReciprocalGamma,
    /// Of a positive argument.
    LogGamma,
    /// Of order 0, it is the digamma function.
    Polygamma(u32),
    /// Hurwitz's ζ(s, a).
    Zeta,
    LowerGamma,
    UpperGamma,
    BesselI,
    BesselK,
}

impl Function {
    /// The value at `first`, or at `first` and `last`: for one argument, the two are the same.
    pub fn of_balls(self, first: &Ball, last: &Ball) -> Option<Ball> {
        match self {
            Self::Abs => Some(last.abs()),
            Self::Step => Ball::from_interval(
                last.sign().map_or(Interval::between(0.0, 1.0), |sign| {
                    f64::from(u8::from(sign.is_ge())).into()
                }),
                last.precision(),
            ),
            Self::Sqrt => last.sqrt(),
            Self::Exp => last.exp(),
            Self::Expm1 => last.exp_m1(),
            Self::Log => last.ln(),
            Self::Log1p => last.ln_1p(),
            Self::Sin => Some(last.sin_cos()?.0),
            Self::Cos => Some(last.sin_cos()?.1),
            Self::Asin => last.asin(),
            Self::Atan => last.atan(),
            Self::Atan2 => first.atan2(last),
            Self::Erf => last.erf(),
            Self::Erfc => last.erfc(),
            Self::CoverageFactor => last.coverage_factor(),
            Self::Gamma => last.gamma(),
            Self::ReciprocalGamma => last.reciprocal_gamma(),
            Self::LogGamma => last.ln_gamma(),
            Self::Polygamma(order) => last.polygamma(order),
            Self::Zeta => first.zeta(last),
            Self::LowerGamma => first.lower_gamma(last),
            Self::UpperGamma => first.upper_gamma(last),
            Self::BesselI => first.bessel_i(last),
            Self::BesselK => first.bessel_k(last),
        }
    }

    /// As [`Self::of_balls`], rounded.
    pub(crate) fn of_doubles(self, first: f64, last: f64) -> f64 {
        match self {
            Self::Abs => last.abs(),
            Self::Step => f64::from(u8::from(last >= 0.0)),
            Self::Sqrt => last.sqrt(),
            Self::Exp => last.exp(),
            Self::Expm1 => last.exp_m1(),
            Self::Log => last.ln(),
            Self::Log1p => last.ln_1p(),
            Self::Sin => last.sin(),
            Self::Cos => last.cos(),
            Self::Atan => last.atan(),
            Self::Atan2 => first.atan2(last),
            _ if first.is_finite() && last.is_finite() => self
                .of_intervals(first.into(), last.into())
                .midpoint()
                .to_f64(),
            _ => f64::NAN,
        }
    }

    /// As [`Self::of_balls`], for all the values at which the function is defined.
    pub fn of_intervals(self, first: Interval, last: Interval) -> Interval {
        match self {
            Self::Abs => last.abs(),
            Self::Step => last.step(),
            Self::Sqrt => last.sqrt(),
            Self::Exp => last.exp(),
            Self::Expm1 => last.exp_m1(),
            Self::Log => last.ln(),
            Self::Log1p => last.ln_1p(),
            Self::Sin => last.sin(),
            Self::Cos => last.cos(),
            Self::Asin => last.asin(),
            Self::Atan => last.atan(),
            Self::Atan2 => first.atan2(last),
            Self::Erf => last.erf(),
            Self::Erfc => last.erfc(),
            Self::CoverageFactor => Interval::NONNEGATIVE,
            Self::Gamma => last.gamma(),
            Self::ReciprocalGamma => last.reciprocal_gamma(),
            Self::LogGamma => last.ln_gamma(),
            Self::Polygamma(order) => last.polygamma(order),
            Self::Zeta => first.zeta(last),
            Self::LowerGamma => first.lower_gamma(last),
            Self::UpperGamma => first.upper_gamma(last),
            Self::BesselI => first.bessel_i(last),
            Self::BesselK => first.bessel_k(last),
        }
    }
}
