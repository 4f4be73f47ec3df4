//! Summation by parts. If `Q(k) t(k + 1) = P(k) t(k)`, then for any polynomial h the sum of
//! `t(k) (P(k) h(k + 1) − Q(k − 1) h(k))` telescopes. Taking h = kʲ for each j in turn lowers the
//! degree of a polynomial factor as far as it will go, as in Gosper's algorithm.

use super::{Sum, at};
use crate::integral::rules::{Found, Rule, Rules};
use crate::integral::{Integral, Piece};
use momex_algebra::{Constraint, Field, Relation, Result, Value, Var};

/// The ratio of neighbouring terms, as two polynomials.
pub(super) struct Ratio {
    pub above: Value,
    pub below: Value,
}

impl Ratio {
    pub fn of(field: &mut Field, term: &Value, k: Var) -> Result<Option<Self>> {
        field.tentatively(|field| {
            let next = field
                .add(&Value::variable(k), &1.into())
                .and_then(|next| at(field, term, k, &next))?;
            let ratio = field
                .div(&next, term)
                .and_then(|ratio| field.with_recurrences_applied(&ratio))?;
            let ratio = field.tidied(&ratio);
            let product = field.as_product(&ratio, &[k])?;
            let (mut above, mut below) = (product.constant, Value::from(1));
            for (base, power) in product.powers {
                let Some(whole) = power
                    .as_integer()
                    .filter(|_| field.is_polynomial_in(&base, &[k]))
                else {
                    return Ok(None);
                };
                let side = if whole > 0 { &mut above } else { &mut below };
                *side = field
                    .pow(&base, whole.abs())
                    .and_then(|power| field.mul(side, &power))?;
            }
            Ok(product.exponent.is_empty().then_some(Self { above, below }))
        })
    }
}

fn coefficients(field: &mut Field, polynomial: &Value, k: Var) -> Result<Vec<Value>> {
    Ok(field.coefficients_in(polynomial, k)?.unwrap_or_default())
}

impl Rules<'_> {
    pub(super) fn by_summation_by_parts(
        &mut self,
        polynomial: &Value,
        term: &Value,
        sum: &Sum,
    ) -> Found {
        let (k, variable) = (sum.k, Value::variable(sum.k));
        let Some(ratio) = Ratio::of(self.field, term, k)? else {
            return Ok(None);
        };
        let mut rest = coefficients(self.field, polynomial, k)?;
        let (p, q) = (
            coefficients(self.field, &ratio.above, k)?,
            coefficients(self.field, &ratio.below, k)?,
        );
        if sum.upper.is_none() && !self.converges(&p, &q, rest.len())? {
            return Ok(None);
        }
        let lagged = self
            .field
            .sub(&variable, &1.into())
            .and_then(|before| at(self.field, &ratio.below, k, &before))?;
        let cancels = p.len() == q.len() && p.last() == q.last();
        let gain = p.len().max(q.len()) as i64 - 1 - i64::from(cancels);
        let (next, mut multiplier, mut parts) = (
            self.field.add(&variable, &1.into())?,
            Vec::new(),
            Vec::new(),
        );
        while let Some(top) = rest.pop() {
            let (degree, j) = (rest.len(), rest.len() as i64 - gain);
            if top.is_zero() {
                continue;
            }
            let power = self.field.pow(&variable, j.max(0))?;
            let image = [
                self.field
                    .pow(&next, j.max(0))
                    .and_then(|own| self.field.mul(&own, &ratio.above))?,
                -&self.field.mul(&power, &lagged)?,
            ];
            let mut image = self
                .field
                .sum(&image)
                .and_then(|image| coefficients(self.field, &image, k))?;
            let Some(lead) = image.pop().filter(|_| j >= 0 && image.len() == degree) else {
                let own = self
                    .field
                    .pow(&variable, degree as i64)
                    .and_then(|power| self.field.mul(&power, term))?;
                let Some(remaining) = self.irreducible(&own, sum)? else {
                    return Ok(None);
                };
                parts.push(self.field.mul(&top, &remaining)?);
                continue;
            };
            // Where a divisor vanishes at whole numbers, no continuity carries the result across.
            if self.field.has_integer_symbol(&lead)
                && self
                    .field
                    .symbols(&lead)
                    .iter()
                    .all(|&symbol| self.field.is_integer(&Value::variable(symbol)))
            {
                self.need(Constraint {
                    value: lead.clone(),
                    relation: Relation::NonZero,
                })?;
            }
            let share = self.field.div(&top, &lead)?;
            for (own, taken) in rest.iter_mut().zip(&image) {
                *own = self
                    .field
                    .mul(&share, taken)
                    .and_then(|taken| self.field.sub(own, &taken))?;
            }
            multiplier.push(self.field.mul(&share, &power)?);
        }
        let multiplier = self.field.sum(&multiplier)?;
        let (opening, closing) = (
            self.field.mul(&lagged, &multiplier)?,
            at(self.field, &multiplier, k, &next)
                .and_then(|own| self.field.mul(&own, &ratio.above))?,
        );
        for (factor, end) in [(-&opening, Some(&sum.lower)), (closing, sum.upper.as_ref())] {
            let Some(end) = end else { continue };
            let factor = at(self.field, &factor, k, end)?;
            if !factor.is_zero() {
                parts.push(
                    at(self.field, term, k, end).and_then(|term| self.field.mul(&factor, &term))?,
                );
            }
        }
        let total = self.field.sum(&parts)?;
        if multiplier.is_zero() {
            Ok(Some(total))
        } else {
            self.by(Rule::SummationByParts, total)
        }
    }

    /// The ratio test, and Gauss's where the ratio goes to ±1, for a polynomial of so many coefficients.
    fn converges(&mut self, p: &[Value], q: &[Value], length: usize) -> Result<bool> {
        let ([.., top], [.., bottom], true) = (p, q, p.len() == q.len()) else {
            return Ok(p.len() < q.len());
        };
        let limit = self.field.div(top, bottom)?;
        if !matches!(limit.as_integer(), Some(1 | -1)) {
            let rooms = [
                self.field.sub(&1.into(), &limit)?,
                self.field.add(&1.into(), &limit)?,
            ];
            return Ok(self.need_positive(&rooms[0])? && self.need_positive(&rooms[1])?);
        }
        let ([.., second, _], [.., other, _]) = (p, q) else {
            return Ok(false);
        };
        let parts = [
            self.field.div(other, bottom)?,
            -&self.field.div(second, top)?,
            (-(length as i64)).into(),
        ];
        let margin = self.field.sum(&parts)?;
        self.need_positive(&margin)
    }

    /// A sum that converges, and that summation by parts cannot simplify.
    fn irreducible(&mut self, term: &Value, sum: &Sum) -> Found {
        if let Some(found) =
            self.trying(&[sum.k], |rules| rules.hypergeometric_series(term, sum))?
        {
            return Ok(Some(found));
        }
        let piece = Piece {
            ends: [Some(sum.lower.clone()), sum.upper.clone()],
            value: term.clone(),
        };
        let integral = Integral {
            variable: sum.k,
            is_sum: true,
            pieces: vec![piece],
        };
        let is_free = integral
            .parameters(self.field)
            .iter()
            .all(|symbol| !self.bound.contains(symbol));
        Ok(is_free.then(|| self.ledger.stand_in(self.field, integral)))
    }
}
