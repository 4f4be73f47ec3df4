//! The modified Bessel functions, which are elementary at half-integer orders.

use super::MAX_STEPS;
use crate::fault::{Fault, Result};
use crate::field::{Field, Relation};
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::ratio;
use num_traits::Signed;

impl Field {
    /// The function of order `order + steps`, from those of `order` and `order + 1`, by
    /// `Z(v + 1) = Z(v − 1) ∓ 2v Z(v)/x`, with the minus for I.
    pub(crate) fn shifted_bessel(
        &mut self,
        function: Function,
        [order, x]: [&Value; 2],
        mut pair: [Value; 2],
        steps: i64,
    ) -> Result<Value> {
        let upwards = steps > 0;
        let slope = self.div(
            &if (function == Function::BesselI) == upwards {
                -2
            } else {
                2
            }
            .into(),
            x,
        )?;
        if !upwards {
            pair.reverse();
        }
        for step in 0..if upwards { steps - 1 } else { -steps } {
            let middle = self.add(order, &if upwards { step + 1 } else { -step }.into())?;
            let change = self.product([&slope, &middle, &pair[1]])?;
            pair = [pair[1].clone(), self.add(&pair[0], &change)?];
        }
        Ok(pair[1].clone())
    }

    pub fn bessel(&mut self, function: Function, order: &Value, x: &Value) -> Result<Value> {
        let is_whole_i = function == Function::BesselI && self.is_integer(order);
        if (function == Function::BesselK || is_whole_i) && order.coefficient.is_negative() {
            return self.bessel(function, &-order, x);
        } else if is_whole_i
            && x.coefficient.is_negative()
            && let Some(whole) = order.as_integer()
        {
            return Ok(self
                .bessel(function, order, &-x)?
                .scaled(&ratio(1 - 2 * (whole % 2), 1)));
        } else if x.is_zero()
            && function == Function::BesselI
            && (order.is_zero() || self.holds(order, Relation::Positive))
        {
            return Ok(i64::from(order.is_zero()).into());
        } else if !is_whole_i && self.holds(&-x, Relation::NonNegative) {
            return Err(Fault::NotReal(
                "a Bessel function of a number that is not positive",
            ));
        } else if !is_whole_i {
            self.require(x.clone(), Relation::Positive);
        }
        let Some(steps) = self
            .add(order, &ratio(1, 2).into())?
            .as_integer()
            .filter(|steps| steps.abs() <= MAX_STEPS / 5)
        else {
            return self.special_atom(function, &[order, x]);
        };
        // Those of orders −1/2 and 1/2, but for a common factor.
        let pi = self.pi()?;
        let (square, pair) = match function {
            Function::BesselI => (
                self.div(&2.into(), &pi)?,
                self.sinh_cosh(x).map(|(sinh, cosh)| [cosh, sinh])?,
            ),
            _ => (
                pi.scaled(&ratio(1, 2)),
                self.exp(&-x).map(|decay| [decay.clone(), decay])?,
            ),
        };
        let factor = self.div(&square, x).and_then(|square| self.sqrt(&square))?;
        let shifted = self.shifted_bessel(function, [&ratio(-1, 2).into(), x], pair, steps)?;
        self.mul(&factor, &shifted)
    }
}
