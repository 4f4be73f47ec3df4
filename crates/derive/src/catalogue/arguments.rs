//! The values given for a distribution's parameters, and the checks that all distributions share.

use crate::{Failure, Law, Moments, Result, Shape};
use momex_algebra::{Field, Relation, Value, Var, ratio};

#[derive(Clone, Debug, Default)]
pub struct Arguments {
    pub named: Vec<(&'static str, Value)>,
    /// For `piecewise`: the density's variable, and its pieces.
    pub pieces: Option<(Var, Vec<Stretch>)>,
}

#[derive(Clone, Debug)]
pub struct Stretch {
    pub lower: Value,
    pub upper: Value,
    pub density: Value,
}

impl Arguments {
    pub(super) fn optional(&self, name: &str) -> Option<&Value> {
        self.named
            .iter()
            .find(|entry| entry.0 == name)
            .map(|entry| &entry.1)
    }

    pub(super) fn has(&self, name: &str) -> bool {
        self.optional(name).is_some()
    }

    pub(super) fn get(&self, name: &str) -> Result<Value> {
        let missing = || Failure::Impossible {
            cause: format!("`{name}` is missing"),
            fix: format!("add `{name}=…`"),
        };
        self.optional(name).cloned().ok_or_else(missing)
    }

    pub(super) fn positive(&self, field: &mut Field, name: &str) -> Result<Value> {
        let value = self.get(name)?;
        need(field, &value, Relation::Positive, || format!("{name} > 0"))?;
        Ok(value)
    }

    /// A length, which may be zero if it is written so.
    pub(super) fn length(&self, field: &mut Field, name: &str) -> Result<Value> {
        let value = self.get(name)?;
        if value.is_zero() {
            Ok(value)
        } else {
            self.positive(field, name)
        }
    }

    /// Notes that the whole width is positive. The gaps within it imply that, but where they are
    /// products of symbols, as with `mode = ratio*w`, it is the width that settles their signs.
    pub(super) fn note_width(&self, field: &mut Field) -> Result<()> {
        let width = field.sub(&self.get("upper")?, &self.get("lower")?)?;
        Ok(field.know_nonnegative(&width)?)
    }

    /// The distance between two parameters, which may be zero if they are written alike.
    pub(super) fn gap(&self, field: &mut Field, low: &str, high: &str) -> Result<Value> {
        let gap = field.sub(&self.get(high)?, &self.get(low)?)?;
        if !gap.is_zero() {
            need(field, &gap, Relation::Positive, || {
                format!("{low} < {high}")
            })?;
        }
        Ok(gap)
    }

    /// A scale, from the parameter of that name or from `rate`.
    pub(super) fn scale_or_rate(&self, field: &mut Field, name: &str) -> Result<Value> {
        if self.has(name) {
            return self.positive(field, name);
        }
        let rate = self.positive(field, "rate")?;
        Ok(field.pow(&rate, -1)?)
    }

    /// The centre and half-width, from themselves or from `lower` and `upper`.
    pub(super) fn interval(&self, field: &mut Field) -> Result<(Value, Value)> {
        if self.has("centre") {
            return Ok((self.get("centre")?, self.positive(field, "half_width")?));
        }
        let (lower, upper) = (self.get("lower")?, self.get("upper")?);
        let width = field.sub(&upper, &lower)?;
        need(field, &width, Relation::Positive, || {
            "lower < upper".to_owned()
        })?;
        Ok((
            field.add(&lower, &upper)?.scaled(&ratio(1, 2)),
            width.scaled(&ratio(1, 2)),
        ))
    }
}

/// Narrows the domain to a condition on the parameters, and fails if nothing would be left.
pub(super) fn need(
    field: &mut Field,
    value: &Value,
    relation: Relation,
    condition: impl Fn() -> String,
) -> Result<()> {
    if field.assume(value, relation)? {
        return Ok(());
    }
    let (cause, fix) = match field.symbols(value).is_empty() {
        true => ("these values do not meet it", "correct the values"),
        false => (
            "that is impossible here",
            "correct the parameters, or the assumption or other input that rules it out",
        ),
    };
    Err(Failure::Impossible {
        cause: format!("needs {}, and {cause}", condition()),
        fix: fix.to_owned(),
    })
}

/// Puts a symmetric shape on [−1, 1] where its interval, or its `mean` and `sd`, say.
pub(super) fn placed(field: &mut Field, arguments: &Arguments, shape: Shape) -> Result<Law> {
    if arguments.has("sd") {
        return with_sd(field, arguments, shape);
    }
    let (centre, half_width) = arguments.interval(field)?;
    Ok(Law::new(centre, half_width, shape))
}

/// Scales a shape that is symmetric about zero to the given `sd`, by its derived variance.
pub(super) fn with_sd(field: &mut Field, arguments: &Arguments, shape: Shape) -> Result<Law> {
    let sd = arguments.positive(field, "sd")?;
    let variance = Moments::new(Law::of_shape(shape.clone())).central(field, 2)?;
    let own = field.sqrt(&variance.ok_or(Failure::NotPolynomial)?)?;
    Ok(Law::new(
        arguments.get("mean")?,
        field.div(&sd, &own)?,
        shape,
    ))
}
