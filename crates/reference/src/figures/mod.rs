//! The paper's six figures from our own computation, and one of its kurtosis formula.

mod appendix_c;
mod curves;
mod inputs;
mod kurtosis;
mod transformations;

use crate::error::GenerationError;
use curves::Charts;
use momex_report::plot::{self, Figure};
use rayon::prelude::*;

type FigureEntry = (&'static str, &'static str, fn() -> Charts);

const FIGURES: [FigureEntry; 7] = [
    (
        "models.svg",
        "Four models of an input believed to lie between −1 and 1 (the paper's Fig. 1)",
        inputs::models,
    ),
    (
        "two-triangles.svg",
        "The sum of two asymmetric triangles is already close to a Gaussian (Fig. 2)",
        inputs::two_triangles,
    ),
    (
        "quadratic-transformations.svg",
        "Three standardised inputs under Y = X + X²/10 (Fig. 3)",
        transformations::each,
    ),
    (
        "sums.svg",
        "The sums of those inputs and of their transformations (Fig. 4)",
        transformations::sums,
    ),
    (
        "parabola.svg",
        "A Gaussian input at the vertex of a parabola gives a scaled χ² (Fig. 5)",
        transformations::parabola,
    ),
    (
        "appendix-c.svg",
        "Appendix C's density from four cumulants, against the true one (Fig. 6)",
        appendix_c::charts,
    ),
    (
        "kurtosis.svg",
        "Appendix B's kurtosis formula against the true kurtosis, for two standardised triangular inputs with Δ̄ = 1 and δ = 1/5",
        kurtosis::charts,
    ),
];

pub fn all() -> Result<Vec<Figure>, GenerationError> {
    let draw = |&(file, caption, charts): &FigureEntry| {
        Ok(Figure {
            file: file.to_owned(),
            caption: caption.to_owned(),
            svg: plot::figure(caption, &charts()?),
        })
    };
    FIGURES.par_iter().map(draw).collect()
}

#[cfg(test)]
mod tests {
    /// The numbers are the paper's, or SymPy's where its last digit is off.
    #[test]
    fn the_figures_show_the_known_numbers() {
        let figures = super::all().unwrap();
        let expected = [
            &[
                "σ = 0.58",
                "σ = 0.41",
                "σ = 0.42",
                "σ = 0.51",
                "kurtosis 2.4",
            ][..],
            &["median 0.22", "mean 0.33", "median 0.37", "mode 0.45"],
            &["Y = X + X²/10"],
            &["Gaussian 0.00 ± 1.73", "Gaussian 0.30 ± 1.74"],
            &["mean 0.015", "σ = 0.021"],
            &["Interpretation 2", "kurtosis limited to 3"],
            &["printed 3.27, true 2.58"],
        ];
        assert_eq!(figures.len(), expected.len());
        for (figure, texts) in figures.iter().zip(expected) {
            assert!(
                !figure.svg.contains("NaN") && !figure.svg.contains("inf"),
                "{}",
                figure.file
            );
            texts.iter().for_each(|text| {
                assert!(figure.svg.contains(text), "{} lacks {text}", figure.file)
            });
        }
    }
}
