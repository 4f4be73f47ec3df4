//! The results as one web page.

use super::{density_chart, view};
use crate::document::{Document, Inline, Line, Panel};
use crate::plot;
use momex_propagate::{Output, Propagation};

/// More outputs than this are folded away, each under its result.
const MOST_UNFOLDED: usize = 4;
/// Warnings go above a summary of more outputs than this, or they would not be seen.
const SCREENFUL: usize = 20;
/// Outputs past this many appear only in the summary.
const MOST_IN_DETAIL: usize = 200;

/// The page for the file of this name.
pub fn page(propagation: &Propagation, name: &str) -> String {
    let (outputs, title) = (&propagation.outputs, format!("Uncertainty of {name}"));
    let mut page = Document::default();
    page.heading(1, &title);
    if let [output] = &outputs[..] {
        page.heading(2, result(output));
        page.paragraph(view::verdict(output));
        page.append(remarks(propagation));
        page.append(detail(output, propagation.coverage));
        return page.web_page(&title);
    }
    if outputs.len() <= SCREENFUL {
        page.table(view::summary(propagation, true));
        page.append(remarks(propagation));
    } else {
        page.append(remarks(propagation));
        page.table(view::summary(propagation, true));
    }
    let folded = outputs.len() > MOST_UNFOLDED;
    if folded {
        page.panel(Panel::Section, correlations(propagation));
        page.heading(2, "Each output");
    }
    for (number, output) in (1..).zip(outputs).take(MOST_IN_DETAIL) {
        let mut section = Document::default();
        let panel = if folded {
            Panel::Folded(Line::from(format!("{number}. ")) + result(output))
        } else {
            section.heading(2, result(output));
            Panel::Section
        };
        section.paragraph(view::verdict(output));
        section.append(detail(output, propagation.coverage));
        page.panel(panel, section);
    }
    if outputs.len() > MOST_IN_DETAIL {
        page.paragraph(Line::message(&format!(
            "Only the first {MOST_IN_DETAIL} outputs are given in full. `--output NAME` gives any other."
        )));
    }
    if !folded {
        page.panel(Panel::Section, correlations(propagation));
    }
    page.web_page(&title)
}

fn result(output: &Output) -> Line {
    let name = Line::from(&output.name);
    match view::headline(output) {
        Some((mean, sd, _)) => name + " = " + Inline::Measured { mean, sd },
        None => name,
    }
}

fn remarks(propagation: &Propagation) -> Document {
    let mut remarks = Document::default();
    for (panel, heading, items) in [
        (Panel::Warnings, "Warnings", &propagation.warnings),
        (Panel::Notes, "Assumptions", &propagation.assumptions),
    ] {
        if !items.is_empty() {
            let mut content = Document::default();
            content.heading(3, heading);
            content.list(items.iter().map(|item| Line::message(item)));
            remarks.panel(panel, content);
        }
    }
    remarks
}

fn correlations(propagation: &Propagation) -> Document {
    let mut section = Document::default();
    section.heading(2, "Correlations");
    section.paragraph("To second order, with the outputs numbered as in the first table.");
    section.svg(plot::correlation_map(propagation.outputs.len(), |a, b| {
        propagation.covariance.correlation(a, b)
    }));
    section
}

fn detail(output: &Output, coverage: f64) -> Document {
    let [mut detail, mut row, mut numbers] = std::array::from_fn(|_| Document::default());
    numbers.table(view::methods(output));
    view::separate_quadrature(output)
        .into_iter()
        .for_each(|sentence| numbers.paragraph(sentence));
    density_chart::chart(output)
        .iter()
        .for_each(|chart| row.svg(plot::inline(chart)));
    row.panel(Panel::Column, numbers);
    detail.panel(Panel::Row, row);
    detail.table(view::intervals(output, coverage));
    detail.table(view::sources(output));
    detail
}
