//! The error function, which is γ(1/2, x²)/√π, its complement and its inverse.

use super::hypergeometric_sum;
use crate::Ball;

impl Ball {
    /// The slope of erf.
    fn gaussian(&self) -> Option<Self> {
        self.squared()
            .negated()
            .exp()?
            .times_two_to(1)
            .over(&Self::pi(self.precision()).sqrt()?)
    }

    pub fn erf(&self) -> Option<Self> {
        if self.magnitude() > 4 {
            // Past here erfc is too small to show, and its value might be out of range.
            let tail = match self.magnitude() > 20 {
                true => self
                    .integer_like(0)
                    .widened_by((-self.interval().abs()).exp())?,
                false => self.abs().erfc()?,
            };
            let size = tail.negated().plus_integer(1);
            return Some(if self.sign()?.is_lt() {
                size.negated()
            } else {
                size
            });
        }
        let x = self.guarded(12);
        let twice_square = x.squared().times_two_to(1);
        let sum = hypergeometric_sum(x.clone(), 0.0, |k| {
            Some(twice_square.over_integer(2 * k as u64 + 1))
        })?;
        Some(sum.times(&x.gaussian()?).with_precision(self.precision()))
    }

    /// Laplace's continued fraction, `erfc x = exp(−x²)/√π/(x + ½/(x + 1/(x + …)))`. Its terms are
    /// positive, so the value lies between any two neighbouring convergents.
    fn erfc_by_fraction(&self) -> Option<Self> {
        let (size, logarithm) = (self.to_f64(), 0.7 * self.precision() as f64);
        let depth = ((0.5 * logarithm / size + 0.5 * size).powi(2) / 2.0 + 4.0) as i64;
        (depth < 300 && size < 12.0).then_some(())?;
        let convergent = |depth: i64| {
            (1..=depth).try_rfold(self.clone(), |below, k| {
                Some(self.plus(&self.integer_like(k).times_two_to(-1).over(&below)?))
            })
        };
        let (one, next) = (convergent(depth)?, convergent(depth + 1)?);
        let fraction = one.widened(&next.minus(&one));
        self.gaussian()?.times_two_to(-1).over(&fraction)
    }

    pub fn erfc(&self) -> Option<Self> {
        if (-16.0..-4.0).contains(&self.to_f64()) && self.is_negative() {
            return Some(self.negated().erfc()?.negated().plus_integer(2));
        } else if self.to_f64() < 2.0 {
            return Some(self.erf()?.negated().plus_integer(1));
        }
        self.is_positive().then_some(())?;
        if let Some(found) = self.guarded(12).erfc_by_fraction() {
            return Some(found.with_precision(self.precision()));
        }
        self.integer_like(1)
            .times_two_to(-1)
            .upper_gamma(&self.squared())?
            .over(&Self::pi(self.precision()).sqrt()?)
    }

    /// The z for which a standard normal lies within ± z with this probability. Newton's method
    /// climbs to the root of a concave function without passing it. The root is then bracketed, so
    /// the bounds do not rest on the iteration.
    pub fn coverage_factor(&self) -> Option<Self> {
        let outside = self.negated().plus_integer(1);
        (self.is_positive() && outside.is_positive()).then_some(())?;
        let excess = |x: &Ball| match x.to_f64() < 1.0 {
            true => Some(x.erf()?.minus(self)),
            false => Some(outside.minus(&x.erfc()?)),
        };
        // This start is below the root.
        let squared = -outside.to_wide().ln();
        let start = (squared - libm::log(4.0 + 4.0 * squared)).max(0.0).sqrt();
        let mut x = Self::from_wide(start.into(), self.precision())?;
        for _ in 0..60 {
            let step = excess(&x)?.over(&x.gaussian()?)?;
            x = x.minus(&step).centre();
            if step.sign().is_none_or(|sign| sign.is_eq()) || step.is_negligible_beside(&x) {
                let margin = step
                    .abs()
                    .widened(&x.times_two_to(4 - self.precision() as i64))
                    .interval();
                let margin = Self::from_wide(margin.magnitude(), self.precision())?.times_two_to(4);
                let bracketed = excess(&x.minus(&margin))?.is_negative()
                    && excess(&x.plus(&margin))?.is_positive();
                return bracketed
                    .then(|| Some(x.widened(&margin).times(&x.integer_like(2).sqrt()?)))?;
            }
        }
        None
    }
}
