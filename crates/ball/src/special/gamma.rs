//! Γ and ψ, by Stirling's series. For a positive argument, the error of each is less than its first
//! omitted term (DLMF 5.11(ii)). The recurrence first makes the argument large enough.

use super::MAX_PRECISION;
use crate::Ball;

/// Beyond this many steps of the recurrence, a negative argument is given up.
const MAX_SHIFT: f64 = 20_000.0;

impl Ball {
    /// How many times 1 must be added for an asymptotic series in Bernoulli numbers to be short.
    pub(super) fn steps_to_asymptotic(&self) -> Option<i64> {
        let steps = (self.precision() as f64 / 6.0 + 6.0 - self.to_f64()).max(0.0);
        (self.precision() <= MAX_PRECISION && steps < MAX_SHIFT).then_some(steps.ceil() as i64)
    }

    /// `start + Σ B_2k × power × self^(2 − 2k) / divisor(k)`, with a bound on the rest.
    fn stirling_series(
        &self,
        start: Ball,
        mut power: Ball,
        divisor: impl Fn(u64) -> u64,
    ) -> Option<Self> {
        let (mut sum, step) = (start, self.squared().reciprocal()?);
        for k in 1.. {
            let term = Self::bernoulli(k, self.precision())
                .times(&power)
                .over_integer(divisor(k));
            if term.is_negligible_beside(&sum) || k > self.precision() / 3 + 8 {
                return Some(sum.widened(&term));
            }
            (sum, power) = (sum.plus(&term), power.times(&step));
        }
        None
    }

    /// log Γ(x + n), and x(x + 1)…(x + n − 1), for a suitable n.
    fn shifted_ln_gamma(&self) -> Option<(Self, Self)> {
        let x = self.guarded(12 + self.magnitude().clamp(0, 64) as u64);
        let steps = x.steps_to_asymptotic()?;
        let rising = (0..steps).fold(x.integer_like(1), |product, k| {
            product.times(&x.plus_integer(k))
        });
        let x = x.plus_integer(steps);
        let leading = x
            .minus(&x.integer_like(1).times_two_to(-1))
            .times(&x.ln()?)
            .minus(&x)
            .plus(&Self::ln_root_two_pi(x.precision()));
        Some((
            x.stirling_series(leading, x.reciprocal()?, |k| 2 * k * (2 * k - 1))?,
            rising,
        ))
    }

    /// Of a positive argument.
    pub fn ln_gamma(&self) -> Option<Self> {
        self.is_positive().then_some(())?;
        if let Some(1 | 2) = self.as_integer() {
            return Some(self.integer_like(0));
        }
        let (logarithm, rising) = self.shifted_ln_gamma()?;
        Some(
            logarithm
                .minus(&rising.ln()?)
                .with_precision(self.precision()),
        )
    }

    pub fn gamma(&self) -> Option<Self> {
        self.reciprocal_gamma()?.reciprocal()
    }

    /// 1/Γ, which is 0 at the poles of Γ.
    pub fn reciprocal_gamma(&self) -> Option<Self> {
        if self.to_f64() < -1.0 {
            let sine = self.sin_cos_pi()?.0.over(&Self::pi(self.precision()))?;
            return sine.over(&self.negated().plus_integer(1).reciprocal_gamma()?);
        }
        let (logarithm, rising) = self.shifted_ln_gamma()?;
        Some(
            logarithm
                .negated()
                .exp()?
                .times(&rising)
                .with_precision(self.precision()),
        )
    }

    /// The derivative of order `n + 1` of log Γ.
    pub fn polygamma(&self, n: u32) -> Option<Self> {
        if n > 0 {
            let factor = (1..=i64::from(n)).fold(self.integer_like(-1), |product, k| {
                product.times_integer(-k)
            });
            return Some(
                self.integer_like(i64::from(n) + 1)
                    .zeta(self)?
                    .times(&factor),
            );
        }
        let x = self.guarded(12);
        if x.to_f64() < -1.0 {
            let (sine, cosine) = x.sin_cos_pi()?;
            let reflected = x.negated().plus_integer(1).polygamma(0)?;
            return Some(
                reflected
                    .minus(&Self::pi(x.precision()).times(&cosine).over(&sine)?)
                    .with_precision(self.precision()),
            );
        }
        let steps = x.steps_to_asymptotic()?;
        let passed = (0..steps).try_fold(x.integer_like(0), |sum, k| {
            Some(sum.plus(&x.plus_integer(k).reciprocal()?))
        })?;
        let x = x.plus_integer(steps);
        let inverse = x.reciprocal()?;
        let leading = x.ln()?.minus(&inverse.times_two_to(-1));
        let far = x.stirling_series(leading, inverse.squared().negated(), |k| 2 * k)?;
        Some(far.minus(&passed).with_precision(self.precision()))
    }
}
