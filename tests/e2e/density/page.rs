//! What `--format html` writes. `.ci/checks/pages.py` sees it laid out.

use crate::support::{momex, momex_with_input};

#[test]
fn one_output_has_its_result_its_plot_and_its_sources() {
    let file = "examples/interpretation-1.csv";
    let page = momex(&["propagate", file, "--trials", "1e4", "--format", "html"])
        .exits(0)
        .stdout;
    for part in [
        "Y = 0.93 ± 0.20",
        ">Monte Carlo</text>",
        ">exact</text>",
        ">Gaussian</text>",
        "41.7%",
    ] {
        assert!(page.contains(part), "{part}");
    }
    assert_eq!(page.matches("<svg").count(), 1);
}

#[test]
fn several_outputs_have_a_map_and_names_stay_text() {
    let budget =
        "output,source,up,down\n<b>,nominal,1\n<b>,<script>,+2,+1\nB,nominal,1\nB,<script>,-2,-1\n";
    let page = momex_with_input(&["propagate", "-", "--format", "html"], budget)
        .exits(0)
        .stdout;
    assert!(page.contains("Correlations of the outputs") && page.contains(">−1.00</text>"));
    assert!(page.contains("non-monotonic") && page.contains("&lt;script&gt;"));
    assert!(!page.contains("<script") && !page.contains("<b>"));
}

#[test]
fn no_result_is_too_odd_to_draw() {
    for output in [
        "X - X",
        "1/X",
        "X^2",
        "1e-34 + 1e-46*X",
        "1e200*X",
        "1e-160*X*1e-160",
        "1e-297*X",
        "1e307*X",
        "1e300 + X",
        "sqrt(X - 4)",
    ] {
        let model = format!("X ~ normal(mean=0, sd=1); Y = {output}");
        let page = momex(&["propagate", "-e", &model, "--format", "html"])
            .exits(0)
            .stdout;
        assert!(page.ends_with("</html>\n"), "{output}");
        let mut drawing = page
            .lines()
            .filter(|line| line.starts_with("<path") || line.starts_with("<text"));
        assert_eq!(
            drawing.find(|line| line.contains("NaN") || line.contains("inf")),
            None,
            "{output}"
        );
    }
}
