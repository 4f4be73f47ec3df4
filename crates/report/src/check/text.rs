//! Verdicts for a terminal.

use super::{Checked, details, outcome, short_label};
use crate::escape::{line_start, terminal};

pub(super) fn plain(checked: &Checked) -> String {
    text(checked, false)
}

pub fn coloured(checked: &Checked) -> String {
    text(checked, true)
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
            let mut mark = format!("{:5}", outcome(claim));
            if colour {
                mark = format!(
                    "\x1b[1;{}m{mark}\x1b[0m",
                    if claim.passed { 32 } else { 31 }
                );
            }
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
