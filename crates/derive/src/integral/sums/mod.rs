//! Closed forms of sums. A summand is read as a polynomial times a term whose ratio of neighbours is
//! rational. Summation by parts then removes the polynomial, as Pearson's equation does for a density,
//! and what is left is a classical series, or cancels in a normalised moment.

mod by_parts;
mod series;

use super::region::{Ends, confine};
use super::rules::{Found, Rule, Rules};
use momex_algebra::{Field, Result, Value, Var, ratio};

/// A sum of no more terms than this is written out; or of no more than the second, if no rule applies.
const FEW_TERMS: [i64; 2] = [24, 200];

/// A sum from a lower end on.
struct Sum {
    k: Var,
    lower: Value,
    upper: Option<Value>,
}

fn at(field: &mut Field, value: &Value, k: Var, point: &Value) -> Result<Value> {
    field.substitute(value, &[(k, point.clone())])
}

impl Rules<'_> {
    pub(super) fn sum(&mut self, value: &Value, k: Var, ends: &Ends) -> Found {
        let sum = match ends {
            [Some(lower), upper] => Sum {
                k,
                lower: lower.clone(),
                upper: upper.clone(),
            },
            [None, upper] => {
                let last = upper.clone().unwrap_or((-1).into());
                let mirrored = at(self.field, value, k, &-&Value::variable(k))?;
                let below =
                    self.trying(&[k], |rules| rules.sum(&mirrored, k, &[Some(-&last), None]))?;
                let above = if upper.is_some() {
                    Some(0.into())
                } else {
                    self.trying(&[k], |rules| rules.sum(value, k, &[Some(0.into()), None]))?
                };
                return below
                    .zip(above)
                    .map(|(below, above)| self.field.add(&below, &above))
                    .transpose();
            }
        };
        let last = sum
            .upper
            .as_ref()
            .map(|upper| self.field.sub(upper, &sum.lower))
            .transpose()?
            .and_then(|last| last.as_integer());
        if last.is_none_or(|last| last >= FEW_TERMS[0]) {
            let found = self.trying(&[k], |rules| {
                confine(rules.field, k, ends, true)?;
                rules.sum_of_products(value, &sum)
            })?;
            // Written out, a sum is exact, which a stand-in is not.
            if found
                .as_ref()
                .is_some_and(|found| self.ledger.integrals_in(self.field, found).is_empty())
                || last.is_none_or(|last| last >= FEW_TERMS[1])
            {
                return Ok(found);
            }
        }
        let term = |step: i64| {
            self.field
                .add(&sum.lower, &step.into())
                .and_then(|point| at(self.field, value, k, &point))
        };
        let terms = (0..=last.unwrap_or(0))
            .map(term)
            .collect::<Result<Vec<_>>>()?;
        let total = self.field.sum(&terms)?;
        self.by(Rule::TermByTerm, total)
    }

    fn sum_of_products(&mut self, value: &Value, sum: &Sum) -> Found {
        let (k, mut parts) = (sum.k, Vec::new());
        let value = self.field.factored(value);
        for (coefficient, varying) in self.field.multiplied_out(&value, &[k], |field, base| {
            !field.is_polynomial_in(base, &[k])
        })? {
            let mut product = self.field.as_product(&varying, &[k])?;
            let constant = std::mem::replace(&mut product.constant, 1.into());
            let mut polynomial = Value::from(1);
            for (base, power) in product
                .powers
                .extract_if(.., |(base, power)| {
                    power.as_integer().is_some_and(|whole| whole > 0)
                        && self.field.is_polynomial_in(base, &[k])
                })
                .collect::<Vec<_>>()
            {
                polynomial = self
                    .field
                    .power(&base, &power)
                    .and_then(|power| self.field.mul(&polynomial, &power))?;
            }
            let part = match &product.powers[..] {
                [(base, power)]
                    if product.exponent.is_empty() && self.field.is_polynomial_in(base, &[k]) =>
                {
                    self.zeta_sum(&polynomial, [base, power], sum)?
                }
                _ => self
                    .field
                    .from_product(&product)
                    .and_then(|term| self.by_summation_by_parts(&polynomial, &term, sum))?,
            };
            let Some(part) = part else { return Ok(None) };
            parts.push(self.field.product([&coefficient, &constant, &part])?);
        }
        self.field.sum(&parts).map(Some)
    }

    /// A polynomial times a power of a line, as Hurwitz's ζ at each end.
    fn zeta_sum(&mut self, polynomial: &Value, [base, power]: [&Value; 2], sum: &Sum) -> Found {
        let Some([constant, slope]) = self.field.as_linear(base, sum.k)? else {
            return Ok(None);
        };
        let offset = self.field.div(&constant, &slope)?;
        let first = self.field.add(&sum.lower, &offset)?;
        if !self.need_positive(&slope)? || !self.need_positive(&first)? {
            return Ok(None);
        }
        let shifted = self
            .field
            .sub(&Value::variable(sum.k), &offset)
            .and_then(|k| at(self.field, polynomial, sum.k, &k))?;
        let mut parts = Vec::new();
        for (degree, coefficient) in (0..)
            .zip(
                self.field
                    .coefficients_in(&shifted, sum.k)?
                    .unwrap_or_default(),
            )
            .filter(|entry| !entry.1.is_zero())
        {
            let s = -&self.field.add(power, &degree.into())?;
            let excess = self.field.sub(&s, &1.into())?;
            let tail = |field: &mut Field, from: &Value| {
                if excess.is_zero() {
                    field.polygamma(0, from).map(|value| -&value)
                } else {
                    field.zeta(&s, from)
                }
            };
            let beyond = match &sum.upper {
                Some(upper) => self
                    .field
                    .sum([upper, &offset, &ratio(1, 1).into()])
                    .and_then(|from| tail(self.field, &from))?,
                None if self.need_positive(&excess)? => 0.into(),
                None => return Ok(None),
            };
            let total =
                tail(self.field, &first).and_then(|whole| self.field.sub(&whole, &beyond))?;
            parts.push(self.field.mul(&coefficient, &total)?);
        }
        let factors = [self.field.sum(&parts)?, self.field.power(&slope, power)?];
        let value = self.field.product(&factors)?;
        self.by(Rule::ZetaSum, value)
    }
}
