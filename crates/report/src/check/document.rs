//! Verdicts for a document, in Markdown or LaTeX.

use super::{Checked, Detail, details, outcome, short_label};
use crate::Format;
use crate::document::{Document, Equations, Inline, Line, Table};
use momex_prove::AsFormula;
use momex_prove::check::Claim;

/// A formula wider than this is given as text, cut short: typeset, it would fill pages.
const WIDEST: usize = 4000;

/// The verdicts, laid out to suit this format.
pub fn verdicts(checked: &Checked, format: Format) -> Document {
    let mut table = Table::new(["Result", "Verdict", "Claim", "Place"]);
    let mut sections = Document::default();
    for claim in &checked.claims {
        let (label, place) = (short_label(claim), format!("{}:{}", claim.file, claim.line));
        let (outcome, verdict) = (outcome(claim), claim.verdict.as_str());
        let (equations, items) = parts(claim);
        // In LaTeX, a table of formulas would not break across lines.
        if format == Format::Latex {
            let label = match claim.label.contains(&claim.statement) {
                true => Inline::Code(label),
                false => Inline::Words(label),
            };
            let rest = Line::from(format!(" ({place}): ")) + label;
            sections.run_in_heading(3, format!("{outcome}, {verdict}"), rest);
        } else {
            table.row([outcome, verdict, &label, &place]);
            if !equations.is_empty() || !items.is_empty() {
                sections.heading(3, format!("{place}: {label}"));
            }
        }
        sections.equations(equations);
        sections.list(items);
    }
    let mut document = Document::default();
    document.table(table);
    document.append(sections);
    document.paragraph(checked.summary() + ".");
    document
}

/// A claim's formulas, typeset, and its other details.
fn parts(claim: &Claim) -> (Equations, Vec<Line>) {
    let (mut equations, mut items) = (Equations::default(), Vec::new());
    for (heading, detail) in details(claim) {
        let item = Line::from(format!("{heading}: "));
        match detail {
            Detail::Formula(exact) if exact.formula().width() <= WIDEST => {
                equations.push(&format!(r"\text{{{heading}}}"), exact, None);
            }
            Detail::Words(_) => items.push(item + Line::message(&detail.line())),
            _ => items.push(item + Inline::Code(detail.line())),
        }
    }
    (equations, items)
}
