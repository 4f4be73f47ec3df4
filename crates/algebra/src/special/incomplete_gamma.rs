//! The incomplete gamma functions, and the error function, which is one of them.

use super::{MAX_STEPS, steps_from_unit_interval};
use crate::fault::{Fault, Result};
use crate::field::{Field, Relation};
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::ratio;

impl Field {
    pub fn erf(&mut self, x: &Value) -> Result<Value> {
        if x.is_zero() {
            return Ok(0.into());
        }
        let x = self.factored(x);
        self.odd_function(Function::Erf, &x)
    }

    /// It is an atom of its own, as `1 - erf(x)` would cancel far out.
    pub fn erfc(&mut self, x: &Value) -> Result<Value> {
        if x.is_zero() {
            Ok(1.into())
        } else {
            self.special_atom(Function::Erfc, &[x])
        }
    }

    /// The function at `a + steps`, from its value at a: one step multiplies it by a, and adds
    /// `x^a exp(−x)` to Γ(a, x) or takes that from γ(a, x).
    pub(crate) fn shifted_incomplete_gamma(
        &mut self,
        function: Function,
        [a, x]: [&Value; 2],
        start: Value,
        steps: i64,
    ) -> Result<Value> {
        let sign = ratio(
            if function == Function::UpperGamma {
                1
            } else {
                -1
            },
            1,
        );
        let (decay, mut value) = (self.exp(&-x)?.scaled(&sign), start);
        for step in 0..steps.abs() {
            let order = self.add(a, &if steps > 0 { step } else { -1 - step }.into())?;
            let edge = self
                .power(x, &order)
                .and_then(|power| self.mul(&power, &decay))?;
            value = match steps > 0 {
                true => self
                    .mul(&order, &value)
                    .and_then(|multiple| self.add(&multiple, &edge))?,
                false => self
                    .sub(&value, &edge)
                    .and_then(|rest| self.div(&rest, &order))?,
            };
        }
        Ok(value)
    }

    pub fn lower_gamma(&mut self, a: &Value, x: &Value) -> Result<Value> {
        if self.holds(&-a, Relation::NonNegative) {
            return Err(Fault::Pole("lower_gamma"));
        }
        self.require(a.clone(), Relation::Positive);
        if x.is_zero() {
            Ok(0.into())
        } else {
            self.incomplete_gamma(Function::LowerGamma, a, x)
        }
    }

    pub fn upper_gamma(&mut self, a: &Value, x: &Value) -> Result<Value> {
        if !x.is_zero() {
            return self.incomplete_gamma(Function::UpperGamma, a, x);
        } else if self.holds(&-a, Relation::NonNegative) {
            return Err(Fault::Pole("upper_gamma"));
        }
        self.require(a.clone(), Relation::Positive);
        self.gamma(a)
    }

    fn incomplete_gamma(&mut self, function: Function, a: &Value, x: &Value) -> Result<Value> {
        if self.holds(&-x, Relation::Positive) {
            return Err(Fault::NotReal(
                "an incomplete gamma function of a negative number",
            ));
        }
        let relation = if self.holds(a, Relation::Positive) {
            Relation::NonNegative
        } else {
            Relation::Positive
        };
        self.require(x.clone(), relation);
        let is_upper = function == Function::UpperGamma;
        let (start, first, steps) = match a
            .as_rational()
            .and_then(|number| steps_from_unit_interval(number, MAX_STEPS / 5))
        {
            Some((fraction, steps @ 0..)) if fraction == ratio(1, 1) => {
                let decay = self.exp(&-x)?;
                (
                    if is_upper {
                        decay
                    } else {
                        self.sub(&1.into(), &decay)?
                    },
                    fraction,
                    steps,
                )
            }
            // Below order 1, the whole orders come from the exponential integral.
            Some((fraction, steps)) if fraction == ratio(1, 1) => (
                self.special_atom(function, &[&0.into(), x])?,
                ratio(0, 1),
                steps + 1,
            ),
            Some((fraction, steps)) if fraction == ratio(1, 2) => {
                let root = self.sqrt(x)?;
                let factors = [
                    if is_upper {
                        self.erfc(&root)?
                    } else {
                        self.erf(&root)?
                    },
                    self.root_pi()?,
                ];
                (self.product(&factors)?, fraction, steps)
            }
            _ => return self.special_atom(function, &[a, x]),
        };
        self.shifted_incomplete_gamma(function, [&first.into(), x], start, steps)
    }
}
