//! HEPData tables. Expected values are worked by hand from slope = (plus − minus)/2 and
//! curvature = (plus + minus)/2, with variance = slope² + 2 curvature².

use super::*;

const SPECTRUM: &str = "examples/spectrum.yaml";

/// A table of one variable, from each point's value and errors.
pub fn table(points: &[(&str, &str)]) -> String {
    let point =
        |(value, errors): &(&str, &str)| format!("  - {{value: {value}, errors: [{errors}]}}\n");
    let points: String = points.iter().map(point).collect();
    format!(
        "independent_variables: []\ndependent_variables:\n- header: {{name: y}}\n  values:\n{points}"
    )
}

#[test]
fn shared_sources_keep_their_signs_between_bins() {
    let result = of_file(SPECTRUM, &[]);
    assert_eq!(result["outputs"][0]["name"], "sigma [20 to 50]");
    moments(
        &result["outputs"][0]["second_order"],
        &[121.0, 45f64.sqrt()],
        1e-15,
    );
    close(
        &result["covariance"][0][1],
        3.0 * 1.0 - 5.0 * 1.25 + 2.0 * 1.0 * 0.25,
        1e-14,
    );
    assert!(
        result["assumptions"]
            .to_string()
            .contains("Independent between bins: `stat`")
    );
}

#[test]
fn the_options_override_what_is_shared() {
    let covariance = |options: &[&str]| of_file(SPECTRUM, options)["covariance"][0][1].clone();
    close(&covariance(&["--uncorrelated", "jet"]), 3.0, 1e-14);
    close(&covariance(&["--correlated", "^stat"]), 3.25, 1e-14);
    close(
        &covariance(&["--uncorrelated", ".", "--correlated", "stat"]),
        6.0,
        1e-14,
    );
    warns(
        &of_file(SPECTRUM, &["--correlated", "JES"]),
        "no label matches",
    );
}

#[test]
fn labels_decide_what_is_shared() {
    let errors = "{symerror: 1}, {symerror: 2, label: Stat.}, {symerror: 4, label: 'sys,uncor'}, \
                  {symerror: 8, label: JES Statistical1}, {symerror: 16, label: sys}, {symerror: 32, label: sys}";
    let result = of_text(
        &table(&[("1", errors), ("2", &errors.replace("32", "-32"))]),
        &[],
    );
    close(&result["covariance"][0][1], 64.0 + 256.0 - 1024.0, 1e-14);
}

#[test]
fn many_bins_have_the_covariance_of_its_definition() {
    let shifts = |bin: usize, source: usize| {
        (
            ((bin * 7 + source * 3) % 11) as f64 - 5.0,
            ((bin + source * 5) % 7) as f64 - 4.0,
        )
    };
    let has = |bin: usize, source: usize| source < 3 || bin % 20 == source;
    let errors = |bin| {
        let error = |source| {
            let (plus, minus) = shifts(bin, source);
            format!("{{asymerror: {{plus: {plus}, minus: {minus}}}, label: s{source}}}")
        };
        (0..6)
            .filter(|&source| has(bin, source))
            .map(error)
            .collect::<Vec<_>>()
            .join(", ")
    };
    let errors: Vec<String> = (0..150).map(errors).collect();
    let result = of_text(
        &table(
            &errors
                .iter()
                .map(|errors| ("1", &**errors))
                .collect::<Vec<_>>(),
        ),
        &[],
    );
    for (i, j) in (0..150).flat_map(|i| (0..150).map(move |j| (i, j))) {
        let term = |source| {
            let ((p, m), (q, n)) = (shifts(i, source), shifts(j, source));
            (p - m) * (q - n) / 4.0 + (p + m) * (q + n) / 2.0
        };
        let expected = (0..6)
            .filter(|&source| has(i, source) && has(j, source))
            .map(term)
            .sum();
        close(&result["covariance"][i][j], expected, 1e-12);
    }
}

#[test]
fn missing_points_and_empty_sides_are_reported() {
    let text = table(&[
        ("'-'", ""),
        (
            "'10.0'",
            "{asymerror: {plus: +2E-00, minus: ''}, label: stat}",
        ),
        (".nan", "{symerror: 1}"),
        (
            "-50",
            "{asymerror: {plus: 4%, minus: '-2 %'}, label: stat}, {symerror: ' '}",
        ),
    ]);
    let result = of_text(&text, &[]);
    assert_eq!(
        (&result["outputs"][0]["bin"], &result["outputs"][1]["bin"]),
        (&2.into(), &4.into())
    );
    moments(
        &result["outputs"][0]["second_order"],
        &[11.0, 3f64.sqrt()],
        1e-15,
    );
    moments(
        &result["outputs"][1]["second_order"],
        &[-50.5, 2.75f64.sqrt()],
        1e-15,
    );
    ["left out", "one-sided", "is empty"]
        .iter()
        .for_each(|words| warns(&result, words));
    assert_eq!(
        result["warnings"]
            .to_string()
            .matches("asymmetric statistical")
            .count(),
        1
    );
}

