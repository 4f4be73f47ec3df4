//! Symbols that take whole values only.

use super::Field;
use crate::fault::Result;
use crate::poly::Var;
use crate::value::Value;
use num_traits::{One, Signed};

impl Field {
    fn is_integer_symbol(&self, var: Var) -> bool {
        self.domain.integers.contains(&var)
    }

    /// Whether a value is shown to be a whole number on all of the domain.
    pub fn is_integer(&self, value: &Value) -> bool {
        value.coefficient.is_integer()
            && value
                .atoms
                .iter()
                .all(|&(var, power)| power > 0 && self.is_integer_symbol(var))
            && value.factors.iter().all(|(factor, power)| {
                *power > 0
                    && factor
                        .variables()
                        .into_iter()
                        .all(|var| self.is_integer_symbol(var))
            })
    }

    pub fn has_integer_symbol(&self, value: &Value) -> bool {
        self.symbols(value)
            .into_iter()
            .any(|symbol| self.is_integer_symbol(symbol))
    }

    /// Narrows the domain to where a value is whole. Gives `false` unless it is so already, or is a
    /// symbol give or take something whole.
    pub fn assume_integer(&mut self, value: &Value) -> Result<bool> {
        let mut free = self.symbols(value);
        free.retain(|&symbol| !self.is_integer_symbol(symbol));
        let [symbol] = free[..] else {
            return Ok(self.is_integer(value));
        };
        let coefficients = self.coefficients_in(value, symbol)?.unwrap_or_default();
        let [rest, slope] = &coefficients[..] else {
            return Ok(false);
        };
        if !self.is_integer(rest)
            || !slope
                .as_rational()
                .is_some_and(|slope| slope.abs().is_one())
        {
            return Ok(false);
        }
        self.domain.integers.insert(symbol, ());
        // A strict bound that came earlier now keeps a whole step away.
        for constraint in self.constraints_near(&[symbol]).0 {
            if constraint.relation == super::Relation::Positive
                && self.is_integer(&constraint.value.unscaled())
            {
                let whole = constraint
                    .value
                    .scaled(&constraint.value.coefficient.abs().recip());
                let margin = self.sub(&whole, &1.into())?;
                self.know_nonnegative(&margin)?;
            }
        }
        Ok(true)
    }
}
