//! The log-normal distribution: the exponential of a normal.

use super::{Arguments, Family};
use crate::{Law, Result, Shape};
use momex_algebra::Field;

pub(super) static FAMILY: Family = Family::new("lognormal", &[&["log_mean", "log_sd"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let shape = Shape::Exponentiated {
        spread: arguments.positive(field, "log_sd")?,
        gaussian: super::normal::kernel(),
    };
    Ok(Law::new(
        0.into(),
        field.exp(&arguments.get("log_mean")?)?,
        shape,
    ))
}
