//! Correlations between outputs, as a matrix product over the terms that they share.
//!
//! Each contraction of a covariance has one factor from each output. So the covariance is a dot
//! product: the first output's coefficients, times the second's covariance with each term.

use super::needs;
use super::product::rows_by_rows;
use super::quadratic::Quadratic;
use crate::correlations::Substitution;
use crate::covariance::Covariance;
use crate::limits::TooManyMixedTerms;
use crate::variables::Variables;
use momex_derive::expansion::{Contraction, joint_cumulant};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// Rows in one matrix product. It is fixed, so that rounding does not depend on the threads.
const BLOCK: usize = 64;

/// `Z_i Z_j`, or `Z_i` alone.
type TermKey = (u32, u32);
const ALONE: u32 = u32::MAX;

/// `standardised` holds each output's quadratic divided by its sd, and is empty where it has none.
pub fn covariance(
    standardised: &[Quadratic],
    sds: Vec<f64>,
    variables: &Variables,
) -> Result<Covariance, TooManyMixedTerms> {
    let size = standardised.len();
    let mut below = vec![0.0; size * size.saturating_sub(1) / 2];
    if size > 1 {
        let (contractions, product) = (joint_cumulant(&[0, 1]), variables.correlations.product());
        // Below the diagonal, the last output is never the second.
        let responses = standardised[..size - 1]
            .par_iter()
            .map(|quadratic| responses(quadratic, &contractions, &product, variables));
        let factors = Factors::new(standardised, responses.collect::<Result<_, _>>()?);
        let mut rest = &mut below[..];
        let blocks = (0..size).step_by(BLOCK).map(|start| {
            let rows = start..size.min(start + BLOCK);
            (
                rows.clone(),
                rest.split_off_mut(..rows.sum::<usize>())
                    .unwrap_or_default(),
            )
        });
        blocks
            .collect::<Vec<_>>()
            .into_par_iter()
            .for_each(|(rows, block)| factors.fill(rows, block));
        mark_undetermined(&mut below, standardised, variables);
    }
    Ok(Covariance::new(sds, below))
}

/// The covariance of a quadratic with each term, in ascending order of the terms.
fn responses(
    quadratic: &Quadratic,
    contractions: &[Contraction],
    product: &Substitution,
    variables: &Variables,
) -> Result<Vec<(TermKey, f64)>, TooManyMixedTerms> {
    let correlated = (!product.is_empty())
        .then(|| quadratic.substituted(product))
        .transpose()?;
    let mut responses = Vec::new();
    for contraction in contractions {
        // A second cumulant joins correlated inputs as well; a higher one is an input's own.
        let order = contraction.cumulants[0];
        let second = correlated
            .as_ref()
            .filter(|_| order == 2)
            .unwrap_or(quadratic);
        let is_linear = |output| contraction.linear.iter().any(|factor| factor.0 == output);
        let mut add = |i: u32, j: u32, value: f64| {
            let shape = variables.shape(i);
            let cumulant = shape.moments[order].map_or(f64::NAN, |_| shape.cumulants[order]);
            let both_ways = if i == j { 1.0 } else { 2.0 };
            if cumulant != 0.0 {
                let term = (i, if is_linear(0) { ALONE } else { j });
                responses.push((
                    term,
                    f64::from(contraction.coefficient) * both_ways * cumulant * value,
                ));
            }
        };
        if is_linear(1) {
            second.linear.iter().for_each(|&(i, a)| add(i, i, a));
        } else {
            let fits = |(i, j, _): &&(u32, u32, f64)| i == j || contraction.cumulants.len() == 2;
            second
                .square
                .iter()
                .filter(fits)
                .for_each(|&(i, j, b)| add(i, j, b));
        }
    }
    responses.sort_by_key(|response| response.0);
    let sum = |same: &[(TermKey, f64)]| (same[0].0, same.iter().map(|response| response.1).sum());
    Ok(responses.chunk_by(|a, b| a.0 == b.0).map(sum).collect())
}

