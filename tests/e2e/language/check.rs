//! `momex check`: its statuses and formats. Values are the textbook moments of the exponential.

use crate::support::{momex, momex_with_input, snapshot};
use serde_json::{Value, json};

const VERDICTS: &str = "tests/cases/language/verdicts.mx";
const NOTES: &str = "tests/cases/language/notes.md";

fn column(document: &Value, key: &str) -> Value {
    document["claims"]
        .as_array()
        .unwrap()
        .iter()
        .map(|claim| claim[key].clone())
        .collect()
}

#[test]
fn the_status_tells_the_worst_outcome() {
    momex(&["check", "-e", "check 1 == 1; refute 1 == 2"]).exits(0);
    momex(&["check", "-e", "check 1 == 1", "-e", "check 1 == 2"]).exits(1);
    momex(&["check", "-e", "check 1 == 2; check 1 =="]).exits(2);
    momex(&["check", "-e", "-1"]).refused("not a statement");
    momex_with_input(&["check", "-"], "check a + a == 2*a").exits(0);
}

#[test]
fn json_has_each_verdict() {
    let document = momex(&["check", VERDICTS, "--format", "json"])
        .exits(2)
        .json();
    assert_eq!(document["schema"], 1);
    let verdicts = [
        "proved",
        "refuted",
        "refuted",
        "proved",
        "agrees",
        "disagrees",
        "proved",
        "undecided",
    ];
    assert_eq!(column(&document, "verdict"), json!(verdicts));
    assert_eq!(
        column(&document, "passed"),
        json!([true, false, true, true, true, false, false, false])
    );
    let (claim, point) = (
        &document["claims"][1],
        &document["claims"][1]["counterexample"],
    );
    assert_eq!(
        (&claim["label"], &claim["line"]),
        (&json!("rate for scale"), &json!(7))
    );
    let text = |value: &Value| value.as_str().unwrap().to_owned();
    let formulas = format!(
        "check {} == 1/r^2; check {} == 1/r^2 - r^2",
        text(&claim["derived"]),
        text(&claim["residual"])
    );
    momex(&["check", "-e", &formulas]).exits(0);
    let [r, left, right] = [&point["at"]["r"], &point["left"], &point["right"]].map(text);
    let sides =
        format!("r = {r}; check {left} == 1/r^2; check {right} == r^2; refute {left} == {right}");
    momex(&["check", "-e", &sides]).exits(0);
}

#[test]
fn markdown_keeps_its_true_lines_and_a_bad_file_hides_nothing() {
    let run = momex(&["check", "missing.mx", NOTES, "--format", "json"]).refused("missing.mx");
    assert_eq!(column(&run.json(), "line"), json!([5, 15, 16]));
    assert_eq!(column(&run.json(), "passed"), json!([true, true, true]));
    assert_eq!(run.json()["errors"][0]["file"], "missing.mx");
}

#[test]
fn each_format_shows_the_verdicts() {
    for format in ["text", "markdown", "latex", "junit", "github"] {
        let run = momex(&["check", VERDICTS, "missing.mx", "--format", format]).exits(2);
        snapshot(&format!("check-{format}"), &run.stdout);
    }
}

#[test]
fn each_format_shows_a_table_of_moments() {
    for format in [
        "text", "markdown", "latex", "csv", "json", "rust", "python", "c",
    ] {
        let distribution = "student_t(dof=nu, location=1/3, scale=2)";
        let run = momex(&["moments", distribution, "--order", "2", "--format", format]).exits(0);
        snapshot(&format!("moments-{format}"), &run.stdout);
    }
}

#[test]
fn no_two_junit_cases_share_a_name() {
    let text = r#"check "a" 1 == 1; check "a #2" 2 == 2; check "a" 1 == 2; check "a" 3 == 3"#;
    let run = momex(&["check", "-e", text, "--format", "junit"]).exits(1);
    let cases = run
        .stdout
        .split(r#"classname="&lt;text&gt;" name=""#)
        .skip(1);
    let names: Vec<_> = cases.filter_map(|case| case.split('"').next()).collect();
    assert_eq!(names, ["a", "a #2", "a #2 #2", "a #3"]);
}
