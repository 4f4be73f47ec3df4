//! The Laplace distribution: an exponential on each side of zero.

use super::{Arguments, Family, gamma};
use crate::{Law, Result, Shape};
use momex_algebra::Field;

pub(super) static FAMILY: Family = Family::new("laplace", &[&["location", "scale"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let shape = Shape::Halves {
        half: gamma::kernel(field, &1.into())?,
        minus: 1.into(),
        plus: 1.into(),
    };
    Ok(Law::new(
        arguments.get("location")?,
        arguments.positive(field, "scale")?,
        shape,
    ))
}
