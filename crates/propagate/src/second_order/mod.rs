//! The moments of second-order expansions.

mod between;
mod contract;
mod contributions;
mod expansion;
mod matrix;
mod needs;
pub mod product;
mod quadratic;

pub use between::covariance;
pub use contract::cumulants;
pub use contributions::linear_contributions;
pub use expansion::{Expansion, Part};
pub use needs::known;
pub use quadratic::{Quadratic, distinct, scale_of};

use super::variables::Variables;
use crate::limits::TooManyMixedTerms;
use crate::result::{Estimate, Moments, Output, SeparateQuadrature};
use momex_numeric::DoubleDouble;
use std::borrow::Cow;

fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value + 0.0)
}

impl Moments {
    /// Of `centre + scale × X`, from the cumulants of `X`.
    pub(super) fn from_cumulants(
        centre: DoubleDouble,
        scale: f64,
        [shift, variance, third, fourth]: [Option<f64>; 4],
    ) -> Self {
        let spread = variance.filter(|&variance| variance > 0.0);
        Self {
            mean: shift.and_then(|shift| finite((centre + shift * scale).value())),
            sd: variance.and_then(|variance| finite(variance.max(0.0).sqrt() * scale)),
            skewness: third
                .zip(spread)
                .and_then(|(third, variance)| finite(third / variance / variance.sqrt())),
            kurtosis: fourth
                .zip(spread)
                .and_then(|(fourth, variance)| finite(3.0 + fourth / variance / variance)),
        }
    }
}

impl Quadratic {
    /// The same in uncorrelated inputs, which take the places of the correlated ones.
    pub fn uncorrelated(&self, variables: &Variables) -> Result<Cow<'_, Self>, TooManyMixedTerms> {
        if variables.correlations.is_empty() {
            return Ok(Cow::Borrowed(self));
        }
        let factors = variables.correlations.factors(&self.inputs());
        Ok(if factors.is_empty() {
            Cow::Borrowed(self)
        } else {
            Cow::Owned(self.substituted(&factors)?)
        })
    }
}

impl Expansion {
    /// Fills in all that the expansion tells of an output, and gives the reasons for what is missing.
    pub fn describe(
        &self,
        uncorrelated: &Quadratic,
        variables: &Variables,
        output: &mut Output,
    ) -> Result<needs::Known, TooManyMixedTerms> {
        let mut known = needs::known(&self.quadratic, variables);
        let cumulants = contract::cumulants(uncorrelated, variables)?;
        let cumulants = [0, 1, 2, 3].map(|i| known.orders[i].then_some(cumulants[i]));
        output.second_order = Moments::from_cumulants(self.centre, self.scale, cumulants);
        output.contributions = contributions::contributions(self, variables, cumulants[1]);
        output.first_order = self.first_order(variables)?;
        let correlations = &variables.correlations;
        output.has_correlated_inputs = !correlations.is_empty()
            && correlations
                .among(&self.quadratic.inputs())
                .next()
                .is_some();
        if self
            .parts
            .iter()
            .all(|part| variables.shape(part.input).moments[2].is_ok())
        {
            self.add_simple_estimates(output, cumulants[0]);
        }
        if cumulants[1].is_some_and(|variance| variance <= 0.0) {
            known.reasons.push(String::from(if self.exact {
                "the sd is 0, so the skewness, the kurtosis and any correlation are undefined"
            } else {
                "the second-order sd is 0, so its skewness and kurtosis are undefined; \
                 higher orders may still vary (see `--order` and Monte Carlo)"
            }));
        } else if cumulants[1].is_some()
            && !output
                .second_order
                .sd
                .is_some_and(|sd| (sd * sd).is_normal())
        {
            known
                .reasons
                .push("the variance is beyond the range of a double; use another unit".into());
        }
        Ok(known)
    }

    fn first_order(&self, variables: &Variables) -> Result<Estimate, TooManyMixedTerms> {
        let linear = self.quadratic.linear_part();
        let exists = |order: usize| {
            linear
                .linear
                .iter()
                .all(|term| variables.shape(term.0).moments[order].is_ok())
        };
        let sd = in_quadrature(linear.uncorrelated(variables)?.coefficients()) * self.scale;
        Ok(Estimate {
            mean: finite(self.centre.value()).filter(|_| exists(1)),
            sd: finite(sd).filter(|_| exists(2)),
        })
    }

    /// The paper's simple formulas and separate quadrature, which see one input at a time.
    fn add_simple_estimates(&self, output: &mut Output, shift: Option<f64>) {
        let parts = || self.parts.iter();
        output.simple = Estimate {
            mean: finite(
                parts()
                    .fold(self.centre, |sum, part| sum + part.square)
                    .value(),
            ),
            sd: finite(in_quadrature(parts().map(|part| part.linear))),
        };
        let plus = in_quadrature(parts().map(|part| part.up.max(part.down).max(0.0)));
        let minus = in_quadrature(parts().map(|part| part.up.min(part.down).min(0.0)));
        let offset: f64 = parts().map(|part| part.offset).sum();
        let bias = shift
            .zip(output.second_order.sd)
            .and_then(|(shift, sd)| finite(-(shift * self.scale + offset) / sd));
        output.separate_quadrature =
            (plus + minus)
                .is_finite()
                .then_some(SeparateQuadrature { plus, minus, bias });
    }

    /// Each part's standard deviation, with the sign of its slope.
    pub fn symmetrised<'a>(&'a self, variables: &'a Variables) -> impl Iterator<Item = f64> + 'a {
        self.parts.iter().map(|part| {
            let (a, b) = (part.linear / self.scale, part.square / self.scale);
            let sd = variables.shape(part.input).own.at(2, a, b).sqrt();
            (sd * self.scale).copysign(if a == 0.0 { b } else { a }) + 0.0
        })
    }
}

fn in_quadrature(terms: impl Iterator<Item = f64>) -> f64 {
    let terms: Vec<f64> = terms.collect();
    let scale = scale_of(terms.iter().copied());
    (terms.iter().map(|term| (term / scale).powi(2)).sum::<f64>() + 0.0).sqrt() * scale
}
