//! An integrand as the rules read it.

use crate::integral::Ends;
use momex_algebra::{Call, Field, Function, Result, Value, Var};

/// `x^power × Π base^power × exp(exponent)`, over a range.
pub(super) struct Term {
    pub x: Var,
    pub ends: Ends,
    pub value: Value,
    pub power: Value,
    /// Those other than x.
    pub factors: Vec<(Value, Value)>,
    pub exponent: Vec<Value>,
}

impl Term {
    /// The constant factor of a value, and the rest.
    pub fn read(field: &mut Field, value: &Value, x: Var, ends: &Ends) -> Result<(Value, Self)> {
        let value = field.factored(value);
        let mut product = field.as_product(&value, &[x])?;
        let own = product
            .powers
            .iter()
            .position(|entry| entry.0 == Value::variable(x));
        let power = own.map_or(0.into(), |place| product.powers.remove(place).1);
        let value = field.tentatively(|field| field.div(&value, &product.constant))?;
        Ok((
            product.constant,
            Self {
                x,
                ends: ends.clone(),
                value,
                power,
                factors: product.powers,
                exponent: product.exponent,
            },
        ))
    }

    pub fn variable(&self) -> Value {
        Value::variable(self.x)
    }

    pub fn starts_at_zero(&self) -> bool {
        self.ends[0].as_ref().is_some_and(Value::is_zero)
    }

    pub fn is_over_half_line(&self) -> bool {
        self.starts_at_zero() && self.ends[1].is_none()
    }

    /// The exponent as coefficients of powers of x, each power once, if it has that form.
    pub fn exponent_powers(&self, field: &mut Field) -> Result<Option<Vec<(Value, Value)>>> {
        let mut found: Vec<(Value, Value)> = Vec::new();
        for term in &self.exponent {
            let Some((coefficient, power)) = monomial(field, term, self.x)? else {
                return Ok(None);
            };
            match found.iter_mut().find(|entry| entry.1 == power) {
                Some(entry) => entry.0 = field.add(&entry.0, &coefficient)?,
                None => found.push((coefficient, power)),
            }
        }
        found.retain(|entry| !entry.0.is_zero());
        Ok(Some(found))
    }

    /// The exponent's coefficients of these powers of x, if it has no others.
    pub fn exponent_in<const N: usize>(
        &self,
        field: &mut Field,
        powers: [i64; N],
    ) -> Result<Option<[Value; N]>> {
        let found = self.exponent_powers(field)?.filter(|found| {
            found
                .iter()
                .all(|entry| powers.iter().any(|&power| entry.1 == power.into()))
        });
        Ok(found.map(|found| {
            powers.map(|power| {
                found
                    .iter()
                    .find(|entry| entry.1 == power.into())
                    .map_or(0.into(), |entry| entry.0.clone())
            })
        }))
    }

    /// The factors that are calls of these functions, each with its power, and the other factors.
    pub fn calls(&self, field: &Field, functions: &[Function]) -> (Powers<Call>, Powers<Value>) {
        let (mut calls, mut others) = (Vec::new(), Vec::new());
        for (base, power) in &self.factors {
            match field
                .as_call(base)
                .filter(|call| functions.contains(&call.function))
            {
                Some(call) => calls.push((call, power.clone())),
                None => others.push((base.clone(), power.clone())),
            }
        }
        (calls, others)
    }

    /// The coefficients of x^power times these factors, if that is a polynomial.
    pub fn polynomial(
        &self,
        field: &mut Field,
        factors: &[(Value, Value)],
    ) -> Result<Option<Vec<Value>>> {
        let mut parts = Vec::new();
        for (base, power) in factors
            .iter()
            .chain([&(self.variable(), self.power.clone())])
        {
            match power.as_integer() {
                Some(whole @ 0..) if field.is_polynomial_in(base, &[self.x]) => {
                    parts.push(field.pow(base, whole)?)
                }
                _ => return Ok(None),
            }
        }
        let product = field.product(&parts)?;
        field.coefficients_in(&product, self.x)
    }
}

/// Factors, each with its exponent.
type Powers<T> = Vec<(T, Value)>;

/// `(c, p)` if a value is `c × x^p`.
pub(super) fn monomial(field: &mut Field, value: &Value, x: Var) -> Result<Option<(Value, Value)>> {
    let product = field.as_product(value, &[x])?;
    Ok(match &product.powers[..] {
        [(base, power)] if *base == Value::variable(x) && product.exponent.is_empty() => {
            Some((product.constant, power.clone()))
        }
        _ => None,
    })
}
