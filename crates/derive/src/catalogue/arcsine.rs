//! The arcsine distribution: `(1 − z²)^(−1/2)` on [−1, 1].

use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Law, Result};
use momex_algebra::{Field, ratio};

pub(super) static FAMILY: Family = Family::new(
    "arcsine",
    &[&["lower", "upper"], &["centre", "half_width"]],
    build,
);

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let powers = vec![(vec![1.into(), 0.into(), (-1).into()], ratio(-1, 2).into())];
    let kernel = Kernel {
        powers,
        support: [Some((-1).into()), Some(1.into())],
        ..Kernel::default()
    };
    super::arguments::placed(field, arguments, Shape::Smooth(kernel))
}
