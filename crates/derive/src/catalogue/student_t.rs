//! Student's t distribution: `(dof + z²)^(−(dof + 1)/2)`.

use super::arguments::{need, with_sd};
use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, Relation, ratio};

pub(super) static FAMILY: Family = Family::new(
    "student_t",
    &[&["dof", "location", "scale"], &["dof", "mean", "sd"]],
    build,
);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let dof = arguments.positive(field, "dof")?;
    let power = field.add(&dof, &1.into())?.scaled(&ratio(-1, 2));
    let shape = Shape::Smooth(Kernel {
        powers: vec![(vec![dof, 0.into(), 1.into()], power)],
        ..Kernel::default()
    });
    if arguments.has("scale") {
        return Ok(Law::new(
            arguments.get("location")?,
            arguments.positive(field, "scale")?,
            shape,
        ));
    }
    if let Some(tail) = shape.tail_index(field)? {
        let room = field.sub(&tail, &2.into())?;
        need(field, &room, Relation::Positive, || {
            "dof > 2 to have an sd".to_owned()
        })?;
    }
    with_sd(field, arguments, shape)
}
