//! The beta distribution: `z^(alpha − 1) (1 − z)^(beta − 1)` on [0, 1].

use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Law, Result};
use momex_algebra::Field;

pub(super) static FAMILY: Family = Family::new("beta", &[&["alpha", "beta"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let (alpha, beta) = (
        arguments.positive(field, "alpha")?,
        arguments.positive(field, "beta")?,
    );
    let powers = vec![
        (vec![0.into(), 1.into()], field.sub(&alpha, &1.into())?),
        (vec![1.into(), (-1).into()], field.sub(&beta, &1.into())?),
    ];
    let kernel = Kernel {
        powers,
        support: [Some(0.into()), Some(1.into())],
        ..Kernel::default()
    };
    Ok(Law::of_shape(Shape::Smooth(kernel)))
}
