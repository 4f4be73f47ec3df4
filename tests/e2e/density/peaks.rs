//! The mode and the shortest interval, against closed forms.

use super::{has, output, propagated};

/// SymPy's values for the paper's Fig. 2.
#[test]
fn two_triangles() {
    let model = "index k in 1..2; X[k] ~ triangular(lower=-1, mode=0.5, upper=1); Y = sum(k: X[k])";
    has(
        &output(model, "0.95"),
        &[("/mode", 0.449490), ("/median", 0.367639)],
    );
}

#[test]
fn a_hard_edge_starts_the_shortest_interval() {
    let expected = [
        ("/mode", 0.0),
        ("/shortest/0", 0.0),
        ("/shortest/1", -2.0 * 0.05f64.ln()),
    ];
    has(&output("Y = Z[1]^2 + Z[2]^2", "0.95"), &expected);
}

/// The density is (1 − exp(−y))/w up to w, and (exp(w) − 1) exp(−y)/w beyond.
#[test]
fn a_corner_close_to_an_edge_is_not_taken_for_it() {
    for width in [1.0, 0.01, 1e-4f64] {
        let model =
            format!("E ~ exponential(rate=1); U ~ uniform(lower=0, upper={width}); Y = E + U");
        // With equal densities at its ends, the mass outside the interval is lower/w.
        let lower = 0.05 * width;
        let upper = (width.exp_m1() / -(-lower).exp_m1()).ln();
        has(
            &output(&model, "0.95"),
            &[
                ("/mode", width),
                ("/shortest/0", lower),
                ("/shortest/1", upper),
            ],
        );
    }
}

#[test]
fn a_spike_spread_by_a_uniform_peaks_at_its_far_end() {
    let model = "E ~ exponential(rate=1); U ~ uniform(lower=-0.01, upper=0.01); Y = E^2 + U";
    has(&output(model, "0.99"), &[("/mode", 0.01)]);
}

#[test]
fn equal_peaks_give_no_mode_and_say_so() {
    let result = propagated(
        "A ~ arcsine(lower=-1, upper=1); Y = A + Z[1]/50",
        &["--trials", "0"],
    );
    assert!(result["outputs"][0]["density"]["mode"].is_null());
    assert!(
        result["warnings"]
            .to_string()
            .contains("several equal peaks")
    );
}

#[test]
fn monte_carlo_finds_a_peak_at_an_edge() {
    let density = &propagated("Y = abs(Z[1])", &[])["outputs"][0]["density"];
    assert_eq!(density["method"], "monte_carlo");
    assert!(density["mode"].as_f64().unwrap() < 0.06, "{density}");
}
