//! The verification report: each check with its method and its error.

use super::{finding, tallies};
use crate::Format;
use crate::display::significant;
use crate::errata::CITATION;
use crate::grid::Grid;
use crate::prose::Prose;
use momex_paper::Verification;
use momex_paper::monte_carlo::{ALLOWED_ERRORS, PRINTED_TRIALS, TRIALS};
use momex_paper::quadrature::{Comparison, TOLERANCE};
use momex_prove::check::Claim;

/// Smaller errors are rounding, which differs between machines, and the report must not.
const ROUNDING: f64 = 1e-13;

pub(super) fn document(verification: &Verification, format: Format) -> String {
    let mut prose = Prose::new(format);
    prose.heading(1, "Verification");
    let mut summary = Grid::new(["Check", "Passed", "Made"]).right_from(1);
    for (name, passed, all) in tallies(verification) {
        summary.row([name.to_owned(), passed.to_string(), all.to_string()]);
    }
    prose.table(&summary);

    prose.heading(2, "The paper");
    prose.paragraph(&format!("{CITATION}."));
    prose.paragraph(
        "A result that is wrong, or a number that is off, is followed by its correction.",
    );
    for claims in verification.paper.chunk_by(|a, b| a.file == b.file) {
        prose.heading(3, &claims[0].file);
        claims_table(&mut prose, claims, format);
    }
    prose.heading(3, "Table 3's Monte Carlo column");
    prose.paragraph(&format!(
        "Ours is from {TRIALS} trials, and the paper's from {PRINTED_TRIALS}. The distance is beyond the printed rounding, in standard errors of the difference; up to {ALLOWED_ERRORS} passes."
    ));
    prose.table(&simulation_table(verification));
    prose.heading(3, "Appendix C's density");
    prose.paragraph("The density's gap is its largest difference from the true one, as a part of the peak. The probability's is that of the distribution function; below 1% passes. The area is taken within 5σ of the mean.");
    prose.table(&appendix_c_table(verification));

    prose.heading(2, "The expansions, against multiplying out");
    prose.paragraph("Each formula is derived from the rule for cumulants of products, and then proved by expanding the powers of a quadratic in four inputs, which does not use that rule.");
    claims_table(&mut prose, &verification.expansions, format);

    prose.heading(2, "Quadrature");
    prose.paragraph(&format!(
        "An error is relative to the derived value, or to σⁿ if that is larger; up to {TOLERANCE:e} passes. It is given as a bound, because its digits depend on the machine. The JSON output of verify has the digits."
    ));
    for rows in verification.quadrature.chunk_by(|a, b| a.case == b.case) {
        prose.heading(3, &rows[0].case);
        prose.table(&quadrature_table(&Vec::from_iter(rows)));
    }
    prose.finish()
}

fn claims_table(prose: &mut Prose, claims: &[Claim], format: Format) {
    let mut grid = Grid::new(["Claim", "Finding", "Verdict", "Method"]);
    for claim in claims {
        let cells = [
            &claim.label,
            finding(claim),
            claim.verdict.as_str(),
            &claim.method,
        ];
        match format {
            // A table would not break across LaTeX's lines and pages.
            Format::Latex => prose.markup(&format!(
                "\\noindent {}",
                prose.words(&format!(
                    "{}: {} ({}; {}).",
                    cells[0], cells[1], cells[2], cells[3]
                ))
            )),
            _ => grid.row(cells),
        }
    }
    if format != Format::Latex {
        prose.table(&grid);
    }
}

/// The comparisons of one case: a row for each quantity, and a column for each rule.
pub(crate) fn quadrature_table(rows: &[&Comparison]) -> Grid {
    let quantities = || rows.chunk_by(|a, b| a.quantity == b.quantity);
    let rules = quantities()
        .next()
        .into_iter()
        .flatten()
        .map(|row| format!("Error, {}", row.method));
    let mut grid = Grid::new(
        ["Quantity", "Derived"]
            .map(str::to_owned)
            .into_iter()
            .chain(rules),
    )
    .right_from(1);
    for by_rule in quantities() {
        let errors = by_rule.iter().map(|row| {
            format!(
                "{}{}",
                if row.passed { "" } else { "FAILED " },
                error_bound(row.error)
            )
        });
        grid.row(
            [
                by_rule[0].quantity.clone(),
                significant(by_rule[0].derived, 10),
            ]
            .into_iter()
            .chain(errors),
        );
    }
    grid
}

pub(crate) fn error_bound(error: f64) -> String {
    format!("≤ 1e{}", error.max(ROUNDING).log10().ceil())
}

fn outcome(passed: bool) -> String {
    if passed { "holds" } else { "FAILED" }.to_owned()
}

pub(super) fn simulation_table(verification: &Verification) -> Grid {
    let mut grid = Grid::new([
        "Interpretation",
        "Quantity",
        "Printed",
        "Ours",
        "Distance",
        "Finding",
    ])
    .right_from(2);
    for row in &verification.simulated {
        let ours = format!("{:.5} ± {:.5}", row.ours, row.standard_error);
        grid.row([
            row.interpretation.to_string(),
            row.quantity.to_owned(),
            row.printed.to_owned(),
            ours,
            format!("{:.1}", row.distance),
            outcome(row.passed),
        ]);
    }
    grid
}

pub(crate) fn appendix_c_table(verification: &Verification) -> Grid {
    let mut grid = Grid::new([
        "Interpretation",
        "Density gap",
        "Probability gap",
        "Negative mass",
        "Area − 1",
        "Finding",
    ])
    .right_from(1);
    for row in &verification.approximations {
        let limited = if row.kurtosis_limited {
            " (K set to 3)"
        } else {
            ""
        };
        grid.row([
            format!("{}{limited}", row.interpretation),
            format!("{:.1}%", 100.0 * row.density_gap),
            format!("{:.2}%", 100.0 * row.probability_gap),
            format!("{:.1e}", row.negative_mass),
            format!("{:.1e}", row.normalisation_error),
            outcome(row.passed),
        ]);
    }
    grid
}
