//! The results for people: text, Markdown and LaTeX.

use super::view;
use crate::Format;
use crate::document::{Document, Inline, Line};
use momex_number::format::concise;
use momex_propagate::{Kind, Output, Propagation};

/// More outputs than this get one line each.
const MOST_IN_DETAIL: usize = 4;

/// Text has a small plot of each density that has its curve.
pub fn document(propagation: &Propagation, format: Format) -> String {
    let (outputs, mut document) = (&propagation.outputs, Document::default());
    let most = match propagation.kind {
        Kind::Table => 1,
        _ => MOST_IN_DETAIL,
    };
    if outputs.len() <= most {
        for output in outputs {
            document.append(detail(output, propagation.coverage));
        }
    } else {
        document.table(view::summary(propagation, false));
    }
    view::correlations(propagation)
        .into_iter()
        .for_each(|table| document.table(table));
    if outputs.len() > most && format == Format::Text {
        document.paragraph("`--output NAME` gives one output in full; `--format json` gives everything, with the covariance.");
    }
    document.list(
        propagation
            .assumptions
            .iter()
            .map(|text| Line::message(text)),
    );
    // On a terminal they are on standard error, but a document is read without it.
    if format != Format::Text {
        let warning = |text: &String| Line::from("Warning: ") + Line::message(text);
        document.list(propagation.warnings.iter().map(warning));
    }
    document.render(format)
}

fn detail(output: &Output, coverage: f64) -> Document {
    let mut result = Line::default();
    if let Some((mean, sd, _)) = view::headline(output) {
        result = result + " = " + Inline::Measured { mean, sd };
        if let Some(concise) = concise(mean, sd) {
            result = result + ", or " + Inline::Number(concise);
        }
    }
    let mut document = Document::default();
    document.run_in_heading(2, &output.name, result);
    document.paragraph(view::verdict(output));
    document.table(view::methods(output));
    view::separate_quadrature(output)
        .into_iter()
        .for_each(|sentence| document.paragraph(sentence));
    document.table(view::intervals(output, coverage));
    plot(output)
        .into_iter()
        .for_each(|plot| document.preformatted(plot));
    document.table(view::sources(output));
    document
}

fn plot(output: &Output) -> Option<String> {
    let density = output.density.as_ref()?;
    let histogram = || output.monte_carlo.as_ref()?.histogram.as_ref();
    let curve = density.curve.as_ref().or_else(histogram)?;
    Some(crate::plot::terminal(&curve.points(), density.interval))
}
