//! The derived second-order cumulants against nested quadrature of two quadratics in skewed inputs.

use super::comparison::{Comparison, Derived, TOLERANCE, relative_error};
use crate::error::AuditError;
use momex_algebra::ratio;
use momex_derive::expansion::{Contraction, joint_cumulant};
use momex_numeric::estimate::joint_moments;
use momex_numeric::{DoubleDouble, Model};
use momex_prove::inputs::Inputs;
use momex_syntax::NodeId;
use num_rational::BigRational;
use rayon::prelude::*;

const METHOD: &str = "nested Gauss–Legendre";

/// Inputs whose cumulants are rational.
const INPUTS: [&[&str]; 3] = [
    &["triangular(mode=1/2, minus=3/2, plus=1/2)"],
    &[
        "triangular(mode=1/2, minus=3/2, plus=1/2)",
        "gamma(shape=2, scale=1/3)",
    ],
    &[
        "triangular(lower=0, mode=0, upper=2)",
        "beta(alpha=5, beta=2)",
        "trapezoidal(lower=-1, top_lower=0, top_upper=1/2, upper=3)",
    ],
];

/// In tenths, for each output: the `a` and the symmetric `b` of `Σ a Z + Σ b Z Z`, with `Z` centred.
const LINEAR: [[i64; 3]; 2] = [[10, -7, 4], [-3, 11, 6]];
const QUADRATIC: [[[i64; 3]; 3]; 2] = [
    [[2, 3, -1], [3, -5, 4], [-1, 4, 1]],
    [[-4, 1, 2], [1, 3, -6], [2, -6, 5]],
];

/// Each with the outputs whose joint cumulant it is.
const STATISTICS: [(&str, &[usize]); 9] = [
    ("mean of Y₁", &[0]),
    ("variance of Y₁", &[0, 0]),
    ("third cumulant of Y₁", &[0, 0, 0]),
    ("fourth cumulant of Y₁", &[0, 0, 0, 0]),
    ("mean of Y₂", &[1]),
    ("variance of Y₂", &[1, 1]),
    ("third cumulant of Y₂", &[1, 1, 1]),
    ("fourth cumulant of Y₂", &[1, 1, 1, 1]),
    ("covariance of Y₁ and Y₂", &[0, 1]),
];

pub(super) fn compare_all() -> Vec<Comparison> {
    let formulas: Vec<Vec<Contraction>> = STATISTICS
        .par_iter()
        .map(|(_, outputs)| joint_cumulant(outputs))
        .collect();
    let cases = [false, true]
        .into_iter()
        .flat_map(|mixed| INPUTS.map(|inputs| Case { inputs, mixed }))
        .filter(|case| !case.mixed || case.inputs.len() > 1);
    let compare = |case: Case| {
        case.compare(&formulas).unwrap_or_else(|reason| {
            vec![Comparison::impossible(
                Derived::Expansion,
                case.topic(),
                &case.name(),
                reason,
            )]
        })
    };
    Vec::from_iter(cases)
        .into_par_iter()
        .flat_map_iter(compare)
        .collect()
}

#[derive(Clone, Copy)]
struct Case {
    inputs: &'static [&'static str],
    mixed: bool,
}

