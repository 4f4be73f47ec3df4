//! The χ² distribution: a gamma of shape dof/2 and scale 2.

use super::{Arguments, Family, gamma};
use crate::{Law, Result, Shape};
use momex_algebra::{Field, ratio};

pub(super) static FAMILY: Family = Family::new("chi_squared", &[&["dof"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let shape = arguments.positive(field, "dof")?.scaled(&ratio(1, 2));
    Ok(Law::new(
        0.into(),
        2.into(),
        Shape::Smooth(gamma::kernel(field, &shape)?),
    ))
}
