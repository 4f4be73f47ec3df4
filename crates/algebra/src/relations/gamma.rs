//! The reflection and multiplication formulas of Γ, and of its logarithmic derivatives.

use crate::fault::Result;
use crate::field::Field;
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::{common_measure, ratio};
use num_traits::{Signed, ToPrimitive};

/// The multiplication formula makes no more factors than this.
const MAX_MULTIPLE: u32 = 12;

impl Field {
    /// `function` is Γ or a polygamma function.
    pub(super) fn with_gammas_related(
        &mut self,
        value: &Value,
        function: Function,
    ) -> Result<Value> {
        let value = self.rewritten(value, function, |field, z| {
            let (constant, rest) = field.split_constant(&z[0])?;
            let reflects = if rest.is_zero() {
                constant > ratio(1, 2) && constant < ratio(1, 1)
            } else {
                rest.coefficient.is_negative()
            };
            // At whole numbers, both sides of the formula would be infinite.
            (reflects && !field.has_integer_symbol(&rest))
                .then(|| field.reflected(function, &z[0]))
                .transpose()
        })?;
        let mut rests = Vec::new();
        for (_, z) in self.calls_of(&value, function) {
            rests.push(self.split_constant(&z[0])?.1);
        }
        let value = self.rewritten(&value, function, |field, z| {
            let (constant, rest) = field.split_constant(&z[0])?;
            if rest.is_zero() {
                return (constant == ratio(1, 6))
                    .then(|| field.by_duplication(function, &z[0]))
                    .transpose();
            }
            let alike = rests
                .iter()
                .filter(|other| other.unscaled() == rest.unscaled());
            let unit = alike.fold(rest.coefficient.abs(), |unit, other| {
                common_measure(&unit, &other.coefficient)
            });
            let multiple = (rest.coefficient.abs() / unit)
                .to_integer()
                .to_u32()
                .filter(|multiple| (2..=MAX_MULTIPLE).contains(multiple));
            multiple
                .map(|multiple| field.multiplied(function, &z[0], multiple.into()))
                .transpose()
        })?;
        self.shifted_together(&value, function)
    }

    /// From Γ(z) Γ(1 − z) = π/sin(πz).
    fn reflected(&mut self, function: Function, z: &Value) -> Result<Value> {
        let (pi, mirror) = (self.pi()?, self.sub(&1.into(), z)?);
        let other = self.call(function, &[mirror])?;
        let Function::Polygamma(order) = function else {
            let sine = self.mul(&pi, z).and_then(|angle| self.sin(&angle))?;
            return self
                .mul(&sine, &other)
                .and_then(|divisor| self.div(&pi, &divisor));
        };
        let t = self.symbol("t");
        let angle = self.mul(&pi, &Value::variable(t))?;
        let (cosine, sine) = (self.cos(&angle)?, self.sin(&angle)?);
        let mut derivative = self
            .div(&cosine, &sine)
            .and_then(|cotangent| self.mul(&pi, &cotangent))?;
        for _ in 0..order {
            derivative = self.derivative(&derivative, t)?;
        }
        let there = self.substitute(&derivative, &[(t, z.clone())])?;
        self.sub(&if order % 2 == 0 { other } else { -&other }, &there)
    }

    /// From Gauss's Γ(z) = (2π)^((1 − m)/2) m^(z − 1/2) Π Γ((z + j)/m).
    fn multiplied(&mut self, function: Function, z: &Value, m: i64) -> Result<Value> {
        let part = |j: i64| {
            self.add(z, &j.into())
                .and_then(|sum| self.call(function, &[sum.scaled(&ratio(1, m))]))
        };
        let mut parts = (0..m).map(part).collect::<Result<Vec<_>>>()?;
        let Function::Polygamma(order) = function else {
            let (two_pi, power) = (
                self.pi()?.scaled(&ratio(2, 1)),
                self.sub(z, &ratio(1, 2).into())?,
            );
            parts.extend([
                self.power(&two_pi, &ratio(1 - m, 2).into())?,
                self.power(&m.into(), &power)?,
            ]);
            return self.product(&parts);
        };
        let total = self.sum(&parts)?.scaled(&ratio(1, m).pow(order as i32 + 1));
        if order > 0 {
            Ok(total)
        } else {
            self.log(&m.into())
                .and_then(|logarithm| self.add(&total, &logarithm))
        }
    }

    /// The function at 1/6, from the duplication formula at 1/3 and the reflection of 2/3.
    fn by_duplication(&mut self, function: Function, z: &Value) -> Result<Value> {
        let (double, partner) = (z.scaled(&ratio(2, 1)), self.add(z, &ratio(1, 2).into())?);
        let (whole, partner) = (
            self.call(function, std::slice::from_ref(&double))?,
            self.reflected(function, &partner)?,
        );
        let Function::Polygamma(order) = function else {
            let power = self
                .sub(&1.into(), &double)
                .and_then(|power| self.power(&2.into(), &power))?;
            let root = self.root_pi()?;
            return self
                .product([&whole, &power, &root])
                .and_then(|above| self.div(&above, &partner));
        };
        // The digamma function at 1/6 is never an atom, so the order is above 0.
        self.sub(&whole.scaled(&ratio(2, 1).pow(order as i32 + 1)), &partner)
    }
}
