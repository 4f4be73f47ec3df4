use crate::{assert_near, distribution, try_distribution};
use momex_numeric::quadrature::{Rule, Status, moments};
use std::f64::consts::PI;

/// Each with the mean and variance that its textbook formulas give.
fn catalogue() -> Vec<(&'static str, f64, f64)> {
    let beta =
        |text, a: f64, b: f64| (text, a / (a + b), a * b / ((a + b).powi(2) * (a + b + 1.0)));
    let lognormal = |text, m: f64, s: f64| {
        (
            text,
            (m + s * s / 2.0).exp(),
            (s * s).exp_m1() * (2.0 * m + s * s).exp(),
        )
    };
    vec![
        ("normal mean=100 sd=2", 100.0, 4.0),
        (
            "normal lower=-1 upper=3 coverage=0.95",
            1.0,
            (2.0 / 1.959963984540054f64).powi(2),
        ),
        (
            "normal lower=-1 upper=1 coverage=0.2",
            0.0,
            0.2533471031357997f64.powi(-2),
        ),
        ("uniform lower=1 upper=4", 2.5, 0.75),
        ("uniform centre=1 half_width=3", 1.0, 3.0),
        ("uniform mean=1 sd=3", 1.0, 9.0),
        (
            "triangular mode=1/2 minus=3/2 plus=1/2",
            1.0 / 6.0,
            13.0 / 72.0,
        ),
        ("triangular lower=0 mode=0 upper=3", 1.0, 0.5),
        ("triangular lower=0 mode=3 upper=3", 2.0, 0.5),
        ("triangular mean=2 sd=3", 2.0, 9.0),
        (
            "trapezoidal lower=-2 top_lower=-1 top_upper=1 upper=2",
            0.0,
            5.0 / 6.0,
        ),
        (
            "trapezoidal lower=0 top_lower=0 top_upper=1 upper=2",
            7.0 / 9.0,
            37.0 / 162.0,
        ),
        (
            "curvilinear_trapezoid centre=1 half_width=3 inexactness=1",
            1.0,
            3.0 + 1.0 / 9.0,
        ),
        (
            "curvilinear_trapezoid centre=1 half_width=3 inexactness=3",
            1.0,
            4.0,
        ),
        (
            "curvilinear_trapezoid centre=1 half_width=3 inexactness=1e-9",
            1.0,
            3.0,
        ),
        ("arcsine lower=1 upper=5", 3.0, 2.0),
        ("student_t dof=9 location=1 scale=2", 1.0, 36.0 / 7.0),
        ("student_t dof=31 mean=1 sd=2", 1.0, 4.0),
        ("student_t dof=1e12 mean=1 sd=2", 1.0, 4.0),
        ("exponential rate=4", 0.25, 0.0625),
        ("gamma shape=0.05 scale=2", 0.1, 0.2),
        ("gamma shape=1.01 scale=1", 1.01, 1.01),
        ("gamma shape=30 rate=2", 15.0, 7.5),
        ("gamma shape=30.5 scale=1", 30.5, 30.5),
        ("gamma shape=1e10 scale=1", 1e10, 1e10),
        ("chi_squared dof=1", 1.0, 2.0),
        beta("beta alpha=0.3 beta=0.6", 0.3, 0.6),
        beta("beta alpha=0.05 beta=20", 0.05, 20.0),
        beta("beta alpha=25 beta=0.5", 25.0, 0.5),
        beta("beta alpha=1 beta=1", 1.0, 1.0),
        beta("beta alpha=1.5 beta=1.1", 1.5, 1.1),
        beta("beta alpha=0.5 beta=1e9", 0.5, 1e9),
        beta("beta alpha=500 beta=2", 500.0, 2.0),
        beta("beta alpha=31 beta=40", 31.0, 40.0),
        beta("beta alpha=1e9 beta=3e9", 1e9, 3e9),
        ("laplace location=1 scale=3", 1.0, 18.0),
        lognormal("lognormal log_mean=1 log_sd=2", 1.0, 2.0),
        lognormal("lognormal log_mean=-1 log_sd=1e-6", -1.0, 1e-6),
        (
            "split_normal mode=1 minus=1 plus=3",
            1.0 + 2.0 * (2.0 / PI).sqrt(),
            7.0 - 8.0 / PI,
        ),
        ("piecewise -1,0,1,1 0,1,1,-1", 0.0, 1.0 / 6.0),
        ("piecewise 2,3,1 0,1,3", 1.0, 5.0 / 6.0),
        ("piecewise 0,1,0,0,1,-1", 0.6, 0.04),
    ]
}

