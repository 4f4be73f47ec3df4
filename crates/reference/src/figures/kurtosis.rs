//! The printed kurtosis formula against the derived kurtosis, as two triangles lean further over.

use super::curves::Charts;
use crate::error::GenerationError;
use momex_derive::expansion::MOMENT_LETTERS;
use momex_number::format::fixed;
use momex_paper::PAPER;
use momex_prove::derivation::derive;
use momex_report::plot::{Chart, Mark};
use momex_syntax::Source;
use rayon::prelude::*;

const CLAIM: &str = "\"App. B, kurtosis: as printed\" kurtosis(Y) ==";
/// The triangles lean by this many steps to each side; half of them make the paper's own.
const STEPS: i32 = 16;

/// The right side of the claim that holds the formula, so that it is typed only once.
fn printed_formula() -> Option<&'static str> {
    let rest = PAPER.iter().find_map(|(_, text)| text.split_once(CLAIM))?.1;
    Some(rest.split_once("\ncheck")?.0)
}

/// The inputs' skewness, and the output's true and printed kurtosis.
fn point(formula: &str, lean: i32) -> Result<[f64; 3], GenerationError> {
    let moments: String = MOMENT_LETTERS
        .iter()
        .zip(3..)
        .map(|(name, order)| format!("{name}[i] = standardised(T[i], {order})\n"))
        .collect();
    let text = format!(
        "index i, l, m in 1..2
         T[i] ~ triangular(lower=-{STEPS}, mode={lean}, upper={STEPS})
         X[i] = (T[i] - mean(T[i]))/sd(T[i]); D[i] = 1; d[i] = 1/5
         Y = sum(i: D[i]*X[i] + d[i]*X[i]^2)
         {moments}show S[1]; show kurtosis(Y); show {formula}"
    );
    let shown = derive(&Source::new("<figure>", text), false)?;
    let values: Vec<f64> = shown
        .iter()
        .filter_map(|show| show.value.as_ref()?.value())
        .collect();
    values
        .try_into()
        .map_err(|_| GenerationError::Missing("derived kurtosis"))
}

pub(super) fn charts() -> Charts {
    let formula = printed_formula().ok_or(GenerationError::Missing("printed kurtosis formula"))?;
    let points = (-STEPS..=STEPS)
        .into_par_iter()
        .map(|lean| point(formula, lean))
        .collect::<Result<Vec<_>, _>>()?;
    let series = |column: usize| {
        points
            .iter()
            .map(|point| (point[0], point[column]))
            .collect()
    };
    let [skewness, exact, printed] = points[(STEPS + STEPS / 2) as usize];
    let label = format!(
        "the paper's triangle: printed {}, true {}",
        fixed(printed, 2),
        fixed(exact, 2)
    );
    Ok(vec![
        Chart::new(
            "Kurtosis of Y = Σ (X + X²/5)",
            ("skewness of each of two inputs", [-0.6, 0.6]),
            ("kurtosis of Y", [2.3, 3.5]),
        )
        .with("true", Mark::Line, 0, series(1))
        .with("as printed in Appendix B", Mark::Dashed, 1, series(2))
        .with(
            label,
            Mark::Dots,
            2,
            vec![(skewness, exact), (skewness, printed)],
        ),
    ])
}
