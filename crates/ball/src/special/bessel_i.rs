//! The modified Bessel function of the first kind.

use super::hypergeometric_sum;
use crate::Ball;

impl Ball {
    /// I of order `self`, at an argument that is not negative unless the order is whole.
    pub fn bessel_i(&self, x: &Ball) -> Option<Self> {
        match self.as_integer() {
            Some(whole) if whole < 0 => return self.negated().bessel_i(x),
            Some(whole) if x.is_negative() => {
                return self
                    .bessel_i(&x.negated())
                    .map(|size| if whole % 2 == 0 { size } else { size.negated() });
            }
            _ => {}
        }
        let (order, x) = (
            self.guarded(16),
            x.with_precision(self.precision()).guarded(16),
        );
        let size = order.to_f64();
        let found = if x.to_f64() < 4.0 * x.precision() as f64 + 4.0 * size * size {
            order.bessel_i_series(&x)?
        } else if size >= 1.0 {
            order.bessel_i_far_out(&x)?
        } else {
            // I(v) = I(v + 2) + 2(v + 1) I(v + 1)/x, downwards from where the expansion holds.
            let steps = (size > -1000.0).then_some((1.5 - size).ceil() as i64)?;
            let mut pair = (
                order.plus_integer(steps).bessel_i_far_out(&x)?,
                order.plus_integer(steps + 1).bessel_i_far_out(&x)?,
            );
            for step in (1..=steps).rev() {
                pair = (
                    pair.0
                        .times(&order.plus_integer(step))
                        .times_two_to(1)
                        .over(&x)?
                        .plus(&pair.1),
                    pair.0,
                );
            }
            pair.0
        };
        Some(found.with_precision(self.precision()))
    }

    fn bessel_i_series(&self, x: &Ball) -> Option<Self> {
        let half = x.times_two_to(-1);
        let (first, square) = (
            half.pow(self)?
                .times(&self.plus_integer(1).reciprocal_gamma()?),
            half.squared(),
        );
        hypergeometric_sum(first, 1.0 - self.to_f64(), |k| {
            square.over(&self.plus_integer(k).times_integer(k))
        })
    }

    /// With m = v − 1/2 ≥ 0 and S a gamma variable of shape m + 1, `I √(2πx) exp(−x)` is the mean of
    /// `(1 − S/2x)^m`, taken as 0 beyond S = 2x. Up to S = x, the Taylor remainder of that power is
    /// at most 2ⁿ times its next term. Beyond, the power and its polynomial are each at most
    /// `(S/x)ⁿ 2^(m + n)`, whose mean is as small.
    fn bessel_i_far_out(&self, x: &Ball) -> Option<Self> {
        let m = self.minus(&self.integer_like(1).times_two_to(-1));
        let inverse = x.reciprocal().filter(|_| m.is_positive())?;
        let mut beyond = self.integer_like(2).pow(&m.plus_integer(1))?;
        let (mut sum, mut term) = (self.integer_like(1), self.integer_like(1));
        for n in 1.. {
            let moment = m.plus_integer(n).times(&inverse);
            term = term
                .times(&m.plus_integer(1 - n))
                .times(&moment)
                .over_integer(2 * n as u64)
                .negated();
            beyond = beyond.times(&moment).times_two_to(1);
            let rest = term.times_two_to(n).abs().plus(&beyond);
            if rest.is_negligible_beside(&sum) || moment.to_f64() > 0.4 {
                let scale = x
                    .exp()?
                    .over(&Self::pi(x.precision()).times(x).times_two_to(1).sqrt()?)?;
                return Some(sum.widened(&rest).times(&scale));
            }
            sum = sum.plus(&term);
        }
        None
    }
}