#[test]
fn both_rules_find_the_textbook_moments() {
    for (text, mean, variance) in catalogue() {
        let [first, second] = Rule::BOTH.map(|rule| moments(&distribution(text), rule, 8));
        for found in [&first, &second] {
            assert!(
                found.central.iter().all(|m| m.status == Status::Converged),
                "{text}: {found:?}"
            );
            assert!(
                (found.mean.value() - mean).abs() < 1e-13 * (mean.abs() + variance.sqrt()),
                "{text}"
            );
            assert!(
                (found.central[2].value / variance - 1.0).abs() < 1e-13,
                "{text}: {found:?}"
            );
        }
        for (order, (a, b)) in (0..).zip(first.central.iter().zip(&second.central)) {
            let size = a.value.abs().max(variance.sqrt().powi(order));
            assert!(
                (a.value - b.value).abs() < 3e-13 * size,
                "{text}, order {order}: {a:?} {b:?}"
            );
        }
    }
}

#[test]
fn a_moment_that_does_not_exist_does_not_converge() {
    for (dof, order) in [("1", 1), ("2", 2), ("4", 4), ("5", 5), ("5.5", 6), ("8", 8)] {
        for rule in Rule::BOTH {
            let student = distribution(&format!("student_t dof={dof} location=0 scale=1"));
            assert_ne!(
                moments(&student, rule, 8).central[order].status,
                Status::Converged,
                "{dof}"
            );
        }
    }
}

#[test]
fn quantile_cdf_and_density_agree() {
    for (text, mean, variance) in catalogue() {
        let d = distribution(text);
        // Far from zero, a double cannot tell neighbouring quantiles apart.
        let d = if mean.abs() > 100.0 * variance.sqrt() {
            d.standardised(mean, variance.sqrt())
        } else {
            d
        };
        for p in [0.003, 0.1, 0.37, 0.62, 0.9, 0.99] {
            let x = d.quantile(p);
            assert!((d.cdf(x) - p).abs() < 1e-11, "{text} at {p}: {}", d.cdf(x));
            let slope = 2e-5 / (d.quantile(p + 1e-5) - d.quantile(p - 1e-5));
            assert!((d.density(x) / slope - 1.0).abs() < 1e-3, "{text} at {p}");
        }
    }
}

/// Cauchy's is tan(π(p − ½)), χ²₂'s is −2 ln(1 − p), and beta(a, 1)'s is p^(1/a).
#[test]
fn tabulated_quantiles_are_good_to_the_last_digits() {
    for p in [1e-12, 0.025, 0.4, 0.75] {
        let ratio = |text, expected: f64| distribution(text).quantile(p) / expected;
        assert_near(
            ratio("student_t dof=1 location=0 scale=1", -1.0 / (PI * p).tan()),
            1.0,
            1e-13,
        );
        assert_near(ratio("chi_squared dof=2", -2.0 * (-p).ln_1p()), 1.0, 1e-13);
        assert_near(ratio("beta alpha=1/4 beta=1", p.powi(4)), 1.0, 1e-13);
    }
}

/// Kolmogorov's statistic exceeds 2.2 once in 8,000 samples.
#[test]
fn samples_follow_the_distribution_function() {
    for (text, ..) in catalogue() {
        let d = distribution(text);
        let mut draws = d.sample(7, 20_001);
        draws.sort_by(f64::total_cmp);
        let count = draws.len() as f64;
        let gaps = draws
            .iter()
            .enumerate()
            .step_by(10)
            .map(|(i, &x)| (d.cdf(x) - i as f64 / count).abs());
        assert!(gaps.fold(0.0, f64::max) * count.sqrt() < 2.2, "{text}");
    }
}

#[test]
fn impossible_parameters_are_refused() {
    for text in [
        "moments mean=0 sd=1",
        "normal mean=0 sd=0",
        "normal mean=0",
        "normal mean=1e400 sd=1",
        "uniform lower=1 upper=1",
        "triangular lower=0 mode=2 upper=1",
        "student_t dof=2 mean=0 sd=1",
        "student_t dof=1e-300 location=0 scale=1",
        "student_t dof=0.1 location=0 scale=1",
        "beta alpha=1e-6 beta=1e-6",
        "gamma shape=1 rate=0",
        "curvilinear_trapezoid centre=0 half_width=1 inexactness=2",
        "piecewise 0,2,1 1,3,1",
        "piecewise 0,1,0",
    ] {
        assert!(try_distribution(text).is_err(), "{text}");
    }
}
