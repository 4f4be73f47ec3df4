//! What is offered for quoting, and how it is laid out.

use super::tables::table;
use super::*;

/// The angle of a point that is spread evenly about the origin, but for a slight offset.
const ANGLE: &str = "X ~ normal(mean=1e-4, sd=1); Y ~ normal(mean=0, sd=1); angle = atan2(Y, X)";

#[test]
fn monte_carlo_is_quoted_where_it_contradicts_second_order() {
    // It is uniform from −π to π.
    let result = &of_text(ANGLE, &[])["outputs"][0]["result"];
    assert_eq!(result["method"], "monte_carlo");
    close(&result["sd"], std::f64::consts::PI / 3f64.sqrt(), 2e-3);
    close(&result["plus"], std::f64::consts::PI * 0.682689, 5e-3);
    for (format, headline) in [
        ("text", "angle = 0.0 ± 1.8"),
        ("markdown", "0.0 ± 1.8"),
        ("html", "0.0 ± 1.8"),
    ] {
        let document = run(&["-", "--format", format], ANGLE).exits(0).stdout;
        let first = document.lines().find(|line| line.contains('±')).unwrap();
        assert!(first.contains(headline), "{first}");
    }
}

#[test]
fn a_lopsided_result_has_its_median_and_two_sides() {
    let model = "X ~ exponential(rate=1); Y = X";
    let result = &of_text(model, NO_TRIALS)["outputs"][0]["result"];
    // The quantile at p is −log(1 − p).
    let (median, tail) = (2f64.ln(), 0.15865525393145707f64);
    assert_eq!(result["method"], "second_order");
    close(&result["median"], median, 1e-8);
    close(&result["plus"], -tail.ln() - median, 1e-8);
    close(&result["minus"], median + (1.0 - tail).ln(), 1e-8);
    assert!(
        run(&["-"], model)
            .stdout
            .contains("median 0.69 +1.15 −0.52")
    );
    assert!(
        !run(&["-"], "X ~ normal(mean=0, sd=1); Y = X")
            .stdout
            .contains("lopsided")
    );
}

#[test]
fn few_degrees_of_freedom_leave_first_order_shares_and_no_kurtosis() {
    let model =
        "A ~ student_t(dof=4, location=10, scale=0.01); B ~ normal(mean=2, sd=0.002); Y = B/A";
    assert!(of_text(model, &[])["outputs"][0]["monte_carlo"]["kurtosis"].is_null());
    // The relative variances are 2e-6 and 1e-6.
    let text = run(&["-"], model).exits(0).stdout;
    assert!(
        text.contains("share of first-order variance") && text.contains("66.7%"),
        "{text}"
    );
}

#[test]
fn correlated_inputs_get_no_simple_formulas() {
    assert!(
        !run(&["examples/impedance.mx"], "")
            .exits(0)
            .stdout
            .contains("simple formulas")
    );
}

#[test]
fn sources_that_round_to_nothing_share_a_row() {
    let text = run(
        &["-"],
        "source,up\nnominal,1\nlarge,1\na,0.001\nb,0.002\nc,0.003",
    )
    .exits(0)
    .stdout;
    assert_eq!(text.matches(" 0.0%").count(), 1, "{text}");
    assert!(text.contains("3 others"));
}

#[test]
fn long_names_fit_120_columns_and_a_row_has_a_number() {
    let errors = format!(
        "{{asymerror: {{plus: 1, minus: -3}}, label: {}}}",
        "long label ".repeat(12)
    );
    let text = table(&[("10", &errors), ("20", &errors)])
        .replace("name: y", &format!("name: {}", "long name ".repeat(15)));
    for options in [&["-"][..], &["-", "--output", "2"]] {
        let written = run(options, &text).exits(0).stdout;
        assert!(
            written.lines().all(|line| line.chars().count() <= 120),
            "{written}"
        );
    }
    assert_eq!(
        of_text(&text, &["--output", "2"])["outputs"][0]["nominal"],
        20.0
    );
    run(&["-", "--output", "3"], &text).refused("3");
}

#[test]
fn a_tables_tex_is_typeset_unless_it_could_do_harm() {
    let written = |name: &str, format| {
        let text = table(&[("1", "{symerror: 1}")])
            .replace("name: y", &format!("name: '{name}', units: pb"));
        run(&["-", "--format", format], &text).exits(0).stdout
    };
    let latex = written(r"$\sigma_{t\bar{t}}$", "latex");
    assert!(
        latex.contains(r"\sigma_{t\bar{t}}") && latex.contains("pb"),
        "{latex}"
    );
    assert!(written(r"$\sigma_{t}$", "html").contains("<msub>"));
    assert!(!written(r"$\input{secret}$", "latex").contains(r"\input"));
}

#[test]
fn a_tables_page_opens_with_its_bins() {
    let page = run(&["examples/spectrum.yaml", "--format", "html"], "")
        .exits(0)
        .stdout;
    let first_plot = page
        .split_once("<svg")
        .unwrap()
        .1
        .split_once("</svg>")
        .unwrap()
        .0;
    assert!(
        first_plot.contains("published") && first_plot.contains("shifted"),
        "{first_plot}"
    );
    assert!(page.find("<svg") < page.find("<table"));
}