fn terms(quadratic: &Quadratic) -> impl Iterator<Item = (TermKey, f64)> {
    let linear = quadratic.linear.iter().map(|&(i, a)| ((i, ALONE), a));
    linear.chain(quadratic.square.iter().map(|&(i, j, b)| ((i, j), b)))
}

/// The outputs that respond to a term, in ascending order, with their responses.
type Users = SmallVec<[(u32, f64); 1]>;

/// The two factors of the product. Terms that many outputs share are columns of dense matrices.
struct Factors<'a> {
    outputs: &'a [Quadratic],
    sparse: FxHashMap<TermKey, Users>,
    width: usize,
    coefficients: Vec<f64>,
    responses: Vec<f64>,
}

impl<'a> Factors<'a> {
    fn new(outputs: &'a [Quadratic], all: Vec<Vec<(TermKey, f64)>>) -> Self {
        let mut sparse = FxHashMap::<TermKey, Users>::default();
        for (output, responses) in all.into_iter().enumerate() {
            for (term, value) in responses {
                sparse.entry(term).or_default().push((output as u32, value));
            }
        }
        // An unknown response stays sparse, so that it spoils only the outputs that have its term.
        let is_dense = |users: &Users| {
            users.len() >= 16.max(outputs.len() / 6) && users.iter().all(|u| u.1.is_finite())
        };
        let mut dense: Vec<_> = sparse.extract_if(|_, users| is_dense(users)).collect();
        dense.sort_unstable_by_key(|column| column.0);
        let width = dense.len().max(1);
        let (mut coefficients, mut responses) = (
            vec![0.0; outputs.len() * width],
            vec![0.0; outputs.len() * width],
        );
        for (column, (_, users)) in dense.iter().enumerate() {
            users
                .iter()
                .for_each(|&(output, value)| responses[output as usize * width + column] = value);
        }
        for (row, quadratic) in coefficients.chunks_mut(width).zip(outputs) {
            for (term, value) in terms(quadratic) {
                if let Ok(column) = dense.binary_search_by_key(&term, |column| column.0) {
                    row[column] = value;
                }
            }
        }
        Self {
            outputs,
            sparse,
            width,
            coefficients,
            responses,
        }
    }

    fn fill(&self, rows: std::ops::Range<usize>, mut block: &mut [f64]) {
        let left = &self.coefficients[rows.start * self.width..rows.end * self.width];
        let product = rows_by_rows(left, &self.responses[..rows.end * self.width], self.width);
        for (row, dense) in rows.clone().zip(product.chunks(rows.end)) {
            let entries = block.split_off_mut(..row).unwrap_or_default();
            entries.copy_from_slice(&dense[..row]);
            for (term, coefficient) in terms(&self.outputs[row]) {
                let users = self.sparse.get(&term).map_or(&[][..], |users| users);
                for &(other, response) in users.iter().take_while(|user| (user.0 as usize) < row) {
                    entries[other as usize] += coefficient * response;
                }
            }
            entries
                .iter_mut()
                .for_each(|entry| *entry = entry.clamp(-1.0, 1.0) + 0.0);
        }
    }
}

fn mark_undetermined(below: &mut [f64], outputs: &[Quadratic], variables: &Variables) {
    let exposed: Vec<Vec<u32>> = outputs
        .iter()
        .map(|output| needs::exposed(output, variables))
        .collect();
    if exposed.iter().all(Vec::is_empty) {
        return;
    }
    let inputs: Vec<Vec<u32>> = outputs.iter().map(Quadratic::inputs).collect();
    let pairs = (0..outputs.len()).flat_map(|row| (0..row).map(move |column| (row, column)));
    for (entry, (i, j)) in below.iter_mut().zip(pairs) {
        if needs::intersects(&exposed[i], &inputs[j]) || needs::intersects(&exposed[j], &inputs[i])
        {
            *entry = f64::NAN;
        }
    }
}
