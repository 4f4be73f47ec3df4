//! `momex vectors`. One IEEE division or square root is correctly rounded, which gives a reference.

use crate::support::momex;
use serde_json::Value;

fn vectors(name: &str) -> Vec<Value> {
    let document = momex(&["vectors", name, "--count", "70"]).exits(0).json();
    document["vectors"].as_array().unwrap().clone()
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
    momex(&["vectors", "piecewise"]).refused("name one of");
    momex(&["vectors", "gamma(shape=2)"]).refused("gamma(shape, rate)");
    momex(&["vectors", "beta", "--count", "1000000000"]).refused("limit");
}

#[test]
fn the_seed_fixes_the_bytes() {
    let csv = |count, seed| {
        momex(&[
            "vectors", "beta", "--count", count, "--seed", seed, "--format", "csv",
        ])
        .exits(0)
        .stdout
    };
    assert!(csv("9", "1").starts_with(&csv("3", "1")));
    assert_ne!(csv("3", "1"), csv("3", "2"));
    crate::support::snapshot("vectors-beta", &csv("3", "1"));
}
