//! Integration by parts, for a factor whose derivative is simpler than itself.

use super::term::Term;
use super::{Found, Move, Rule, Rules};
use crate::integral::region::confine;
use momex_algebra::Function::*;
use momex_algebra::Value;

impl Rules<'_> {
    pub(super) fn by_parts(&mut self, term: &Term) -> Found {
        let (calls, _) = term.calls(
            self.field,
            &[Log, Atan, Asin, Erf, Erfc, LowerGamma, UpperGamma],
        );
        // An integrand that keeps changing its sign might converge only conditionally.
        let oscillates = self
            .field
            .calls_within(&term.value, term.x)
            .iter()
            .any(|entry| matches!(entry.1.function, Sin | Cos));
        let ([(call, power)], false) = (
            &calls[..],
            oscillates || self.may_be_empty || self.depth > 6,
        ) else {
            return Ok(None);
        };
        let Some(count @ 1..=4) = power.as_integer() else {
            return Ok(None);
        };
        let own = self.field.call(call.function, &call.arguments)?;
        let factor = self.field.pow(&own, count)?;
        let rest = self
            .field
            .tentatively(|field| field.div(&term.value, &factor))?;
        let slope = self.field.derivative(&own, term.x)?;
        // The rest may be the derivative of the factor's own function.
        let multiple = self.field.tentatively(|field| field.div(&rest, &slope))?;
        let multiple = self.field.tidied(&multiple);
        if !crate::integral::is_smooth(self.field, &own, term.x)? {
            return Ok(None);
        } else if !self.field.depends_on(&multiple, term.x) {
            let antiderivative = self
                .field
                .product([&multiple, &factor, &own])?
                .scaled(&momex_algebra::ratio(1, count + 1));
            self.moves.push(Move::Rule(Rule::ByParts));
            return self.between_ends(&antiderivative, term);
        }
        for anchor in 0..2 {
            let found = self.trying(&[term.x], |rules| {
                let before = rules.needs.len();
                let Some(antiderivative) = rules
                    .antiderivative(&rest, term, anchor)?
                    .filter(|_| rules.needs.len() == before)
                else {
                    return Ok(None);
                };
                let product = rules.field.mul(&antiderivative, &factor)?;
                let Some(boundary) = rules.between_ends(&product, term)? else {
                    return Ok(None);
                };
                let remaining = rules
                    .field
                    .derivative(&factor, term.x)
                    .and_then(|slope| rules.field.mul(&slope, &antiderivative))?;
                rules.moves.push(Move::Rule(Rule::ByParts));
                rules
                    .integral(&remaining, term.x, &term.ends)?
                    .map(|remaining| rules.field.sub(&boundary, &remaining))
                    .transpose()
            })?;
            if found.is_some() {
                return Ok(found);
            }
        }
        Ok(None)
    }

    /// The antiderivative that is 0 at one end.
    fn antiderivative(&mut self, value: &Value, term: &Term, anchor: usize) -> Found {
        let t = self.field.symbol("t");
        let mut ends = term.ends.clone();
        ends[1 - anchor] = Some(term.variable());
        confine(self.field, t, &ends, false)?;
        let integrand = self
            .field
            .substitute(value, &[(term.x, Value::variable(t))])?;
        Ok(self
            .integral(&integrand, t, &ends)?
            .map(|found| if anchor == 0 { found } else { -&found }))
    }
}
