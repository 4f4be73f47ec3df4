//! `momex vectors`. One IEEE division or square root is correctly rounded, which gives a reference.

use crate::support::momex;
use serde_json::Value;

const MOMENTS: &str = "mean,variance,sd,skewness,kurtosis,excess_kurtosis";

fn vectors(name: &str) -> Vec<Value> {
    some(name, MOMENTS, "70")
}

fn some(name: &str, quantities: &str, count: &str) -> Vec<Value> {
    let run = momex(&[
        "vectors",
        name,
        "--quantities",
        quantities,
        "--count",
        count,
    ]);
    run.exits(0).json()["vectors"].as_array().unwrap().clone()
}

fn parameter(vector: &Value, name: &str) -> f64 {
    vector["parameters"][name].as_f64().unwrap()
}

#[test]
fn values_are_correctly_rounded() {
    for vector in vectors("gamma(shape, rate)") {
        let [shape, rate] =
            ["shape", "rate"].map(|name| vector["parameters"][name].as_f64().unwrap());
        assert_eq!(vector["mean"], shape / rate);
        assert_eq!(vector["excess_kurtosis"], 6.0 / shape);
    }
    for vector in vectors("chi_squared") {
        assert_eq!(
            vector["sd"],
            (2.0 * vector["parameters"]["dof"].as_f64().unwrap()).sqrt()
        );
    }
}

#[test]
fn a_moment_that_does_not_exist_is_null() {
    let all = vectors("student_t");
    for vector in &all {
        let dof = vector["parameters"]["dof"].as_f64().unwrap();
        for (name, order) in [
            ("mean", 1.0),
            ("variance", 2.0),
            ("skewness", 3.0),
            ("kurtosis", 4.0),
        ] {
            assert_eq!(vector[name].is_null(), dof <= order, "{vector}");
        }
    }
    assert!(all.iter().any(|vector| vector["variance"].is_null()));
}

#[test]
fn the_parameters_expose_a_formula_that_cancels() {
    let error = |vector: &Value| {
        let [a, c, b] =
            ["lower", "mode", "upper"].map(|name| vector["parameters"][name].as_f64().unwrap());
        let textbook = (a * a + b * b + c * c - a * b - a * c - b * c) / 18.0;
        (textbook / vector["variance"].as_f64().unwrap() - 1.0).abs()
    };
    let errors: Vec<f64> = vectors("triangular").iter().map(error).collect();
    assert!(
        errors[0] < 1e-12 && errors.iter().any(|&error| error > 0.01),
        "{errors:?}"
    );
}

#[test]
fn every_form_has_vectors() {
    let forms = "normal; rectangular; uniform(center); uniform(sd); triangular(minus); triangular(half_width); \
        triangular(sd); trapezoidal; curvilinear_trapezoid; arcsine; arcsine(centre); student_t(sd); exponential; \
        exponential(mean); gamma; beta; laplace; lognormal; split_normal";
    for form in forms.split("; ") {
        assert!(
            vectors(form)
                .iter()
                .any(|vector| vector["kurtosis"].is_f64()),
            "{form}"
        );
    }
    momex(&["vectors", "gama"]).refused("did you mean `gamma`?");
    momex(&["vectors", "gamma(shap)"]).refused("gamma(shape, rate)");
    momex(&["vectors", "gamma(shape, shape)"]).refused("given twice");
    momex(&["vectors", "dependent"]).refused("the variance was not found");
    momex(&["vectors", "beta", "--count", "1000000000"]).refused("limit");
}

#[test]
fn every_family_has_vectors() {
    for entry in momex_catalogue::entries() {
        assert!(
            some(entry.name, "mean", "3")
                .iter()
                .all(|vector| vector.get("mean").is_some()),
            "{}",
            entry.name
        );
    }
}

/// Burr XII has a moment of order n exactly where c·d > n (Tadikamalla, 1980).
#[test]
fn points_lie_on_each_boundary_of_existence_and_close_on_both_sides() {
    let all = vectors("burr_xii");
    let index = |vector: &Value| parameter(vector, "c") * parameter(vector, "d");
    for (name, order) in [
        ("mean", 1.0),
        ("variance", 2.0),
        ("skewness", 3.0),
        ("kurtosis", 4.0),
    ] {
        assert!(
            all.iter()
                .all(|vector| vector[name].is_null() == (index(vector) <= order)),
            "{name}"
        );
        let gaps = Vec::from_iter(all.iter().map(|vector| index(vector) - order));
        assert!(gaps.contains(&0.0), "{name}");
        for sign in [-1.0, 1.0] {
            assert!(
                gaps.iter().any(|gap| (1e-9..1e-2).contains(&(sign * gap))),
                "{name}"
            );
        }
    }
}

#[test]
fn points_come_near_limits_where_formulas_cancel() {
    let shapes = Vec::from_iter(
        some("generalised_extreme_value", "mean", "100")
            .iter()
            .map(|vector| parameter(vector, "shape")),
    );
    assert!(
        shapes.contains(&0.0)
            && shapes
                .iter()
                .any(|shape| (1e-12..1e-3).contains(&shape.abs()))
    );
    let depth = |vector: &Value| {
        (parameter(vector, "lower") - parameter(vector, "location")) / parameter(vector, "scale")
    };
    assert!(
        some("truncated_normal", "mean", "30")
            .iter()
            .any(|vector| depth(vector) > 20.0)
    );
}

/// Its distribution function is (x/s)^k, and its entropy follows by parts.
#[test]
fn a_density_of_ones_own_has_its_entropy_and_median() {
    for vector in some(
        "density(x: [0, s] => x^(k - 1)); assume s > 0, 1 < k < 9",
        "entropy,median",
        "14",
    ) {
        let [k, s] = ["k", "s"].map(|name| parameter(&vector, name));
        let [entropy, median] = ["entropy", "median"].map(|name| vector[name].as_f64().unwrap());
        assert!(1.0 < k && k < 9.0);
        assert!(
            (entropy - (1.0 - 1.0 / k + (s / k).ln())).abs() < 1e-13,
            "{vector}"
        );
        assert!(((median / s).powf(k) - 0.5).abs() < 1e-14, "{vector}");
    }
}

/// Any number from 1 to 2 is a median of a fair choice between them.
#[test]
fn a_median_that_is_not_unique_is_left_out() {
    let run = momex(&["vectors", "discrete_uniform(lower=1, upper=2)"]).exits(0);
    assert_eq!(run.json()["vectors"][0].get("median"), None);
    assert!(run.stderr.contains("`median` is left out"));
}

#[test]
fn the_seed_fixes_the_bytes() {
    let csv = |count, seed| {
        momex(&[
            "vectors",
            "beta",
            "--count",
            count,
            "--seed",
            seed,
            "--format",
            "csv",
            "--quantities",
            MOMENTS,
        ])
        .exits(0)
        .stdout
    };
    assert!(csv("9", "1").starts_with(&csv("3", "1")));
    assert_ne!(csv("3", "1"), csv("3", "2"));
    crate::support::snapshot("vectors-beta", &csv("3", "1"));
}
