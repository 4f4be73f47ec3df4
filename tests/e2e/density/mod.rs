//! Densities, numerical claims and the HTML page.

mod claims;
mod page;
mod peaks;
mod quantiles;

use crate::support::momex;
use serde_json::Value;

const NORMALS: &str = "index i in 1..3; Z[i] ~ normal(mean=0, sd=1); ";

/// The JSON for a model, which may use the standard normals `Z[1]` to `Z[3]`.
#[track_caller]
fn propagated(model: &str, options: &[&str]) -> Value {
    let model = format!("{NORMALS}{model}");
    let arguments = [&["propagate", "-e", &model, "--format", "json"], options].concat();
    momex(&arguments).exits(0).json()
}

#[track_caller]
fn output(model: &str, coverage: &str) -> Value {
    propagated(model, &["--trials", "0", "--coverage", coverage])["outputs"][0].take()
}

/// Asserts the density's values at these JSON pointers, to 10⁻⁵ σ.
#[track_caller]
fn has(output: &Value, expected: &[(&str, f64)]) {
    let tolerance = 1e-5 * output["second_order"]["sd"].as_f64().unwrap_or(1.0);
    for &(pointer, value) in expected {
        let found = output["density"].pointer(pointer).and_then(Value::as_f64);
        assert!(
            found.is_some_and(|found| (found - value).abs() <= tolerance),
            "{pointer} is not {value} in {}",
            output["density"]
        );
    }
}
