//! The normal distribution: `exp(−z²/2)`.

use super::{Arguments, Family};
use crate::law::{Kernel, Shape};
use crate::{Failure, Law, Result};
use momex_algebra::{Field, ratio};

pub(super) static FAMILY: Family = Family {
    aliases: &["gaussian"],
    ..Family::new(
        "normal",
        &[&["mean", "sd"], &["lower", "upper", "coverage"]],
        build,
    )
};

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let shape = Shape::Smooth(kernel());
    if arguments.has("sd") {
        return Ok(Law::new(
            arguments.get("mean")?,
            arguments.positive(field, "sd")?,
            shape,
        ));
    }
    let (centre, half_width) = arguments.interval(field)?;
    let coverage = arguments.get("coverage")?;
    let Some(probability) = coverage
        .as_rational()
        .filter(|&p| ratio(0, 1) < *p && *p < ratio(1, 1))
    else {
        let cause = "needs a coverage that is a number between 0 and 1".to_owned();
        return Err(Failure::Impossible {
            cause,
            fix: "for 95%, write `coverage=0.95`".to_owned(),
        });
    };
    let factor = field.coverage_factor(probability)?;
    Ok(Law::new(centre, field.div(&half_width, &factor)?, shape))
}

pub(super) fn kernel() -> Kernel {
    Kernel {
        exponent: vec![0.into(), 0.into(), ratio(-1, 2).into()],
        ..Kernel::default()
    }
}
