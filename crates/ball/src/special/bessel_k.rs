//! The modified Bessel function of the second kind, `½ ∫ exp(v t − x cosh t) dt`, by the trapezoidal
//! rule. Unlike the series, that is the same for whole orders as for others, and nothing cancels.
//!
//! The integrand is analytic in the strip |Im t| < d, and its absolute integral along an edge is
//! K(x cos d). So a step h errs by at most `2 K(x cos d)/(exp(2πd/h) − 1)` (Trefethen and Weideman,
//! 2014, theorem 5.1). As `x^w exp(x) K(x)` rises for w = max(|v|, 1/2), that is a known part of K(x).

use super::MAX_WORK;
use crate::work::Meter;
use crate::{Ball, Interval};
use std::f64::consts::{LN_2, TAU};

impl Ball {
    /// K of order `self`, at a positive argument.
    pub fn bessel_k(&self, x: &Ball) -> Option<Self> {
        x.is_positive().then_some(())?;
        let order = self
            .abs()
            .guarded(16 + x.magnitude().max(self.magnitude()).clamp(0, 64) as u64);
        let x = x.with_precision(order.precision());
        let wanted = (self.precision() + 4) as f64 * LN_2;
        let curvature = x.to_f64() + order.to_f64() + 1.0;
        let strip = (2.0 * wanted / curvature).sqrt().min(1.2);
        let growth = {
            let (cosine, power) = (
                Interval::from(strip).cos(),
                order.interval().clamped(0.5, f64::INFINITY),
            );
            x.interval() * Interval::from(strip).powi(2) * 0.5.into() - power * cosine.ln()
        };
        let step = TAU * strip / (wanted + growth.high.to_f64());
        let decay = (Interval::pi() * (2.0 * strip).into() / step.into()).exp() - Interval::ONE;
        let relative_error = growth.exp() * 2.0.into() / decay;

        let ball = |number: f64| Self::from_wide(number.into(), x.precision());
        let slope = order.to_wide() / x.to_wide();
        let peak = ball(if slope.to_f64() < 1e100 {
            libm::asinh(slope.to_f64())
        } else {
            slope.ln() + LN_2
        })?;
        let (step, meter) = (ball(step).filter(Self::is_positive)?, Meter::start());
        let at = |t: &Ball, exp: &Ball| {
            order
                .times(t)
                .minus(&x.times(&exp.plus(&exp.reciprocal()?)).times_two_to(-1))
                .exp()
        };
        let top = at(&peak, &peak.exp()?)?;
        let mut sum = top.clone();
        for step in [step.clone(), step.negated()] {
            let (factor, mut t, mut exp, mut before) =
                (step.exp()?, peak.clone(), peak.exp()?, top.clone());
            loop {
                (t, exp) = (t.plus(&step), exp.times(&factor));
                let term = at(&t, &exp).filter(|_| meter.reading() < MAX_WORK)?;
                // The integrand is log-concave, so the rest is below a geometric series.
                if term.is_negligible_beside(&sum) {
                    let room = term.over(&before)?.negated().plus_integer(1);
                    sum = sum.widened(&term.over(&room).filter(|_| room.is_positive())?);
                    break;
                }
                (sum, before) = (sum.plus(&term), term);
            }
        }
        let estimate = sum.times(&step).times_two_to(-1);
        (relative_error.high.to_f64() < 0.5).then_some(())?;
        estimate
            .with_precision(self.precision())
            .widened_by(estimate.interval() * relative_error * 2.0.into())
    }
}
