//! Hurwitz's ζ(s, a) = Σ (a + k)^(−s), by Euler–Maclaurin summation. Once the derivatives that it
//! has reached keep one sign and fall to 0, its error is less than the first omitted term.

use crate::Ball;

/// Below this exponent, the terms cancel beyond any affordable precision.
const LEAST_EXPONENT: f64 = -300.0;

impl Ball {
    /// ζ(self, offset). The offset is positive, unless the exponent is a whole number.
    pub fn zeta(&self, offset: &Ball) -> Option<Self> {
        let size = Some(self.to_f64()).filter(|&size| size > LEAST_EXPONENT)?;
        let s = self.guarded(12 + (-8.0 * size).max(0.0) as u64);
        let (offset, minus_s) = (offset.with_precision(s.precision()), s.negated());
        let excess = s.plus_integer(-1);
        let steps =
            offset.steps_to_asymptotic()? + (size.abs().min(s.precision() as f64) / 2.0) as i64;
        let mut sum = s.integer_like(0);
        for k in 0..steps {
            let base = offset.plus_integer(k);
            // Far below the range of balls, a power is bounded by a smaller one.
            let Some(term) = base.pow(&minus_s) else {
                let bound = (size > 1e6 && base.plus_integer(-1).is_positive())
                    .then(|| base.powi(-1_000_000))??;
                return Some(
                    sum.widened(&bound.times(&base.plus_integer(1)))
                        .with_precision(self.precision()),
                );
            };
            // The terms from here on add up to less than this one and the integral beyond it.
            if size > 2.0 && base.is_positive() && excess.is_positive() {
                let rest = term.times(&base.over(&excess)?.plus_integer(1));
                if rest.is_negligible_beside(&sum) {
                    return Some(sum.widened(&rest).with_precision(self.precision()));
                }
            }
            sum = sum.plus(&term);
        }
        let base = offset.plus_integer(steps);
        let (power, inverse) = (base.pow(&minus_s)?, base.reciprocal()?);
        sum = sum
            .plus(&power.times(&base).over(&excess)?)
            .plus(&power.times_two_to(-1));
        // s(s + 1)…(s + 2k − 2) base^(1 − s − 2k)/(2k)!
        let mut factor = power.times(&inverse).times(&s).times_two_to(-1);
        for k in 1.. {
            let term = Self::bernoulli(k, s.precision()).times(&factor);
            let bounded = size + 2.0 * k as f64 > 3.0;
            if bounded && (term.is_negligible_beside(&sum) || k > s.precision() / 2 + 8) {
                return Some(sum.widened(&term).with_precision(self.precision()));
            }
            let next = 2 * k as i64;
            factor = factor
                .times(&s.plus_integer(next - 1))
                .times(&s.plus_integer(next))
                .times(&inverse.squared())
                .over_integer((2 * k + 1) * (2 * k + 2));
            sum = sum.plus(&term);
        }
        None
    }
}
