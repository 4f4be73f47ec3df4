//! A Rust function, run on the test vectors.

use crate::{Computed, Finding, Quantity, Reference, judge};
use momex_syntax::{Error, Refusal};

/// Twenty turns through the kinds of parameters.
pub const COUNT: usize = 140;
pub const SEED: u64 = 1;

/// Runs a function on test vectors from across the distribution's domain, and judges its results.
///
/// The function gets the parameters in the order in which `distribution` names them. It says that
/// the quantity does not exist by `None`, or by a number that is not finite.
pub fn audit<const N: usize, R: Into<Option<f64>>>(
    distribution: &str,
    quantity: Quantity,
    mut function: impl FnMut([f64; N]) -> R,
) -> Result<Finding, Error> {
    let reference = Reference::new(distribution)?;
    let miscounted = |_| {
        let names = reference.parameters();
        let message = format!(
            "the distribution has {} parameters, but the function takes {N}",
            names.len()
        );
        Error::in_file(distribution, message).with_help(format!(
            "write the function as `|[{}]| …`",
            names.join(", ")
        ))
    };
    let points = reference.points(COUNT, SEED)?;
    let run = |point: &Vec<f64>| {
        Ok(Some(
            function(point[..].try_into().map_err(miscounted)?)
                .into()
                .unwrap_or(f64::NAN),
        ))
    };
    let values = points.iter().map(run).collect::<Result<_, Error>>()?;
    Ok(judge(&reference, &points, &[Computed { quantity, values }])?.remove(0))
}

/// [`audit`] as an assertion, for a `#[test]`.
///
/// # Panics
///
/// If the function is wrong, or wrong about existence, with the point that shows it; or if
/// `distribution` is bad input. Lost digits alone pass.
#[track_caller]
pub fn guard<const N: usize, R: Into<Option<f64>>>(
    distribution: &str,
    quantity: Quantity,
    function: impl FnMut([f64; N]) -> R,
) -> Finding {
    match audit(distribution, quantity, function) {
        Ok(finding) if finding.passed => finding,
        Ok(finding) => panic!("{distribution}, {finding}"),
        Err(error) => panic!("{error}"),
    }
}
