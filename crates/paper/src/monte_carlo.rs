//! The paper's Monte Carlo results (Table 3), and its approximate density (Appendix C).

use crate::error::AuditError;
use momex_algebra::ratio;
use momex_numeric::density::{Density, FourCumulants, Sum};
use momex_numeric::monte_carlo::{Options, Tape, run};
use momex_numeric::{Distribution, Model};

/// Our trials for each interpretation, and the paper's.
pub const TRIALS: u64 = 4_000_000;
pub const PRINTED_TRIALS: u64 = 1_000_000;
/// How many standard errors of their difference may lie between the two runs.
pub const ALLOWED_ERRORS: f64 = 3.0;

const QUANTITIES: [&str; 4] = ["mean", "sd", "skewness", "kurtosis"];

/// One reading of the paper's example, as it prints it.
#[derive(Clone, Copy, Debug)]
pub struct Interpretation {
    pub number: u32,
    /// Table 1's α and β for X₁, X₂ and X₃.
    coefficients: [[f64; 2]; 3],
    /// Table 3's two columns.
    monte_carlo: [&'static str; 4],
    formulas: [f64; 4],
}

pub const INTERPRETATIONS: [Interpretation; 2] = [
    Interpretation {
        number: 1,
        coefficients: [[0.25, -0.167], [0.30, -0.147], [0.225, -0.078]],
        monte_carlo: ["0.9344", "0.2046", "-0.370", "2.857"],
        formulas: [0.9345, 0.2046, -0.372, 2.859],
    },
    Interpretation {
        number: 2,
        coefficients: [[0.25, -0.167], [0.123, -0.0245], [0.130, -0.026]],
        monte_carlo: ["0.9722", "0.1297", "-0.318", "3.076"],
        formulas: [0.9720, 0.1295, -0.321, 3.082],
    },
];

/// A number of Table 3's Monte Carlo column beside our own.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Simulated {
    pub interpretation: u32,
    pub quantity: &'static str,
    pub printed: &'static str,
    pub ours: f64,
    pub standard_error: f64,
    /// The distance beyond the printed number's rounding, in standard errors of the difference.
    pub distance: f64,
    pub passed: bool,
}

/// How far Appendix C's density lies from the true one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Approximation {
    pub interpretation: u32,
    pub kurtosis_limited: bool,
    /// The largest difference of the densities, as a part of the true one's peak.
    pub density_gap: f64,
    /// The largest difference of the distribution functions.
    pub probability_gap: f64,
    pub negative_mass: f64,
    /// The integral within 5σ of the mean, less 1.
    pub normalisation_error: f64,
    /// Whether no probability is off by 1%, which bears out the paper's judgement by eye.
    pub passed: bool,
}

impl Interpretation {
    /// Each input with its α and β.
    fn terms(&self) -> Result<[(Distribution, [f64; 2]); 4], AuditError> {
        let normal = Distribution::standard_normal();
        let within_one = |name| {
            Distribution::new(
                name,
                &[("centre", ratio(0, 1)), ("half_width", ratio(1, 1))],
                &[],
            )
        };
        let [first, second, third] = self.coefficients;
        Ok([
            (normal.affine(1.0, 0.05), [1.0, 0.0]),
            (normal.affine(0.0, 0.3), first),
            (within_one("triangular")?, second),
            (within_one("uniform")?, third),
        ])
    }

    pub fn true_density(&self) -> Result<Density, AuditError> {
        let mut sum = Sum::new(0.0);
        self.terms()?
            .iter()
            .for_each(|(input, coefficients)| sum.add(input, coefficients));
        Ok(sum.density(0.95)?)
    }

    /// From the moments that Table 3 gives for the formulas, as in the paper's Fig. 6.
    pub fn approximate_density(&self) -> FourCumulants {
        let [mean, sd, skewness, kurtosis] = self.formulas;
        FourCumulants::new(mean, sd, skewness, kurtosis)
    }

