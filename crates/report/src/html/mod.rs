//! A propagation as one HTML page, which needs no script and fetches nothing.

mod density;
mod tables;

use crate::escape::{with_code, xml};
use crate::plot;
use crate::propagate::rounding::plus_minus;
use crate::propagate::view;
use momex_propagate::{Output, Propagation};

/// More outputs than this are folded away, each under its result.
const MOST_UNFOLDED: usize = 4;
/// Warnings go above a summary of more outputs than this, or they would not be seen.
const SCREENFUL: usize = 20;
/// Outputs past this many appear only in the summary.
const MOST_IN_DETAIL: usize = 200;

/// The page for the file of this name.
pub fn page(propagation: &Propagation, name: &str) -> String {
    let outputs = &propagation.outputs;
    let mut body = format!("<h1>Uncertainty of {}</h1>\n", xml(name));
    let remarks = list("warnings", "Warnings", &propagation.warnings)
        + &list("assumptions", "Assumptions", &propagation.assumptions);
    if outputs.len() == 1 {
        body += &format!(
            "<h2>{}</h2>\n{}{remarks}",
            result(&outputs[0]),
            verdict(&outputs[0])
        );
    } else if outputs.len() <= SCREENFUL {
        body += &(tables::numbered(view::summary(propagation)) + &remarks);
    } else {
        body += &(remarks + &tables::numbered(view::summary(propagation)));
    }
    if outputs.len() > MOST_UNFOLDED {
        body += &correlations(propagation);
        body += "<h2>Each output</h2>\n";
    }
    for (number, output) in (1..).zip(outputs).take(MOST_IN_DETAIL) {
        let (result, verdict, detail) = (
            result(output),
            verdict(output),
            detail(output, propagation.coverage),
        );
        body += &match outputs.len() {
            1 => detail,
            2..=MOST_UNFOLDED => {
                format!("<section>\n<h2>{result}</h2>\n{verdict}{detail}</section>\n")
            }
            _ => format!(
                "<details>\n<summary>{number}. {result}</summary>\n{verdict}{detail}</details>\n"
            ),
        };
    }
    if outputs.len() > MOST_IN_DETAIL {
        body += &format!(
            "<p>Only the first {MOST_IN_DETAIL} outputs are given in full. <code>--output NAME</code> gives any other.</p>\n"
        );
    }
    if (2..=MOST_UNFOLDED).contains(&outputs.len()) {
        body += &correlations(propagation);
    }
    format!(
        "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n\
         <link rel=\"icon\" href=\"data:,\">\n<title>Uncertainty of {}</title>\n<style>\n{}{}</style>\n</head>\n\
         <body>\n<main>\n{body}</main>\n</body>\n</html>\n",
        xml(name),
        include_str!("style.css"),
        plot::STYLE,
    )
}

fn correlations(propagation: &Propagation) -> String {
    let map = plot::correlation_map(propagation.outputs.len(), |a, b| {
        propagation.covariance.correlation(a, b)
    });
    format!(
        "<section>\n<h2>Correlations</h2>\n<p>To second order, with the outputs numbered as in the first table.</p>\n{map}</section>\n"
    )
}

fn result(output: &Output) -> String {
    let value = view::headline(output).map(|(mean, sd, _)| format!(" = {}", plus_minus(mean, sd)));
    xml(&output.name) + &value.unwrap_or_default()
}

fn paragraph(text: &str) -> String {
    format!("<p>{}</p>\n", xml(text))
}

fn verdict(output: &Output) -> String {
    paragraph(&view::verdict(output))
}

fn list(class: &str, heading: &str, items: &[String]) -> String {
    if items.is_empty() {
        return String::new();
    }
    let items: String = items
        .iter()
        .map(|item| format!("<li>{}</li>\n", with_code(item, xml, code)))
        .collect();
    format!("<aside class=\"{class}\">\n<h3>{heading}</h3>\n<ul>\n{items}</ul>\n</aside>\n")
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", xml(text))
}

fn detail(output: &Output, coverage: f64) -> String {
    let chart = density::chart(output)
        .map(|chart| plot::inline(&chart))
        .unwrap_or_default();
    let habit = view::separate_quadrature(output)
        .map(|sentence| paragraph(&sentence))
        .unwrap_or_default();
    format!(
        "<div class=\"beside\">\n{chart}<div>\n{}{habit}</div>\n</div>\n<div class=\"intervals\">\n{}</div>\n{}",
        tables::plain(view::methods(output)),
        tables::plain(view::intervals(output, coverage)),
        tables::with_bars(view::sources(output)),
    )
}
