//! `momex moments`. The triangle's values are SymPy's; the others are textbook formulas.

use super::assert_all_pass;
use crate::support::{momex, snapshot};
use serde_json::Value;

fn exact(table: &Value, order: usize, kind: &str) -> String {
    table["moments"][order - 2][kind]["exact"]
        .as_str()
        .unwrap()
        .to_owned()
}

fn table(distribution: &str, order: &str) -> Value {
    momex(&[
        "moments",
        distribution,
        "--order",
        order,
        "--format",
        "json",
    ])
    .exits(0)
    .json()
}

#[test]
fn the_papers_triangle_has_its_known_moments() {
    let table = table("triangular(mode=1/2, minus=3/2, plus=1/2)", "8");
    let central: Vec<_> = (2..=8)
        .map(|order| exact(&table, order, "central"))
        .collect();
    let expected = [
        "13/72",
        "-7/216",
        "169/2160",
        "-65/1944",
        "64219/1306368",
        "-5915/186624",
        "320749/8398080",
    ];
    assert_eq!(central, expected);
    assert_eq!(table["mean"]["exact"], "1/6");
}

#[test]
fn the_sixth_and_eighth_moments_reduce_to_alpha() {
    let table = table("triangular(mode=0, minus=m, plus=p)", "8");
    let (sixth, eighth) = (
        &table["moments"][4]["reduced"],
        &table["moments"][6]["reduced"],
    );
    assert_all_pass(&format!(
        "check {} == 2/7*(31 - 27*α); check {} == 16/5*(13 - 27*α); check {} == m^2*p^2*(m + p)^2/(m^2 + m*p + p^2)^3",
        sixth.as_str().unwrap(),
        eighth.as_str().unwrap(),
        table["abbreviations"]["α"].as_str().unwrap()
    ));
}

#[test]
fn order_64_is_within_reach() {
    let odd_numbers: Vec<_> = (1..64).step_by(2).map(|n| n.to_string()).collect();
    let cases = [
        ("uniform(centre=c, half_width=h)", "h^64/65".to_owned()),
        (
            "normal(mean=m, sd=s)",
            format!("{}*s^64", odd_numbers.join("*")),
        ),
        (
            "triangular(centre=0, half_width=h)",
            "2*h^64/(65*66)".to_owned(),
        ),
    ];
    for (distribution, expected) in cases {
        assert_all_pass(&format!(
            "check {} == {expected}",
            exact(&table(distribution, "64"), 64, "central")
        ));
    }
}

#[test]
fn cumulants_that_outgrow_the_limit_are_left_out_and_the_rest_comes() {
    let table = table("beta(alpha=a, beta=b)", "40");
    assert!(
        table["moments"][38]["cumulant"].is_null()
            && table["warnings"].to_string().contains("limit")
    );
    let factors: Vec<_> = (0..40)
        .map(|k| format!("(a + {k})/(a + b + {k})"))
        .collect();
    assert_all_pass(&format!(
        "assume a > 0, b > 0; check {} == {}",
        exact(&table, 40, "raw"),
        factors.join("*")
    ));
}

#[test]
fn the_reference_tables_are_unchanged() {
    let tables = [
        "normal(mean=0, sd=s)",
        "uniform(centre=0, half_width=h)",
        "triangular(centre=0, half_width=h)",
        "triangular(mode=0, minus=m, plus=p)",
    ];
    snapshot(
        "reference-tables",
        &tables
            .map(|distribution| momex(&["moments", distribution]).exits(0).stdout)
            .join("\n"),
    );
}
