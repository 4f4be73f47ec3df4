//! The gamma distribution: `z^(shape − 1) exp(−z)` above zero.

use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, Value};

pub(super) static FAMILY: Family =
    Family::new("gamma", &[&["shape", "scale"], &["shape", "rate"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let shape = arguments.positive(field, "shape")?;
    let scale = arguments.scale_or_rate(field, "scale")?;
    Ok(Law::new(
        0.into(),
        scale,
        Shape::Smooth(kernel(field, &shape)?),
    ))
}

pub(super) fn kernel(field: &mut Field, shape: &Value) -> Result<Kernel> {
    Ok(Kernel {
        powers: vec![(vec![0.into(), 1.into()], field.sub(shape, &1.into())?)],
        exponent: vec![0.into(), (-1).into()],
        support: [Some(0.into()), None],
        ..Kernel::default()
    })
}
