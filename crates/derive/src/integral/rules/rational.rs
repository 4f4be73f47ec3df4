//! Rational functions, by partial fractions: any lines, and one parabola, in the denominator.

use super::term::Term;
use super::{Found, Rule, Rules};
use crate::integral::region::limit_at;
use momex_algebra::{Field, Limit, Relation, Result, Value, Var, ratio};

impl Rules<'_> {
    pub(super) fn partial_fractions(&mut self, term: &Term) -> Found {
        let x = term.x;
        let factors: Vec<_> = term
            .factors
            .iter()
            .cloned()
            .chain([(term.variable(), term.power.clone())])
            .collect();
        if !term.exponent.is_empty()
            || !factors.iter().all(|(base, power)| {
                power.as_integer().is_some() && self.field.is_polynomial_in(base, &[x])
            })
        {
            return Ok(None);
        }
        let (mut rest, mut antiderivative, mut parabola) =
            (vec![term.value.clone()], Vec::new(), None);
        for (base, order) in factors
            .iter()
            .filter_map(|(base, power)| Some((base, -power.as_integer()?)))
            .filter(|entry| entry.1 > 0)
        {
            match self.field.coefficients_in(base, x)?.as_deref() {
                Some([constant, slope]) => {
                    let root = -&self.field.div(constant, slope)?;
                    let Some(distance) = self.distance_from_pole(term, &root)? else {
                        return Ok(None);
                    };
                    let line = self.field.sub(&term.variable(), &root)?;
                    let mut derivative = self
                        .field
                        .pow(&line, order)
                        .and_then(|power| self.field.mul(&term.value, &power))?;
                    for k in 0..order {
                        let (residue, power) = (
                            self.field.substitute(&derivative, &[(x, root.clone())])?,
                            k - order,
                        );
                        let integral = if power == -1 {
                            self.field.log(&distance)?
                        } else {
                            self.field
                                .pow(&line, power + 1)?
                                .scaled(&ratio(1, power + 1))
                        };
                        antiderivative.push(self.field.mul(&residue, &integral)?);
                        rest.push(
                            -&self
                                .field
                                .pow(&line, power)
                                .and_then(|power| self.field.mul(&residue, &power))?,
                        );
                        derivative = self
                            .field
                            .derivative(&derivative, x)?
                            .scaled(&ratio(1, k + 1));
                    }
                }
                Some([_, _, _]) if parabola.is_none() => parabola = Some((base.clone(), order)),
                _ => return Ok(None),
            }
        }
        let rest = self.field.sum(&rest)?;
        let Some(remaining) = self.over_a_parabola(&rest, x, parabola)? else {
            return Ok(None);
        };
        antiderivative.push(remaining);
        let antiderivative = self.field.sum(&antiderivative)?;
        let Some(value) = self.between_ends(&antiderivative, term)? else {
            return Ok(None);
        };
        self.by(Rule::PartialFractions, value)
    }

    /// The difference of a value's limits at the two ends, if both are finite.
    pub(super) fn between_ends(&mut self, value: &Value, term: &Term) -> Found {
        match [0, 1].map(|side| limit_at(self.field, value, term.x, &term.ends, side)) {
            [
                Ok(Some(Limit::Finite(lower))),
                Ok(Some(Limit::Finite(upper))),
            ] => self.field.sub(&upper, &lower).map(Some),
            [Err(fault), _] | [_, Err(fault)] => Err(fault),
            _ => Ok(None),
        }
    }

    /// `|x − root|`, for a root that lies clear of the range.
    fn distance_from_pole(&mut self, term: &Term, root: &Value) -> Found {
        let mut gaps = Vec::new();
        for (end, direction) in term.ends.iter().zip([1, -1]) {
            if let Some(end) = end {
                gaps.push((
                    self.field.sub(end, root)?.scaled(&ratio(direction, 1)),
                    direction,
                ));
            }
        }
        gaps.sort_by_key(|gap| !self.field.holds(&gap.0, Relation::Positive));
        for (gap, direction) in gaps {
            if self.need_positive(&gap)? {
                return Ok(Some(
                    self.field
                        .sub(&term.variable(), root)?
                        .scaled(&ratio(direction, 1)),
                ));
            }
        }
        Ok(None)
    }

    /// An antiderivative of a polynomial over a power of a parabola that has no real zero.
    fn over_a_parabola(&mut self, value: &Value, x: Var, parabola: Option<(Value, i64)>) -> Found {
        let field = &mut *self.field;
        let (base, order) = parabola.unwrap_or((1.into(), 0));
        let numerator = field
            .pow(&base, order)
            .and_then(|power| field.mul(value, &power))?;
        let numerator = field.tidied(&numerator);
        let (Some(mut numerator), Some(divisor)) = (
            field.coefficients_in(&numerator, x)?,
            field.coefficients_in(&base, x)?,
        ) else {
            return Ok(None);
        };
        let mut parts = Vec::new();
        if let [c, b, a] = &divisor[..] {
            // With y = 2a x + b, the parabola is (y² + d)/4a.
            let d = [field.mul(a, c)?.scaled(&ratio(4, 1)), -&field.pow(b, 2)?];
            let d = field.sum(&d)?;
            if !field.holds(&d, Relation::Positive) || !field.holds(a, Relation::Positive) {
                return Ok(None);
            }
            let (y, root) = (field.derivative(&base, x)?, field.sqrt(&d)?);
            let angle = field
                .div(&y, &root)
                .and_then(|tangent| field.atan(&tangent))?;
            // The antiderivative of the parabola's power −n, from n = 1 up.
            let mut plain = vec![field.div(&angle, &root)?.scaled(&ratio(2, 1))];
            for n in 1..order {
                let terms = [
                    field
                        .pow(&base, -n)
                        .and_then(|power| field.mul(&y, &power))?,
                    field
                        .mul(a, &plain[n as usize - 1])?
                        .scaled(&ratio(4 * n - 2, 1)),
                ];
                plain.push(
                    field
                        .sum(&terms)
                        .and_then(|sum| field.div(&sum, &d))?
                        .scaled(&ratio(1, n)),
                );
            }
            for n in (1..=order).rev() {
                let [constant, slope] = divide(field, &mut numerator, &divisor)?;
                let along = field.div(&slope, a)?.scaled(&ratio(1, 2));
                let own = if n == 1 {
                    field.log(&base)?
                } else {
                    field.pow(&base, 1 - n)?.scaled(&ratio(-1, n - 1))
                };
                let across = field
                    .mul(&along, b)
                    .and_then(|taken| field.sub(&constant, &taken))?;
                parts.extend([
                    field.mul(&along, &own)?,
                    field.mul(&across, &plain[n as usize - 1])?,
                ]);
            }
        }
        for (power, coefficient) in (1..).zip(numerator) {
            parts.push(
                field
                    .pow(&Value::variable(x), power)
                    .and_then(|own| field.mul(&own, &coefficient))?
                    .scaled(&ratio(1, power)),
            );
        }
        field.sum(&parts).map(Some)
    }
}

/// Replaces a polynomial by its quotient by a parabola, and gives the remainder.
fn divide(
    field: &mut Field,
    polynomial: &mut Vec<Value>,
    parabola: &[Value],
) -> Result<[Value; 2]> {
    polynomial.resize(polynomial.len().max(2), 0.into());
    for top in (2..polynomial.len()).rev() {
        polynomial[top] = field.div(&polynomial[top], &parabola[2])?;
        for (place, coefficient) in (top - 2..top).zip(parabola) {
            polynomial[place] = field
                .mul(&polynomial[top], coefficient)
                .and_then(|taken| field.sub(&polynomial[place], &taken))?;
        }
    }
    Ok([polynomial.remove(0), polynomial.remove(0)])
}