#[test]
fn unsigned_minus_is_ambiguous() {
    let text = table(&[("5", "{asymerror: {plus: 0.4, minus: 0.2}}")]);
    run(&["-"], &text)
        .refused("--down signed")
        .refused("--down magnitude");
    close(
        &of_text(&text, &["--down", "signed"])["outputs"][0]["second_order"]["mean"],
        5.3,
        1e-15,
    );
    close(
        &of_text(&text, &["--down", "magnitude"])["outputs"][0]["second_order"]["mean"],
        5.1,
        1e-15,
    );
}

#[test]
fn json_and_aliases_give_the_same_result() {
    let error = "{symerror: 2e-3, label: 𝜎}";
    let plain = of_text(&table(&[("1", error), ("2", error)]), &[]);
    let json = r#"{"dependent_variables": [{"header": {"name": "y"}, "values": [
        {"value": 1, "errors": [{"symerror": 2E-03, "label": "\ud835\udf0e"}]},
        {"errors": [{"label": "𝜎", "symerror": "0.002"}], "value": 2.0}]}], "independent_variables": []}"#;
    assert_eq!(of_text(json, &[]), plain);
    for alias in ["*e", "{<<: *e}"] {
        assert_eq!(
            of_text(&table(&[("1", &format!("&e {error}")), ("2", alias)]), &[]),
            plain
        );
    }
}

#[test]
fn the_symmetrised_table_reads_back_with_the_same_means_and_sds() {
    let written = run(&[SPECTRUM, "--format", "hepdata"], "").exits(0).stdout;
    let (original, again) = (of_file(SPECTRUM, &[]), of_text(&written, &[]));
    for bin in 0..3 {
        let expected = ["mean", "sd"].map(|key| {
            original["outputs"][bin]["second_order"][key]
                .as_f64()
                .unwrap()
        });
        moments(&again["outputs"][bin]["second_order"], &expected, 1e-14);
    }
    assert!(again["covariance"][0][1].as_f64().unwrap() < 0.0);
}

#[test]
fn a_submission_is_written_only_over_an_earlier_one() {
    let folder = tempfile::tempdir().unwrap();
    let arguments = [
        SPECTRUM,
        "--format",
        "hepdata",
        "--out",
        folder.path().to_str().unwrap(),
    ];
    run(&arguments, "").exits(0);
    run(&arguments, "").exits(0);
    let submission = folder.path().join("submission.yaml");
    run(&[submission.to_str().unwrap()], "").refused("`table.yaml` (`Values`)");
    std::fs::write(&submission, "comment: mine\n").unwrap();
    run(&arguments, "").refused("would replace");
}

#[test]
fn a_table_copied_from_a_web_page_gives_the_same_result() {
    let clean = table(&[("1", "{symerror: 2, label: énergie scale}"); 2]);
    for copy in [
        clean.replace(' ', "\u{a0}"),
        clean.replacen('é', "e\u{301}", 1),
        format!("```yaml\n{clean}```\n"),
    ] {
        assert_eq!(of_text(&copy, &[]), of_text(&clean, &[]), "{copy}");
    }
    warns(
        &of_text(&clean.replacen("scale", "Scale", 1), &[]),
        "spell them alike",
    );
}

#[test]
fn variables_of_one_name_are_told_apart_by_their_qualifiers() {
    let variable = |rapidity| {
        format!(
            "- header: {{name: y}}\n  values: [{{value: 1}}]\n  \
             qualifiers: [{{name: energy, value: 7}}, {{name: rapidity, value: {rapidity}}}]\n"
        )
    };
    let variables = ["central", "forward", "forward"].map(variable).concat();
    let result = of_text(
        &format!("independent_variables: []\ndependent_variables:\n{variables}"),
        &[],
    );
    let names = [0, 1, 2].map(|place| &result["outputs"][place]["name"]);
    assert_eq!(names, ["y (central)", "y (forward) #2", "y (forward) #3"]);
}
