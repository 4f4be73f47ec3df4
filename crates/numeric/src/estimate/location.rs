//! Quantiles and modes of a sum of polynomials, each in one input.

use super::{Estimate, Failure, MOST_INPUTS, Question, separable, undecided};
use crate::density::Sum;
use crate::{Distribution, DoubleDouble, Model};

const NO_SINGLE_MODE: &str = "its density has no single highest point";

/// The estimate and whether it is as good as can be had. `None` if the output is no such sum.
pub fn locate(model: &Model, question: Question) -> Result<Option<(Estimate, bool)>, Failure> {
    let is_extreme =
        matches!(question, Question::Quantile([below, above]) if below.min(above) < 1e-25);
    let Some((constant, polynomials)) = separable::split(model).filter(|_| !is_extreme) else {
        return Ok(None);
    };
    let found = of_sum(model, constant, &polynomials, question)?;
    Ok(found.filter(|found| found.0.value.value().is_finite() && found.0.error.is_finite()))
}

fn of_sum(
    model: &Model,
    constant: DoubleDouble,
    polynomials: &[Vec<DoubleDouble>],
    question: Question,
) -> Result<Option<(Estimate, bool)>, Failure> {
    let degree = |polynomial: &[DoubleDouble]| {
        polynomial
            .iter()
            .rposition(|c| c.value() != 0.0)
            .unwrap_or(0)
    };
    let inputs = model.inputs.iter().map(|input| &input.distribution);
    let terms: Vec<_> = inputs
        .zip(polynomials)
        .filter(|(_, polynomial)| degree(polynomial) > 0)
        .collect();
    match terms[..] {
        [] => {
            return Ok(Some((
                Estimate {
                    value: constant,
                    error: 0.0,
                    method: "a constant",
                },
                true,
            )));
        }
        [(input, line)] if degree(line) == 1 => {
            return Ok(Some((of_input(input, constant, line[1], question)?, true)));
        }
        [(_, polynomial)] if degree(polynomial) > 2 => return Ok(None),
        _ => {}
    }
    let mut sum = Sum::new(constant);
    if model.correlations.is_empty() {
        terms
            .iter()
            .for_each(|(input, polynomial)| sum.add_reduced(input, polynomial));
    } else {
        let gaussian = model
            .inputs
            .iter()
            .zip(polynomials)
            .all(|(input, p)| input.distribution.is_normal() && degree(p) <= 2);
        let linear = Vec::from_iter(polynomials.iter().map(|p| p[1].value()));
        let squares = polynomials
            .iter()
            .enumerate()
            .filter_map(|(i, p)| Some((i, i, p.get(2)?.value())));
        if !gaussian
            || sum
                .add_gaussian_form(&linear, &Vec::from_iter(squares), &model.correlations)
                .is_err()
        {
            return Ok(None);
        }
    }
    let (probability, for_mode) = match question {
        Question::Quantile([below, _]) => (below, false),
        _ => (0.5, true),
    };
    let coverage = if probability == 0.5 {
        0.5
    } else {
        (2.0 * probability - 1.0).abs()
    };
    let density = match sum.finest_density(coverage, for_mode) {
        Ok(density) => density,
        Err(_) if model.inputs.len() <= MOST_INPUTS => return Ok(None),
        Err(reason) => return undecided(reason.to_string()),
    };
    let (value, error) = match density.precise_mode() {
        _ if !for_mode => (
            density.precise_quantile(probability),
            density.quantile_error(probability),
        ),
        Some(mode) if !density.flat_top => (mode, density.mode_error),
        _ => return undecided(NO_SINGLE_MODE),
    };
    let precise = error < 1e-6 * (density.quantile(0.9) - density.quantile(0.1));
    Ok(Some((
        Estimate {
            value,
            error: 4.0 * error,
            method: density.method,
        },
        precise,
    )))
}

/// Of `constant + slope × u`.
fn of_input(
    input: &Distribution,
    constant: DoubleDouble,
    slope: DoubleDouble,
    question: Question,
) -> Result<Estimate, Failure> {
    let (u, play, method) = if let Question::Quantile([below, above]) = question {
        let [below, above] = if slope.value() < 0.0 {
            [above, below]
        } else {
            [below, above]
        };
        let [lower, middle, upper] = [-1e-13, 0.0, 1e-13]
            .map(|slip| input.reduced_quantile([below * (1.0 + slip), above * (1.0 - slip)]));
        (
            middle,
            (upper - middle).max(middle - lower),
            "the inverse distribution function",
        )
    } else {
        let mode = input
            .shape()
            .mode()
            .map_or_else(|| undecided(NO_SINGLE_MODE), Ok)?;
        (mode, 1e-13 * mode.abs(), "the peak of the density")
    };
    let error = slope.value().abs() * (play + 2e-15 * u.abs());
    Ok(Estimate {
        value: constant + slope * u,
        error,
        method,
    })
}
