//! Intervals that hold a given probability.

use crate::Distribution;
use num_rational::BigRational;

/// The probabilities below −1σ and +1σ of a normal distribution.
pub const ONE_SIGMA: [f64; 2] = [0.158_655_253_931_457_05, 0.841_344_746_068_542_9];

/// The k for which ±k holds this probability of Student's t; with no `dof`, of the standard normal.
pub fn coverage_factor(coverage: f64, dof: Option<f64>) -> Option<f64> {
    // Beyond this, the two differ by less than 10⁻¹¹.
    let distribution = match dof.filter(|&dof| dof < 1e12) {
        Some(dof) => {
            let [dof, location, scale] = [dof, 0.0, 1.0].map(BigRational::from_float);
            let parameters = [("dof", dof?), ("location", location?), ("scale", scale?)];
            Distribution::new("student_t", &parameters, &[]).ok()?
        }
        None => Distribution::standard_normal(),
    };
    Some(-distribution.quantile((1.0 - coverage) / 2.0)).filter(|k| k.is_finite())
}

/// Student's t has a closed quantile for 1 and 2 degrees of freedom.
#[test]
fn factors_match_their_closed_forms() {
    for p in [0.5, 0.95, 0.9999] {
        let cauchy = (std::f64::consts::FRAC_PI_2 * p).tan();
        for (dof, expected) in [(1.0, cauchy), (2.0, p * (2.0 / (1.0 - p * p)).sqrt())] {
            let found = coverage_factor(p, Some(dof)).unwrap();
            assert!((found / expected - 1.0).abs() < 1e-10, "{found} at {p}");
        }
    }
}
