//! The trapezoidal distribution: a flat top about zero, and a straight line down to each end.

use super::arguments::need;
use super::{Arguments, Family};
use crate::law::{Piece, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, Relation, ratio};

pub(super) static FAMILY: Family = Family::new(
    "trapezoidal",
    &[&["lower", "top_lower", "top_upper", "upper"]],
    build,
);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    arguments.note_width(field)?;
    let rise = arguments.gap(field, "lower", "top_lower")?;
    let half_top = arguments
        .gap(field, "top_lower", "top_upper")?
        .scaled(&ratio(1, 2));
    let fall = arguments.gap(field, "top_upper", "upper")?;
    if rise.is_zero() && half_top.is_zero() {
        need(field, &fall, Relation::Positive, || {
            "lower < upper".to_owned()
        })?;
    }
    let (lower, upper) = (-&field.add(&half_top, &rise)?, field.add(&half_top, &fall)?);
    let pieces = [
        Piece::rising(field, lower, -&half_top)?,
        (!half_top.is_zero()).then(|| Piece::flat(-&half_top, half_top.clone())),
        Piece::falling(field, half_top.clone(), upper)?,
    ];
    let centre = field.add(&arguments.get("top_lower")?, &half_top)?;
    Ok(Law::new(
        centre,
        1.into(),
        Shape::Pieces(pieces.into_iter().flatten().collect()),
    ))
}