impl Case {
    fn topic(self) -> &'static str {
        match self.inputs {
            [_] => "one input",
            _ if self.mixed => "mixed",
            _ => "expansion",
        }
    }

    fn name(self) -> String {
        let names: Vec<&str> = self
            .inputs
            .iter()
            .filter_map(|input| input.split('(').next())
            .collect();
        let terms = if self.mixed { " with mixed terms" } else { "" };
        format!("quadratics{terms} in {}", names.join(" × "))
    }

    /// In tenths.
    fn quadratic(self, output: usize, i: usize, j: usize) -> i64 {
        if i == j || self.mixed {
            QUADRATIC[output][i][j]
        } else {
            0
        }
    }

    fn compare(self, formulas: &[Vec<Contraction>]) -> Result<Vec<Comparison>, AuditError> {
        let declare = |(i, input)| {
            format!("X{i} ~ {input}\n")
                + &(1..=8)
                    .map(|order| format!("show cumulant(X{i}, {order})\n"))
                    .collect::<String>()
        };
        let program = momex_syntax::read(
            &self
                .inputs
                .iter()
                .enumerate()
                .map(declare)
                .collect::<String>(),
        )?;
        let inputs = Inputs::new(&program)?;
        let constant = |node: NodeId| inputs.constant(node);
        let shown = program
            .shows
            .iter()
            .map(|show| constant(show.node))
            .collect::<Result<Vec<_>, _>>()?;
        let cumulants: Vec<&[BigRational]> = shown.chunks(8).collect();

        let mut model = Model::default();
        let mut centred = Vec::new();
        for (index, cumulants) in (0..).zip(&cumulants) {
            centred.push(
                model.input(
                    inputs
                        .get(index)
                        .distribution()?
                        .standardised(&cumulants[0], 1.0),
                ),
            );
        }
        for (output, slopes) in LINEAR.iter().enumerate() {
            let mut terms = Vec::new();
            for (i, &z) in centred.iter().enumerate() {
                let mut factors = vec![model.constant(&ratio(slopes[i], 10))];
                for (j, &other) in centred.iter().enumerate() {
                    let coefficient = model.constant(&ratio(self.quadratic(output, i, j), 10));
                    factors.push(model.multiply(coefficient, other));
                }
                let factor = model.sum(&factors);
                terms.push(model.multiply(z, factor));
            }
            let total = model.sum(&terms);
            model.output(total);
        }
        let numeric = integrate(&model)?;

        let sds = [numeric[1].sqrt(), numeric[5].sqrt()];
        let comparison = |place: usize| {
            let ((what, outputs), formula, numeric) =
                (STATISTICS[place], &formulas[place], numeric[place]);
            let exact: BigRational = formula
                .iter()
                .map(|term| self.contract(term, &cumulants))
                .sum();
            let unit = outputs.iter().map(|&output| sds[output]).product();
            let derived = DoubleDouble::from(&exact).value();
            let error = relative_error(numeric, derived, unit);
            Comparison {
                of: Derived::Expansion,
                topic: self.topic(),
                case: self.name(),
                quantity: what.to_owned(),
                derived,
                method: METHOD,
                exact: exact.to_string(),
                numeric,
                error,
                passed: error <= TOLERANCE,
            }
        };
        Ok((0..STATISTICS.len()).map(comparison).collect())
    }

    /// One term of a derived formula, summed over all values of its indices.
    fn contract(self, term: &Contraction, cumulants: &[&[BigRational]]) -> BigRational {
        let count = self.inputs.len();
        let summand = |code: usize| {
            let input = |index: usize| code / count.pow(index as u32) % count;
            let linear = term
                .linear
                .iter()
                .map(|&(output, i)| LINEAR[output][input(i)]);
            let quadratic = term
                .quadratic
                .iter()
                .map(|&(output, i, j)| self.quadratic(output, input(i), input(j)));
            let tenths: i64 = linear.chain(quadratic).product();
            let factors = term
                .cumulants
                .iter()
                .enumerate()
                .map(|(index, order)| &cumulants[input(index)][order - 1]);
            (tenths != 0).then(|| factors.product::<BigRational>() * ratio(tenths, 1))
        };
        let total: BigRational = (0..count.pow(term.cumulants.len() as u32))
            .filter_map(summand)
            .sum();
        total
            * ratio(
                term.coefficient.into(),
                10i64.pow((term.linear.len() + term.quadratic.len()) as u32),
            )
    }
}

/// The [`STATISTICS`], by quadrature.
fn integrate(model: &Model) -> Result<Vec<f64>, AuditError> {
    let powers = [[2, 0], [3, 0], [4, 0], [0, 2], [0, 3], [0, 4], [1, 1]];
    let found = joint_moments(model, &powers.map(Vec::from))?;
    let restored = |(powers, (moment, _)): (&[u32; 2], &(f64, f64))| {
        moment * found.units[0].powi(powers[0] as i32) * found.units[1].powi(powers[1] as i32)
    };
    let central: Vec<f64> = powers.iter().zip(&found.moments).map(restored).collect();
    let cumulants = |((mean, _), moments): (&(DoubleDouble, f64), &[f64])| {
        [
            mean.value(),
            moments[0],
            moments[1],
            moments[2] - 3.0 * moments[0] * moments[0],
        ]
    };
    Ok(found
        .means
        .iter()
        .zip(central.chunks(3))
        .flat_map(cumulants)
        .chain([central[6]])
        .collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_comparison_passes() {
        let comparisons = compare_all();
        assert_eq!(comparisons.len(), 5 * STATISTICS.len(), "{comparisons:#?}");
        assert!(
            comparisons.iter().all(|comparison| comparison.passed),
            "{comparisons:#?}"
        );
    }

    #[test]
    fn no_term_of_the_fourth_cumulant_can_go_missing_unseen() {
        let case = Case {
            inputs: INPUTS[1],
            mixed: true,
        };
        let complete = STATISTICS.map(|(_, outputs)| joint_cumulant(outputs));
        for term in 0..complete[3].len() {
            let mut formulas = complete.clone();
            formulas[3].remove(term);
            assert!(
                !case.compare(&formulas).unwrap()[3].passed,
                "{:?}",
                complete[3][term]
            );
        }
    }
}
