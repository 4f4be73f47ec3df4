//! The addition formulas of the sine and the cosine, and relations between their inverses.

use crate::fault::Result;
use crate::field::{Field, Relation};
use crate::value::Value;
use momex_ball::Function;
use momex_ball::rational::{common_measure, ratio};
use num_traits::{Signed, ToPrimitive};

/// An angle is expanded into no more multiples of a smaller one than this.
const MAX_MULTIPLE: i64 = 64;

impl Field {
    /// Writes each sine and cosine in those of one smallest angle for each kind of term.
    pub(super) fn with_angles_expanded(&mut self, value: &Value) -> Result<Value> {
        let value = self.with_inverses_related(value)?;
        let mut terms = Vec::new();
        for (_, angle) in [Function::Sin, Function::Cos]
            .into_iter()
            .flat_map(|function| self.calls_of(&value, function))
            .collect::<Vec<_>>()
        {
            terms.extend(self.expanded_terms(&angle[0])?);
        }
        let mut images = Vec::new();
        for (function, part) in [(Function::Sin, 1), (Function::Cos, 0)] {
            for (var, angle) in self.calls_of(&value, function) {
                let mut turned = [1.into(), 0.into()];
                for term in self.expanded_terms(&angle[0])? {
                    let own = self.rotation(&term, &terms)?;
                    turned = self.composed_rotations(&turned, &own)?;
                }
                images.push((var, turned[part].clone()));
            }
        }
        images.retain(|image| image.1 != Value::variable(image.0));
        self.substitute(&value, &images)
    }

    /// The cosine and sine of one term of an angle.
    fn rotation(&mut self, term: &Value, all: &[Value]) -> Result<[Value; 2]> {
        let own = [self.cos(term)?, self.sin(term)?];
        if self.calls_of(&own[1], Function::Sin).is_empty()
            && self.calls_of(&own[1], Function::Cos).is_empty()
        {
            return Ok(own);
        }
        // A multiple of an inverse function is built up from the function itself.
        let is_inverse = self.as_call(&term.unscaled()).is_some_and(|call| {
            matches!(
                call.function,
                Function::Asin | Function::Atan | Function::Atan2
            )
        });
        let start = if is_inverse {
            ratio(1, 1)
        } else {
            term.coefficient.abs()
        };
        let alike = all
            .iter()
            .filter(|other| other.unscaled() == term.unscaled());
        let unit = alike.fold(start, |unit, other| {
            common_measure(&unit, &other.coefficient)
        });
        let Some(multiple) = (&term.coefficient / &unit)
            .to_integer()
            .to_i64()
            .filter(|multiple| multiple.abs() <= MAX_MULTIPLE)
        else {
            return Ok(own);
        };
        let angle = term
            .unscaled()
            .scaled(&(unit * ratio(multiple.signum(), 1)));
        let step = [self.cos(&angle)?, self.sin(&angle)?];
        (1..multiple.abs()).try_fold(step.clone(), |turned, _| {
            self.composed_rotations(&turned, &step)
        })
    }

    fn composed_rotations(&mut self, a: &[Value; 2], b: &[Value; 2]) -> Result<[Value; 2]> {
        let cosine = [self.mul(&a[0], &b[0])?, -&self.mul(&a[1], &b[1])?];
        let sine = [self.mul(&a[1], &b[0])?, self.mul(&a[0], &b[1])?];
        Ok([self.sum(&cosine)?, self.sum(&sine)?])
    }

    /// Beside an arctangent, an arcsine becomes one; and atan(1/y) becomes ±π/2 − atan(y).
    fn with_inverses_related(&mut self, value: &Value) -> Result<Value> {
        let (sines, tangents) = (
            self.calls_of(value, Function::Asin),
            self.calls_of(value, Function::Atan),
        );
        if sines.len() + tangents.len() < 2 {
            return Ok(value.clone());
        }
        let value = self.rewritten(value, Function::Asin, |field, sine| {
            let room = field.one_less_square(&sine[0])?;
            if !field.holds(&room, Relation::Positive) {
                return Ok(None);
            }
            field
                .sqrt(&room)
                .and_then(|cosine| field.div(&sine[0], &cosine))
                .and_then(|tangent| field.atan(&tangent))
                .map(Some)
        })?;
        let mut earlier: Vec<Value> = Vec::new();
        self.rewritten(&value, Function::Atan, |field, tangent| {
            for other in &earlier {
                let product = field.mul(other, &tangent[0])?;
                if let (Some(unit @ (1 | -1)), Some(sign)) = (
                    field.tidied(&product).as_integer(),
                    field.strict_sign(other),
                ) {
                    let (right_angle, complement) = (
                        field.pi()?.scaled(&ratio(sign as i64, 2)),
                        field.atan(other)?,
                    );
                    return Ok(Some(
                        field
                            .sub(&right_angle, &complement)?
                            .scaled(&ratio(unit, 1)),
                    ));
                }
            }
            earlier.push(tangent[0].clone());
            Ok(None)
        })
    }
}
