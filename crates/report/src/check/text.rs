//! Verdicts for a terminal.

use super::{Checked, details, outcome, short_label};
use crate::escape::{line_start, terminal};

pub(super) fn plain(checked: &Checked) -> String {
    text(checked, false)
}

pub fn coloured(checked: &Checked) -> String {
    text(checked, true)
}

pub(crate) fn mark(outcome: &str, passed: bool, colour: bool) -> String {
    match colour {
        true => format!("\x1b[1;{}m{outcome:5}\x1b[0m", if passed { 32 } else { 31 }),
        false => format!("{outcome:5}"),
    }
}

fn text(checked: &Checked, colour: bool) -> String {
    let mut out = String::new();
    for claims in checked.claims.chunk_by(|a, b| a.file == b.file) {
        out += &format!("{}\n", line_start(&claims[0].file));
        let digits = claims
            .iter()
            .map(|claim| claim.line)
            .max()
            .unwrap_or(0)
            .to_string()
            .len();
        for claim in claims {
            let mark = mark(outcome(claim), claim.passed, colour);
            let (line, verdict, label) = (claim.line, claim.verdict.as_str(), short_label(claim));
            out += &format!(
                "  {line:digits$}  {mark} {verdict:9}  {}\n",
                terminal(&label)
            );
            for (heading, detail) in details(claim) {
                out += &format!(
                    "  {:digits$}        {heading}: {}\n",
                    "",
                    terminal(&detail.line())
                );
            }
        }
        out.push('\n');
    }
    out + &checked.summary() + "\n"
}
