//! Verdicts for a document, in Markdown or LaTeX.

use super::{Checked, Detail, details, outcome, short_label};
use crate::display::Equations;
use crate::grid::Grid;
use crate::{Format, escape};
use momex_prove::AsFormula;
use momex_prove::check::Claim;

/// A formula wider than this is given as text, cut short: typeset, it would fill pages.
const WIDEST: usize = 4000;

/// A claim's formulas, typeset, and its other details.
fn parts(claim: &Claim, format: Format) -> (String, Vec<(&'static str, Detail<'_>)>) {
    let (mut equations, mut rest) = (Equations::default(), details(claim));
    rest.retain(|(heading, detail)| match detail {
        Detail::Formula(exact) if exact.formula().width() <= WIDEST => {
            equations.push(&format!(r"\text{{{heading}}}"), exact, None);
            false
        }
        _ => true,
    });
    (equations.render(format), rest)
}

pub(super) fn markdown(checked: &Checked) -> String {
    let mut table = Grid::new(["Result", "Verdict", "Claim", "Place"]);
    let mut sections = String::new();
    for claim in &checked.claims {
        let (label, place) = (short_label(claim), format!("{}:{}", claim.file, claim.line));
        table.row([outcome(claim), claim.verdict.as_str(), &label, &place]);
        let (equations, rest) = parts(claim, Format::Markdown);
        if equations.is_empty() && rest.is_empty() {
            continue;
        }
        sections += &format!(
            "### {}\n\n{equations}",
            escape::markdown(&format!("{place}: {label}"))
        );
        for (heading, detail) in &rest {
            let line = match detail {
                Detail::Words(_) => escape::message(&detail.line(), Format::Markdown),
                _ => escape::markdown_code(&detail.line()),
            };
            sections += &format!("- {heading}: {line}\n");
        }
        sections += if rest.is_empty() { "" } else { "\n" };
    }
    format!(
        "{}\n{sections}{}.\n",
        table.render(Format::Markdown),
        checked.summary()
    )
}

/// Paragraphs rather than a table, which would not break across lines and pages.
pub(super) fn latex(checked: &Checked) -> String {
    let code = |text: &str| {
        format!(
            r"\texttt{{{}}}",
            escape::latex(text).replace("{*}", r"{*}\allowbreak{}")
        )
    };
    let mut out = "% Needs \\usepackage{amsmath}.\n\\begingroup\\raggedright\n".to_owned();
    for claim in &checked.claims {
        let label = short_label(claim);
        let label = if claim.label.contains(&claim.statement) {
            code(&label)
        } else {
            escape::latex(&label)
        };
        let (verdict, file) = (claim.verdict.as_str(), escape::latex(&claim.file));
        out += &format!(
            "\n\\medskip\\textbf{{{}, {verdict}}} ({file}:{}): {label}\n",
            outcome(claim),
            claim.line
        );
        let (equations, rest) = parts(claim, Format::Latex);
        out += &equations;
        for (heading, detail) in rest {
            let line = match detail {
                Detail::Words(_) => escape::message(&detail.line(), Format::Latex),
                _ => code(&detail.line()),
            };
            out += &format!("\\par\\emph{{{heading}:}} {line}\n");
        }
    }
    format!("{out}\n\\medskip {}.\\par\n\\endgroup\n", checked.summary())
}
