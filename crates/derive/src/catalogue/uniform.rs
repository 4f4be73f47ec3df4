//! The uniform distribution: constant on [−1, 1].

use super::{Arguments, Family};
use crate::law::{Piece, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, Value};

pub(super) static FAMILY: Family = Family {
    aliases: &["rectangular"],
    ..Family::new(
        "uniform",
        &[
            &["lower", "upper"],
            &["centre", "half_width"],
            &["mean", "sd"],
        ],
        build,
    )
};

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    super::arguments::placed(field, arguments, shape((-1).into(), 1.into()))
}

pub(super) fn shape(lower: Value, upper: Value) -> Shape {
    Shape::Pieces(vec![Piece::flat(lower, upper)])
}
