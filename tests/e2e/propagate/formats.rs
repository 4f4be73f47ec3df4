//! What each format looks like. The numbers in these snapshots are checked by the other tests.

use super::*;
use crate::support::snapshot;

#[test]
fn documents_for_people() {
    for (name, file, format) in [
        ("budget_text", "examples/interpretation-1.csv", "text"),
        (
            "budget_markdown",
            "examples/interpretation-1.csv",
            "markdown",
        ),
        ("budget_latex", "examples/interpretation-1.csv", "latex"),
        ("table_text", "examples/spectrum.yaml", "text"),
    ] {
        snapshot(
            &format!("propagate_{name}"),
            &run(&[file, "--format", format], "").exits(0).stdout,
        );
    }
}

#[test]
fn csv_has_a_row_for_each_output() {
    let text = run(&["examples/spectrum.yaml", "--format", "csv"], "")
        .exits(0)
        .stdout;
    let rows: Vec<Vec<&str>> = text.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!(rows[0][..4], ["name", "nominal", "mean", "sd"]);
    assert_eq!(rows[1][..3], ["sigma [20 to 50]", "120.0", "121.0"]);
    assert!(rows.len() == 4 && rows.iter().all(|row| row.len() == rows[0].len()));
}

#[test]
fn names_stay_text() {
    let budget = "output,source,up,down\n=cmd(),nominal,1\n=cmd(),a|b,1\n=cmd(),50%_x,1\n=cmd(),::error::,+1,+2\n=cmd(),<script>,1";
    let written = |format| run(&["-", "--format", format], budget).exits(0).stdout;
    assert!(written("csv").contains("\n'=cmd(),"));
    assert!(written("markdown").contains(r"a\|b") && !written("markdown").contains(" <script>"));
    assert!(written("latex").contains(r"50\%\_x"));
    assert!(!written("text").contains("\n::error::"));
    assert!(written("hepdata").contains(r#"{value: "=cmd()"}"#));
    assert_eq!(
        of_text(budget, &[])["outputs"][0]["contributions"][1]["source"],
        "a|b"
    );
}

#[test]
fn warnings_go_to_standard_error() {
    let run = run(&["-e", "X ~ normal(mean=0, sd=0.5); Y = exp(X)"], "").exits(0);
    assert!(
        run.stderr
            .starts_with("warning: Y: second order and the exact moments differ")
    );
    assert!(run.stdout.contains("not to be trusted") && !run.stdout.contains("warning"));
}

#[test]
fn a_mean_is_quoted_where_the_sd_is_not_determined() {
    let text = run(&["-e", "X ~ moments(mean=1, sd=0.1); Y = X^2"], "")
        .exits(0)
        .stdout;
    assert!(text.contains("The second-order mean is 1.010,"), "{text}");
}
