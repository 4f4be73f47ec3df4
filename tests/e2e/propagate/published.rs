//! Made-up tables with the habits of published ones. Expected values are worked by hand.

use super::tables::table;
use super::*;

/// Two bins with the same errors, from each one's size and label.
fn two_bins(errors: &[(f64, &str)]) -> String {
    let error = |(size, label): &(f64, &str)| format!("{{symerror: {size}, label: '{label}'}}");
    let errors = errors.iter().map(error).collect::<Vec<_>>().join(", ");
    table(&[("40", &errors), ("70", &errors)])
}

#[track_caller]
fn has_sd(text: &str, options: &[&str], sd: f64) -> Value {
    let result = of_text(text, options);
    close(&result["outputs"][0]["second_order"]["sd"], sd, 1e-14);
    result
}

#[test]
fn a_total_is_not_added_to_its_parts() {
    for total in ["total", "Total uncertainty", r"$\delta_{tot}$", "stat+syst"] {
        let text = two_bins(&[(1.2, "stat"), (0.5, "syst"), (1.3, total)]);
        warns(&has_sd(&text, &[], 1.3), "left out as a total");
    }
    // √2 to the digits that are written.
    has_sd(
        &two_bins(&[(1.4, "Total"), (1.0, "a"), (1.0, "b")]),
        &[],
        2f64.sqrt(),
    );
    let nested = [
        (12.0, "stat"),
        (3.0, "jets"),
        (4.0, "muons"),
        (5.0, "Total syst."),
        (13.0, "Total"),
    ];
    has_sd(&two_bins(&nested), &[], 13.0);
}

#[test]
fn a_total_that_is_no_sum_counts() {
    is_quiet(&has_sd(&two_bins(&[(1.3, "total")]), &[], 1.3));
    is_quiet(&has_sd(
        &two_bins(&[(1.2, "stat"), (0.5, "total syst")]),
        &[],
        1.3,
    ));
    let text = two_bins(&[(3.0, "stat"), (4.0, "syst"), (12.0, "total")]);
    warns(&has_sd(&text, &[], 13.0), "`--ignore`");
    has_sd(&text, &["--ignore", "^tot"], 5.0);
}

#[test]
fn any_kind_of_source_can_be_ignored() {
    has_sd("source,up\nnominal,1\na,3\nb,4", &["--ignore", "a"], 4.0);
    let model = "A ~ normal(mean=2, sd=3); B ~ normal(mean=1, sd=4); Y = A*B";
    has_sd(model, &["--ignore", "A", "--trials", "0"], 8.0);
    warns(
        &has_sd(&two_bins(&[(3.0, "a")]), &["--ignore", "b"], 3.0),
        "no effect",
    );
}

#[test]
fn one_sign_does_not_vouch_for_the_rest() {
    let error = |plus, minus| format!("{{asymerror: {{plus: {plus}, minus: {minus}}}}}");
    let text = table(&[
        ("9", &error(3, 3)),
        ("9", &error(2, 1)),
        ("9", &error(1, -1)),
    ]);
    run(&["-"], &text).refused("--down");
    has_sd(&text, &["--down", "magnitude"], 3.0);
    run(&["-"], "source,up,down\nnominal,1\na,3,3\nb,2,1\nc,1,-1").refused("--down");
    of_text("source,up,down\nnominal,1\na,3,-3\nb,2,1\nc,1,-1", &[]);
}

#[test]
fn statistical_errors_are_independent_and_calibrations_shared() {
    for (labels, correlation, is_doubtful) in [
        (
            &[
                "Data stat.",
                r"$\sigma_{stat}$",
                "(Stat.)",
                "Type A",
                "MC stat",
            ][..],
            0.0,
            false,
        ),
        (
            &[
                "JES Statistical1",
                "BTAG_STATISTIC_16",
                "syst_JES_Zjet_Stat6",
            ],
            1.0,
            false,
        ),
        (&["unfolding stat", "background statistics"], 1.0, true),
    ] {
        for label in labels {
            let result = of_text(&two_bins(&[(1.0, label)]), &[]);
            assert_eq!(result["correlation"][0][1], correlation, "{label}");
            assert_eq!(
                result["warnings"].to_string().contains(label),
                is_doubtful,
                "{label}"
            );
        }
    }
}

