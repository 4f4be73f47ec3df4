//! The incomplete gamma functions γ(a, x) and Γ(a, x), which are not divided by Γ(a).

use super::{MAX_PRECISION, MAX_WORK, hypergeometric_sum};
use crate::work::Meter;
use crate::{Ball, WideFloat};

impl Ball {
    /// `x^self × exp(−x)`.
    fn gamma_integrand(&self, x: &Ball) -> Option<Self> {
        x.ln()?.times(self).minus(x).exp()
    }

    /// γ(self, x), for a positive first argument.
    pub fn lower_gamma(&self, x: &Ball) -> Option<Self> {
        self.is_positive().then_some(())?;
        if x.is_zero() {
            return Some(x.clone());
        }
        let (a, x) = (
            self.guarded(16),
            x.with_precision(self.precision()).guarded(16),
        );
        let found = match (x.to_wide() > a.to_wide())
            .then(|| a.upper_gamma_far_out(&x))
            .flatten()
        {
            Some(upper) => a.gamma()?.minus(&upper),
            None if x.magnitude() > 40 && x.magnitude() > a.magnitude() + 16 => a
                .gamma()?
                .widened_by(a.interval().upper_gamma(x.interval()))?,
            None => a.lower_gamma_series(&x)?,
        };
        Some(found.with_precision(self.precision()))
    }

    /// `x^a exp(−x) Σ x^k/(a(a + 1)…(a + k))`, which continues γ to negative a.
    fn lower_gamma_series(&self, x: &Ball) -> Option<Self> {
        // The terms rise until k = x − a, so this one could only run out of work.
        (x.minus(self).to_f64() < 1e6).then_some(())?;
        let sum = hypergeometric_sum(self.reciprocal()?, 1.0 - self.to_f64(), |k| {
            x.over(&self.plus_integer(k))
        })?;
        Some(sum.times(&self.gamma_integrand(x)?))
    }

    /// Integrating by parts n times leaves (a − 1)…(a − n) Γ(a − n, x), and Γ(b, x) is at most
    /// `x^b exp(−x)/(x − max(b − 1, 0))`. `None` if the terms do not become negligible.
    fn upper_gamma_far_out(&self, x: &Ball) -> Option<Self> {
        let (meter, inverse) = (Meter::start(), x.reciprocal()?);
        let (mut sum, mut term) = (inverse.clone(), inverse.clone());
        for n in 1.. {
            let factor = self.plus_integer(-n);
            (factor.to_wide().abs() < x.to_wide() && meter.reading() < MAX_WORK).then_some(())?;
            term = term.times(&factor).times(&inverse);
            if term.is_negligible_beside(&sum) {
                let room = if factor.plus_integer(-1).is_negative() {
                    x.clone()
                } else {
                    x.minus(&factor.abs())
                };
                let rest = term.times(x).over(&room).filter(|_| room.is_positive())?;
                return Some(sum.widened(&rest).times(&self.gamma_integrand(x)?));
            }
            sum = sum.plus(&term);
        }
        None
    }

    /// Γ(self, x).
    pub fn upper_gamma(&self, x: &Ball) -> Option<Self> {
        if x.is_zero() {
            return self.gamma().filter(|_| self.is_positive());
        }
        x.is_positive().then_some(())?;
        let (a, x) = (
            self.guarded(16),
            x.with_precision(self.precision()).guarded(16),
        );
        if let Some(found) = a.upper_gamma_far_out(&x) {
            return Some(found.with_precision(self.precision()));
        }
        // The difference below cancels. So it is taken at the midpoints, with as many more bits as it
        // turns out to need. The integrand bounds the effect of x; from x = 1 on, Jensen's inequality
        // bounds that of a.
        let slope = (x.interval().ln() * (a.interval() - 1.0.into()) - x.interval()).exp();
        let centred = x.plus_integer(-1).is_positive() && a.radius().to_f64() < 1e-9;
        let (order, spread) = if centred {
            (a.centre(), a.radius())
        } else {
            (a.clone(), WideFloat::ZERO)
        };
        let relative =
            (x.interval() + a.interval().abs() + 2.0.into()).ln() * spread.into() * 2.0.into();
        let mut extra = 0;
        loop {
            let precision = a.precision() + extra;
            let found = order
                .with_precision(precision)
                .upper_gamma_by_difference(&x.centre().with_precision(precision));
            let accurate = found.as_ref().is_some_and(|found| {
                found.radius().times_two_to(self.precision() as i64 - 24) <= found.to_wide().abs()
            });
            if accurate
                || precision > MAX_PRECISION / 3
                || !order.is_exact()
                || found.is_none() && extra > 0
            {
                let found = found?.with_precision(self.precision());
                return found
                    .widened_by(slope * x.radius().into() + relative * found.interval().abs());
            }
            extra = 2 * extra + 96;
        }
    }

    fn upper_gamma_by_difference(&self, x: &Ball) -> Option<Self> {
        let Some(whole @ -1000..=0) = self.as_integer() else {
            return Some(self.gamma()?.minus(&self.lower_gamma_series(x)?));
        };
        // The exponential integral, and then Γ(a, x) = (Γ(a + 1, x) − x^a exp(−x))/a.
        let ratio = |k: i64| Some(x.times_integer(-k).over_integer(((k + 1) * (k + 1)) as u64));
        let integral = hypergeometric_sum(x.clone(), 1.0, ratio)?
            .minus(&x.ln()?)
            .minus(&Self::euler_gamma(x.precision())?);
        (whole..0).rev().try_fold(integral, |above, a| {
            Some(
                x.integer_like(a)
                    .gamma_integrand(x)?
                    .minus(&above)
                    .over_integer(a.unsigned_abs()),
            )
        })
    }
}
