//! Evaluates the contractions that `momex expansion` prints.
//!
//! A contraction is a small graph: each index is a vertex, with a weight for each input, and each
//! `b` between two indices is an edge. A leaf is summed into its neighbour by a product of a matrix
//! and a vector. A cycle is shortened by writing `b²` for a vertex that has nothing but two edges.

use super::matrix::{Matrix, Square};
use super::quadratic::Quadratic;
use crate::correlations::place_in;
use crate::cumulants::{CUMULANTS, power};
use crate::limits::TooManyMixedTerms;
use crate::variables::Variables;
use momex_derive::expansion::Contraction;
use rayon::prelude::*;

/// The first four cumulants of a quadratic in independent standardised inputs.
pub fn cumulants(
    quadratic: &Quadratic,
    variables: &Variables,
) -> Result<[f64; 4], TooManyMixedTerms> {
    let coupled = quadratic.coupled();
    let place = |input: u32| place_in(&coupled, input);
    // Cumulants of independent parts add, so an input in no mixed term needs no matrix.
    let alone = quadratic
        .by_input()
        .filter(|&(input, ..)| place(input).is_none());
    let own: Vec<[f64; 4]> = alone
        .map(|(input, a, b)| [1, 2, 3, 4].map(|order| variables.shape(input).own.at(order, a, b)))
        .collect();
    let entries =
        (quadratic.square.iter()).filter_map(|&(i, j, b)| Some((place(i)?, place(j)?, b)));
    let matrix = Matrix::new(coupled.len(), entries);
    let tensors = Tensors {
        cumulants: Vec::from_iter(
            coupled
                .iter()
                .map(|&input| &variables.shape(input).cumulants),
        ),
        linear: coupled.iter().map(|&input| quadratic.a(input)).collect(),
        square: matrix.square()?,
        matrix,
    };
    Ok(std::array::from_fn(|order| {
        let terms = CUMULANTS[order].iter().filter(|_| !coupled.is_empty());
        let together: f64 = terms.map(|term| tensors.contract(term)).sum();
        together + pairwise_sum(&Vec::from_iter(own.iter().map(|own| own[order]))) + 0.0
    }))
}

struct Tensors<'a> {
    cumulants: Vec<&'a [f64; 9]>,
    linear: Vec<f64>,
    matrix: Matrix,
    square: Square,
}

/// The product, entry by entry, of so many `b` and so many `b²`.
#[derive(Clone, Copy)]
struct Edge {
    ends: [usize; 2],
    plain: u8,
    squared: u8,
}

fn join(edges: &mut Vec<Edge>, [i, j]: [usize; 2], plain: u8, squared: u8) {
    let ends = [i.min(j), i.max(j)];
    match edges.iter_mut().find(|edge| edge.ends == ends) {
        Some(edge) => (edge.plain, edge.squared) = (edge.plain + plain, edge.squared + squared),
        None => edges.push(Edge {
            ends,
            plain,
            squared,
        }),
    }
}

impl Edge {
    fn other(self, end: usize) -> usize {
        self.ends[0] + self.ends[1] - end
    }
}

impl Tensors<'_> {
    fn contract(&self, term: &Contraction) -> f64 {
        let mut weights: Vec<Vec<f64>> = (0..term.cumulants.len())
            .map(|index| self.weights(term, index))
            .collect();
        if weights
            .iter()
            .any(|weights| weights.iter().all(|&weight| weight == 0.0))
        {
            return 0.0;
        }
        let mut edges = Vec::new();
        term.quadratic
            .iter()
            .filter(|(_, i, j)| i != j)
            .for_each(|&(_, i, j)| join(&mut edges, [i, j], 1, 0));
        let mut left: Vec<usize> = (0..weights.len()).collect();
        while left.len() > 1 {
            let at = |vertex: usize| -> Vec<Edge> {
                edges
                    .iter()
                    .copied()
                    .filter(|e| e.ends.contains(&vertex))
                    .collect()
            };
            // Its cumulant is the variance, 1, so it has no weight.
            let is_bare = |vertex: usize| {
                term.cumulants[vertex] == 2
                    && at(vertex).iter().all(|e| (e.plain, e.squared) == (1, 0))
            };
            let leaf = left.iter().find(|&&vertex| at(vertex).len() == 1);
            let &vertex = (leaf.or_else(|| left.iter().find(|&&vertex| is_bare(vertex))))
                .expect("with at most four edges, a graph without leaves has a bare vertex");
            match at(vertex)[..] {
                // Only the bare ring of four comes to this.
                [Edge { plain: 0, .. }] => return f64::from(term.coefficient) * self.square.norm,
                [edge] => {
                    let from = std::mem::take(&mut weights[vertex]);
                    self.sum_into(&mut weights[edge.other(vertex)], edge, &from);
                }
                [first, .., second] => join(
                    &mut edges,
                    [first.other(vertex), second.other(vertex)],
                    0,
                    1,
                ),
                [] => unreachable!("a contraction is connected"),
            }
            edges.retain(|edge| !edge.ends.contains(&vertex));
            left.retain(|&other| other != vertex);
        }
        f64::from(term.coefficient) * pairwise_sum(&weights[left[0]])
    }

    /// For each input, the product of the factors that carry this index alone.
    fn weights(&self, term: &Contraction, index: usize) -> Vec<f64> {
        let slopes = term.linear.iter().filter(|&&(_, i)| i == index).count();
        let loops = term
            .quadratic
            .iter()
            .filter(|&&(_, i, j)| i == index && j == index)
            .count();
        let weight = |(i, cumulants): (usize, &&[f64; 9])| {
            cumulants[term.cumulants[index]]
                * power(self.linear[i], slopes)
                * power(self.matrix.diagonal(i), loops)
        };
        self.cumulants.iter().enumerate().map(weight).collect()
    }

    fn sum_into(&self, weights: &mut [f64], edge: Edge, from: &[f64]) {
        // The commonest edges get loops of their own.
        match (edge.plain, edge.squared) {
            (1, 0) => self.sum_along(weights, from, |b, _| b),
            (2, 0) => self.sum_along(weights, from, |b, _| b * b),
            (plain, squared) => self.sum_along(weights, from, |b, square| {
                power(b, plain.into()) * power(square, squared.into())
            }),
        }
    }

    /// `edge` gives its value from the entries of `b` and `b²`.
    fn sum_along(&self, weights: &mut [f64], from: &[f64], edge: impl Fn(f64, f64) -> f64 + Sync) {
        let rows = weights.par_iter_mut().with_min_len(256).enumerate();
        rows.filter(|(_, weight)| **weight != 0.0)
            .for_each(|(row, weight)| {
                let row = self.matrix.row(row);
                let entries = self.matrix.values[row.clone()]
                    .iter()
                    .zip(&self.square.values[row.clone()]);
                let terms = entries.zip(&self.matrix.columns[row]);
                *weight *= terms
                    .map(|((&b, &square), &column)| edge(b, square) * from[column as usize])
                    .sum::<f64>();
            });
    }
}

/// Its rounding grows with the logarithm of the number of terms, not with that number.
fn pairwise_sum(terms: &[f64]) -> f64 {
    if terms.len() <= 32 {
        return terms.iter().sum();
    }
    let (first, second) = terms.split_at(terms.len() / 2);
    pairwise_sum(first) + pairwise_sum(second)
}
