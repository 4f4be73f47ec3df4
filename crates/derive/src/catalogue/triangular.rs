//! The triangular distribution: straight lines from the mode, at zero, down to each end.

use super::arguments::{need, placed};
use super::{Arguments, Family};
use crate::law::{Piece, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, Relation, Value};

pub(super) static FAMILY: Family = Family::new(
    "triangular",
    &[
        &["lower", "mode", "upper"],
        &["mode", "minus", "plus"],
        &["centre", "half_width"],
        &["mean", "sd"],
    ],
    build,
);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    if !arguments.has("mode") {
        let symmetric = shape(field, &1.into(), &1.into())?;
        return placed(field, arguments, symmetric);
    }
    if arguments.has("lower") {
        arguments.note_width(field)?;
    }
    let (minus, plus) = match arguments.has("minus") {
        true => (
            arguments.length(field, "minus")?,
            arguments.length(field, "plus")?,
        ),
        false => (
            arguments.gap(field, "lower", "mode")?,
            arguments.gap(field, "mode", "upper")?,
        ),
    };
    if minus.is_zero() {
        need(field, &plus, Relation::Positive, || {
            "a width above 0".to_owned()
        })?;
    }
    Ok(Law::new(
        arguments.get("mode")?,
        1.into(),
        shape(field, &minus, &plus)?,
    ))
}

fn shape(field: &mut Field, minus: &Value, plus: &Value) -> Result<Shape> {
    let sides = [
        Piece::rising(field, -minus, 0.into())?,
        Piece::falling(field, 0.into(), plus.clone())?,
    ];
    Ok(Shape::Pieces(sides.into_iter().flatten().collect()))
}
