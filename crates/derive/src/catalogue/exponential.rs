//! The exponential distribution: a gamma of shape 1.

use super::{Arguments, Family, gamma};
use crate::{Law, Result, Shape};
use momex_algebra::Field;

pub(super) static FAMILY: Family = Family::new("exponential", &[&["rate"], &["mean"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let scale = arguments.scale_or_rate(field, "mean")?;
    Ok(Law::new(
        0.into(),
        scale,
        Shape::Smooth(gamma::kernel(field, &1.into())?),
    ))
}
