//! Inputs of which only the means are known, so that each joint central moment is a symbol.

use super::{Arguments, Family};
use crate::{Law, Result, Shape};
use momex_algebra::Field;

pub(super) static FAMILY: Family = Family::new("dependent", &[&["mean"]], build);

fn build(_: &mut Field, arguments: &Arguments) -> Result<Law> {
    Ok(Law::new(arguments.get("mean")?, 1.into(), Shape::Dependent))
}
