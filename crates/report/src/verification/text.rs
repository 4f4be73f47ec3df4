//! What `verify` found, for a terminal: each finding, then a summary that fits one screen.

use super::document::{appendix_c_table, error_bound, simulation_table};
use super::wording::{check_name, finding};
use crate::Format;
use crate::errata::derived_number;
use momex_paper::quadrature::INTERPOLATED_TOLERANCE;
use momex_paper::{Slip, Tally, Verification};
use momex_prove::check::Claim;

pub(super) fn text(verification: &Verification) -> String {
    let mut out = "The paper's formulas and numbers\n".to_owned();
    out.extend(verification.paper.iter().map(claim_line));
    out += "\nThe derived expansions, against multiplying out\n";
    out.extend(verification.expansions.iter().map(claim_line));
    out += "\nQuadrature: the largest relative error of each topic\n";
    for rows in verification.quadrature.chunk_by(|a, b| a.topic == b.topic) {
        let worst = rows.iter().map(|row| row.error).fold(0.0, f64::max);
        out += &format!(
            "  {:30} {:3} checks  {}\n",
            rows[0].topic,
            rows.len(),
            error_bound(worst)
        );
        for row in rows.iter().filter(|row| !row.passed) {
            out += &format!(
                "    FAILED {} by {}: {} for {}\n",
                row.subject(),
                row.method,
                row.numeric,
                row.derived
            );
        }
    }
    let tables = [
        (
            "Table 3's Monte Carlo column",
            simulation_table(verification),
        ),
        (
            "Appendix C's density, against the true one",
            appendix_c_table(verification),
        ),
    ];
    for (title, table) in tables {
        out += &format!("\n{title}\n");
        out.extend(
            table
                .render(Format::Text)
                .lines()
                .map(|line| format!("  {line}\n")),
        );
    }
    out + "\n" + &summary(verification)
}

fn claim_line(claim: &Claim) -> String {
    let why = claim.reason.iter().filter(|_| !claim.passed);
    let why: String = why.map(|reason| format!(" ({reason})")).collect();
    format!(
        "  {:6} {:9}  {}{why}\n",
        finding(claim),
        claim.verdict.as_str(),
        claim.label
    )
}

fn summary(verification: &Verification) -> String {
    let errata = verification.errata();
    let of_kind = |slip| errata.iter().filter(move |erratum| erratum.slip == slip);
    let mut out = "Summary\n".to_owned();
    for Tally {
        check,
        passed,
        made,
    } in verification.tallies()
    {
        out += &format!("  {:56} {passed:3} of {made:3} pass\n", check_name(check));
    }
    out += &format!(
        "\nOf the paper's formulas and numbers, {} hold as printed. These formulas do not:\n",
        verification.upheld().count()
    );
    for erratum in of_kind(Slip::Formula) {
        out += &format!("  {}: {}\n", erratum.place, erratum.correction());
    }
    for erratum in of_kind(Slip::Number) {
        let (printed, derived) = (erratum.printed_number(), derived_number(erratum));
        out += &format!(
            "One number is off: {}, {}, is {derived}, not {printed}.\n",
            erratum.place,
            erratum.subject()
        );
    }
    out += &format!(
        "{} more have a slip of notation, and {} numbers are off only in their last digit.\n\n",
        of_kind(Slip::Notation).count(),
        of_kind(Slip::LastDigit).count()
    );
    out + &match verification.passed() {
        true => format!(
            "Every check passed; quadrature agrees to a relative {INTERPOLATED_TOLERANCE:e}.\n"
        ),
        false => "Some checks FAILED; they are marked above.\n".to_owned(),
    }
}
