//! What `verify` found.

mod document;
mod json;
mod text;

pub(crate) use document::{appendix_c_table, error_bound, quadrature_table};

use crate::Format;
use momex_paper::Verification;
use momex_prove::check::{Claim, Verdict};

pub fn render(verification: &Verification, format: Format) -> String {
    match format {
        Format::Text => text::text(verification),
        Format::Json => json::document(verification),
        Format::Markdown | Format::Latex => document::document(verification, format),
    }
}

/// What a claim's verdict says of the paper.
fn finding(claim: &Claim) -> &'static str {
    match claim.verdict {
        _ if !claim.passed => "FAILED",
        Verdict::Refuted => "wrong",
        Verdict::Disagrees => "off",
        _ => "holds",
    }
}

/// Each kind of check: what it is, how many passed, and how many were made.
fn tallies(verification: &Verification) -> [(&'static str, usize, usize); 6] {
    fn tally(name: &str, passed: impl Iterator<Item = bool>) -> (&str, usize, usize) {
        let passed: Vec<bool> = passed.collect();
        (
            name,
            passed.iter().filter(|&&passed| passed).count(),
            passed.len(),
        )
    }
    let quadrature = |nested| {
        let rows = verification.quadrature.iter();
        rows.filter(move |row| row.method.starts_with("nested") == nested)
            .map(|row| row.passed)
    };
    [
        tally(
            "Distributions' moments, against quadrature by two rules",
            quadrature(false),
        ),
        tally("Expansions, against nested quadrature", quadrature(true)),
        tally(
            "Expansions, against multiplying out",
            verification.expansions.iter().map(|claim| claim.passed),
        ),
        tally(
            "The paper's claims and their corrections",
            verification.paper.iter().map(|claim| claim.passed),
        ),
        tally(
            "Table 3's Monte Carlo column, against our own run",
            verification.simulated.iter().map(|row| row.passed),
        ),
        tally(
            "Appendix C's density, against the true one",
            verification.approximations.iter().map(|row| row.passed),
        ),
    ]
}
