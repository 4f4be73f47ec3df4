//! The curvilinear trapezoid: a uniform on [−1, 1], times a half-width that is itself uniform.

use super::arguments::need;
use super::{Arguments, Family, uniform};
use crate::{Law, Result, Shape};
use momex_algebra::{Field, Relation};

pub(super) static FAMILY: Family = Family::new(
    "curvilinear_trapezoid",
    &[&["centre", "half_width", "inexactness"]],
    build,
);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let (centre, half_width) = arguments.interval(field)?;
    let inexactness = arguments.length(field, "inexactness")?;
    let unit = uniform::shape((-1).into(), 1.into());
    if inexactness.is_zero() {
        return Ok(Law::new(centre, half_width, unit));
    }
    let (least, most) = (
        field.sub(&half_width, &inexactness)?,
        field.add(&half_width, &inexactness)?,
    );
    if !least.is_zero() {
        need(field, &least, Relation::Positive, || {
            "inexactness <= half_width".to_owned()
        })?;
    }
    Ok(Law::new(
        centre,
        1.into(),
        Shape::Stretched(Box::new([unit, uniform::shape(least, most)])),
    ))
}