#[test]
fn every_shared_label_is_listed() {
    let labels: Vec<String> = (0..40).map(|i| format!("nuisance {i}")).collect();
    let errors: Vec<(f64, &str)> = labels.iter().map(|label| (1.0, &**label)).collect();
    let result = of_text(&two_bins(&errors), &[]);
    labels
        .iter()
        .for_each(|label| assumes(&result, &format!("`{label}`")));
}

#[test]
fn the_csv_download_is_a_table() {
    let download = "\
#: table_doi: 10.0000/made.up/t1
#: name: Table 1
#: description: A spectrum,
over two lines
#: data_file: Table1.yaml
#: SQRT(S) [GEV],,,900
M [GEV],M [GEV] LOW,M [GEV] HIGH,SIG [NB],stat +,stat -,\"sys,scale +\",\"sys,scale -\"
15,10,20,80,2,-2,5,-3
25,20,30,50,1,-1,2%,-2%

#: name: Table 2
#: description: A ratio
#: data_file: Table2.yaml
ETA,RATIO,error +,error -
0.5,1.5,0.25,-0.25
";
    let result = of_text(download, &[]);
    assert_eq!(result["kind"], "table");
    let outputs = result["outputs"].as_array().unwrap();
    assert_eq!((outputs.len(), &outputs[0]["unit"]), (3, &"NB".into()));
    for (output, expected) in
        outputs
            .iter()
            .zip([[81.0, 22f64.sqrt()], [50.0, 2f64.sqrt()], [1.5, 0.25]])
    {
        moments(&output["second_order"], &expected, 1e-15);
    }
    close(&result["covariance"][0][1], 4.0, 1e-15);
    close(&result["covariance"][0][2], 0.0, 0.0);
}

#[test]
fn a_breakdown_is_a_budget() {
    let breakdown = "\
independent_variables:
- header: {name: Source}
  values: [{value: Statistics}, {value: Jets}, {value: Leptons}, {value: Total systematic}, {value: Total}]
dependent_variables:
- header: {name: Uncertainty, units: '%'}
  values:
  - {value: '-', errors: [{symerror: 12}]}
  - {value: '-', errors: [{symerror: 3}]}
  - {value: '-', errors: [{asymerror: {plus: -4, minus: 4}}]}
  - {value: '-', errors: [{symerror: 5}]}
  - {value: '-', errors: [{symerror: 13}]}
";
    let result = has_sd(breakdown, &["--nominal", "200"], 26.0);
    assert_eq!(
        result["outputs"][0]["contributions"][0]["source"],
        "Statistics"
    );
    run(&["-"], breakdown).refused("--nominal");
}

#[test]
fn a_bare_dash_is_a_missing_error() {
    let text = table(&[("1", "{symerror: 3}, {symerror: -, label: sys}")]);
    warns(&has_sd(&text, &[], 3.0), "missing");
}

#[test]
fn the_keys_of_a_submission_may_stand_beside_the_data() {
    let keys = "name: T\ndescription: made up\nlocation: page 1\ntable_doi: 10.0000/made.up/t1\n\
                related_to_table_dois: [10.0000/made.up/t2]\nkeywords: []\nadditional_resources: []\n\
                data_license: {name: CC0}\n";
    is_quiet(&has_sd(
        &format!("{keys}{}", two_bins(&[(2.0, "stat")])),
        &[],
        2.0,
    ));
}

#[test]
fn a_table_without_errors_says_so_once() {
    let run = run(&["-"], &table(&[("1", ""), ("2", ""), ("3", "")])).exits(0);
    assert_eq!(run.stderr.lines().count(), 1, "{}", run.stderr);
    assert!(run.stderr.contains("no errors") && !run.stdout.contains('±'));
}

#[test]
fn only_a_source_that_matters_is_called_non_monotonic() {
    let with = |size| {
        table(&[(
            "1",
            &format!("{{symerror: 1}}, {{asymerror: {{plus: -{size}, minus: -{size}}}}}"),
        )])
    };
    // The shares are 2 size²/(1 + 2 size²): 0.3% and 0.7%.
    is_quiet(&of_text(&with(0.04), &[]));
    warns(&of_text(&with(0.06), &[]), "non-monotonic");
}

#[test]
fn bins_that_are_text_are_written_as_text() {
    let text = two_bins(&[(1.0, "stat")]).replace(
        "[]",
        "[{header: {name: run}, values: [{value: '2.50'}, {value: 2.5}]}]",
    );
    let written = run(&["-", "--format", "hepdata"], &text).exits(0).stdout;
    assert!(
        written.contains("{value: \"2.50\"}") && written.contains("{value: 2.5}"),
        "{written}"
    );
}
