//! The split normal: two half-Gaussians of different widths that meet at the mode.

use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Law, Result};
use momex_algebra::Field;

pub(super) static FAMILY: Family =
    Family::new("split_normal", &[&["mode", "minus", "plus"]], build);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    // The half-normal density is √(2/π) exp(−z²/2).
    let pi = field.pi()?;
    let square = field.div(&2.into(), &pi)?;
    let half = Kernel {
        support: [Some(0.into()), None],
        at_cut: Some(field.sqrt(&square)?),
        ..super::normal::kernel()
    };
    let shape = Shape::Halves {
        half,
        minus: arguments.positive(field, "minus")?,
        plus: arguments.positive(field, "plus")?,
    };
    Ok(Law::new(arguments.get("mode")?, 1.into(), shape))
}