    fn simulate(&self) -> Result<Vec<Simulated>, AuditError> {
        let mut model = Model::default();
        let terms = self.terms()?.map(|(input, [alpha, beta])| {
            let x = model.input(input);
            model.quadratic(x, alpha, beta)
        });
        let total = model.sum(&terms);
        model.output(total);
        let tape = Tape::new(&model)?;
        let options = Options {
            trials: TRIALS,
            seed: self.number.into(),
            ..Options::default()
        };
        let found = run(&tape, &options, &|_| {})
            .remove(0)
            .summary
            .ok_or(AuditError::Missing("defined trial"))?;
        let errors = found.standard_error;
        let ours = [
            (Some(found.mean), errors.mean),
            (Some(found.sd), errors.sd),
            (found.skewness, errors.skewness),
            (found.kurtosis, errors.kurtosis),
        ];
        let row = |((quantity, printed), (ours, standard_error)): (
            (&'static str, &'static str),
            (Option<f64>, f64),
        )| {
            let (ours, value) = ours
                .zip(printed.parse::<f64>().ok())
                .ok_or(AuditError::Missing(quantity))?;
            let decimals = printed.split('.').nth(1).map_or(0, str::len);
            let beyond = ((ours - value).abs() - 0.5 * 0.1f64.powi(decimals as i32)).max(0.0);
            let distance =
                beyond / (standard_error * (1.0 + TRIALS as f64 / PRINTED_TRIALS as f64).sqrt());
            Ok(Simulated {
                interpretation: self.number,
                quantity,
                printed,
                ours,
                standard_error,
                distance,
                passed: distance <= ALLOWED_ERRORS,
            })
        };
        QUANTITIES
            .into_iter()
            .zip(self.monte_carlo)
            .zip(ours)
            .map(row)
            .collect()
    }

    fn approximation(&self) -> Result<Approximation, AuditError> {
        let (exact, approximate) = (self.true_density()?, self.approximate_density());
        let [mean, sd, ..] = self.formulas;
        let largest = |of: &dyn Fn(f64) -> f64| {
            (-300..=300)
                .map(|step| of(mean + sd * f64::from(step) / 50.0).abs())
                .fold(0.0, f64::max)
        };
        let probability_gap = largest(&|y| approximate.cdf(y) - exact.cdf(y));
        Ok(Approximation {
            interpretation: self.number,
            kurtosis_limited: approximate.kurtosis_limited,
            density_gap: largest(&|y| approximate.density(y) - exact.at(y))
                / largest(&|y| exact.at(y)),
            probability_gap,
            negative_mass: approximate.negative_mass(),
            normalisation_error: approximate.normalisation_error(),
            passed: probability_gap < 0.01,
        })
    }
}

/// Table 3's Monte Carlo column, from Table 1's α and β. The bits are the same on any machine.
pub fn simulate_table_3() -> Result<Vec<Simulated>, AuditError> {
    Ok(INTERPRETATIONS
        .iter()
        .map(Interpretation::simulate)
        .collect::<Result<Vec<_>, _>>()?
        .concat())
}

pub fn compare_appendix_c() -> Result<Vec<Approximation>, AuditError> {
    INTERPRETATIONS
        .iter()
        .map(Interpretation::approximation)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// SymPy's moments from Table 1's α and β.
    #[test]
    fn our_runs_find_the_exact_moments_and_confirm_the_printed_ones() {
        let exact = [
            0.93447,
            0.204531053388,
            -0.371187921370,
            2.85990716424,
            0.97222,
            0.129672923457,
            -0.318882711379,
            3.08254501968,
        ];
        let rows = simulate_table_3().unwrap();
        assert_eq!(rows.len(), exact.len());
        for (row, exact) in rows.iter().zip(exact) {
            assert!(
                row.passed && (row.ours - exact).abs() < 4.0 * row.standard_error,
                "{row:?}"
            );
        }
    }

    #[test]
    fn a_misprint_would_be_caught() {
        let misprinted = Interpretation {
            monte_carlo: ["0.9364", "0.2066", "-0.390", "2.897"],
            ..INTERPRETATIONS[0]
        };
        assert!(misprinted.simulate().unwrap().iter().all(|row| !row.passed));
        let mirrored = Interpretation {
            formulas: [0.9345, 0.2046, 0.372, 2.859],
            ..INTERPRETATIONS[0]
        };
        assert!(!mirrored.approximation().unwrap().passed);
    }

    #[test]
    fn appendix_c_is_close_but_not_exact() {
        let found = compare_appendix_c().unwrap();

        assert!(
            found
                .iter()
                .all(|row| row.passed && row.density_gap > 1e-3 && row.negative_mass > 1e-5),
            "{found:#?}"
        );
        assert_eq!(
            [found[0].kurtosis_limited, found[1].kurtosis_limited],
            [false, true]
        );
    }
}
