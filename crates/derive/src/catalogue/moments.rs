//! An input known only by its first moments.

use super::arguments::need;
use super::{Arguments, Family};
use crate::{Failure, Law, Result, Shape};
use momex_algebra::{Field, Relation, Value};

/// The standardised moments that can be given, from the third up.
pub const STANDARDISED: [&str; 6] = ["skewness", "kurtosis", "m5", "m6", "m7", "m8"];

pub(super) static FAMILY: Family = Family {
    optional: &STANDARDISED,
    ..Family::new("moments", &[&["mean", "sd"]], build)
};

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let standard = [1, 0, 1].map(|moment| Some(Value::from(moment)));
    let given: Vec<_> = standard
        .into_iter()
        .chain(STANDARDISED.map(|name| arguments.optional(name).cloned()))
        .collect();
    require_a_distribution(field, &given).map_err(|failure| match failure {
        Failure::Impossible { cause, .. } => Failure::Impossible {
            cause: format!("{cause}: no distribution has these moments"),
            fix: "give standardised moments, as a Gaussian has skewness 0, kurtosis 3, m6 15 and m8 105".to_owned(),
        },
        other => other,
    })?;
    Ok(Law::new(
        arguments.get("mean")?,
        arguments.positive(field, "sd")?,
        Shape::Given(given),
    ))
}

/// The square of any polynomial has a mean that is not negative, so the matrix of the moments
/// `m[i + j]` is positive semi-definite. Once it is singular, the distribution lies on so few points
/// that its rank cannot grow.
fn require_a_distribution(field: &mut Field, moments: &[Option<Value>]) -> Result<()> {
    let mut singular_from = usize::MAX;
    for last in 2..moments.len().div_ceil(2) {
        let condition = || match last {
            2 => "kurtosis >= skewness^2 + 1".to_owned(),
            _ => format!(
                "an {} that fits its lower moments",
                STANDARDISED[2 * last - 3]
            ),
        };
        for mask in (0..1u32 << last).rev() {
            let rows: Vec<usize> = (0..last)
                .filter(|row| mask >> row & 1 == 1)
                .chain([last])
                .collect();
            let entries = |i: &usize| {
                rows.iter()
                    .map(|j| moments[i + j].clone())
                    .collect::<Option<Vec<_>>>()
            };
            let Some(matrix) = rows.iter().map(entries).collect::<Option<Vec<_>>>() else {
                continue;
            };
            let minor = field.determinant(&matrix)?;
            let leading = rows.len() > last;
            if leading && singular_from == usize::MAX && !minor.is_zero() {
                // Positive leading minors make all the others positive.
                need(field, &minor, Relation::Positive, condition)?;
                break;
            }
            singular_from = singular_from.min(if leading { rows.len() } else { usize::MAX });
            need(field, &minor, Relation::NonNegative, condition)?;
            if rows.len() >= singular_from {
                need(field, &-&minor, Relation::NonNegative, condition)?;
            }
        }
    }
    Ok(())
}
