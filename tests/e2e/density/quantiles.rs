//! The median and the symmetric interval. Expected values are closed forms, or else mpmath's roots
//! of the convolution integral.

use super::{has, output, propagated};
use crate::support::momex;

#[track_caller]
fn quantiles(model: &str, coverage: &str, [lower, median, upper]: [f64; 3]) {
    let output = output(model, coverage);
    assert_eq!(output["density"]["method"], "exact", "{model}");
    has(
        &output,
        &[
            ("/interval/0", lower),
            ("/median", median),
            ("/interval/1", upper),
        ],
    );
}

#[test]
fn four_uniforms() {
    let end = 2.0 * 3f64.sqrt() * (2.0 - 0.6f64.powf(0.25));
    let model = "index k in 1..4; X[k] ~ uniform(mean=0, sd=1); Y = sum(k: X[k])";
    quantiles(model, "0.95", [-end, 0.0, end]);
}

#[test]
fn squares_are_chi_squared() {
    let two = [0.975f64, 0.5, 0.025].map(|above| -2.0 * above.ln());
    quantiles("Y = Z[1]^2 + Z[2]^2", "0.95", two);
    quantiles(
        "Y = sum(i: Z[i]^2)",
        "0.95",
        [0.215795282624, 2.36597388438, 9.3484036045],
    );
    // The quadratic form of the inverse correlation matrix.
    let form = "corr(Z[1], Z[2]) = 0.6; Y = (Z[1]^2 - 1.2*Z[1]*Z[2] + Z[2]^2)/0.64";
    quantiles(form, "0.95", two);
}

#[test]
fn a_product_of_correlated_normals() {
    let model = "corr(Z[1], Z[2]) = 0.5; Y = Z[1]*Z[2]";
    quantiles(
        model,
        "0.95",
        [-0.93568684934, 0.163572940859, 3.55731951839],
    );
}

#[test]
fn a_kurtosis_of_six_is_no_obstacle() {
    let laplace = "A ~ exponential(rate=1); B ~ exponential(rate=1); Y = A - B";
    quantiles(laplace, "0.99", [0.01f64.ln(), 0.0, -0.01f64.ln()]);
}

#[test]
fn a_spike_is_resolved_beside_a_far_smaller_term() {
    quantiles(
        "Y = Z[1]^2 + Z[2]/1000",
        "0.95",
        [0.00118170348328, 0.454937222649, 5.02388648708],
    );
    let edged = "U ~ uniform(lower=0, upper=1e-4); Y = Z[1]^2 + U";
    quantiles(
        edged,
        "0.999",
        [2.06735345e-5, 0.454986423786, 12.1157151466],
    );
}

#[test]
fn a_tail_with_no_variance_is_followed() {
    let model = "T ~ student_t(dof=3, location=0, scale=1); Y = T^2 + Z[1]";
    quantiles(
        model,
        "0.95",
        [-1.52087835948, 0.94715934338, 17.5068766851],
    );
}

/// The noise is too small to move the log-normal's quantiles by 10⁻⁵ σ.
#[test]
fn a_heavy_tail_is_followed_to_a_high_coverage() {
    let model = "L ~ lognormal(log_mean=0, log_sd=1); Y = L + Z[1]/10000";
    let z = 3.890591886413094f64;
    quantiles(model, "0.9999", [(-z).exp(), 1.0, z.exp()]);
}

/// The paper's §7, as a budget.
#[test]
fn a_source_that_only_raises_the_result() {
    let budget = "source,up,down\nnominal,0\nX,+0.015,+0.015\n";
    let run = crate::support::momex_with_input(&["propagate", "-", "--format", "json"], budget);
    let expected = [
        ("/mode", 0.0),
        ("/median", 0.00682405),
        ("/shortest/0", 0.0),
        ("/shortest/1", 0.0576219),
    ];
    has(&run.exits(0).json()["outputs"][0], &expected);
}

#[test]
fn the_method_is_named_and_a_missing_density_explained() {
    let method =
        |model| propagated(model, &["--trials", "1e4"])["outputs"][0]["density"]["method"].take();
    let mixed = "U ~ uniform(lower=0, upper=1); Y = U*Z[1]";
    assert_eq!(method("Y = exp(Z[1]/10)"), "expansion");
    assert_eq!(method(mixed), "monte_carlo");
    let untried = propagated(mixed, &["--trials", "0"]);
    assert!(untried["assumptions"].to_string().contains("`--trials`"));
    let bare = momex(&["propagate", "-e", "X ~ moments(mean=1, sd=0.1); Y = 2*X"]).exits(0);
    assert!(bare.stderr.contains("only moments are known") && !bare.stdout.contains("--trials"));
}
