//! An exact number beside its value.

use momex_number::format::{round_to_digits, shortest};
use momex_prove::Exact;

/// The value of a number that is not plain from its exact form, to ten digits.
pub(crate) fn approximation(exact: &Exact) -> Option<f64> {
    let value = exact.value()?;
    let is_plain = exact.to_string().parse::<f64>().is_ok();
    (!is_plain).then(|| round_to_digits(value, 10))
}

/// The exact form, and then the value if that is not plain from it.
pub(crate) fn with_value(exact: &Exact) -> String {
    match approximation(exact) {
        Some(value) => format!("{exact} ≈ {}", shortest(value)),
        None => exact.to_string(),
    }
}
