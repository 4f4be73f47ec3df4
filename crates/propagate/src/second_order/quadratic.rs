//! A quadratic in standardised inputs.

use crate::correlations::{Block, Substitution};
use crate::limits::{self, TooManyMixedTerms};

/// `Σ a_i Z_i + Σ_ij b_ij Z_i Z_j`, with `b` symmetric. Both lists ascend, and hold no zero.
#[derive(Clone, Debug, Default)]
pub struct Quadratic {
    pub linear: Vec<(u32, f64)>,
    /// The entries of `b` with `i <= j`.
    pub square: Vec<SquareEntry>,
}

type SquareEntry = (u32, u32, f64);

impl Quadratic {
    pub fn a(&self, input: u32) -> f64 {
        let place = self.linear.binary_search_by_key(&input, |term| term.0);
        place.map_or(0.0, |place| self.linear[place].1)
    }

    pub fn b(&self, first: u32, second: u32) -> f64 {
        let key = (first.min(second), first.max(second));
        let place = self
            .square
            .binary_search_by_key(&key, |term| (term.0, term.1));
        place.map_or(0.0, |place| self.square[place].2)
    }

    pub fn mixed(&self) -> impl Iterator<Item = SquareEntry> {
        self.square.iter().copied().filter(|(i, j, _)| i != j)
    }

    /// The inputs that occur, in ascending order.
    pub fn inputs(&self) -> Vec<u32> {
        let ends = self.square.iter().flat_map(|&(i, j, _)| [i, j]);
        distinct(self.linear.iter().map(|term| term.0).chain(ends))
    }

    /// Each input that occurs, in ascending order, with its `a` and its own `b`.
    pub fn by_input(&self) -> impl Iterator<Item = (u32, f64, f64)> {
        let mut linear = self.linear.iter().peekable();
        let mut own = self.square.iter().filter(|(i, j, _)| i == j).peekable();
        self.inputs().into_iter().map(move |input| {
            let a = linear
                .next_if(|term| term.0 == input)
                .map_or(0.0, |term| term.1);
            let b = own
                .next_if(|term| term.0 == input)
                .map_or(0.0, |term| term.2);
            (input, a, b)
        })
    }

    /// The inputs that occur in a mixed term, in ascending order.
    pub fn coupled(&self) -> Vec<u32> {
        distinct(self.mixed().flat_map(|(i, j, _)| [i, j]))
    }

    pub fn coefficients(&self) -> impl Iterator<Item = f64> {
        (self.linear.iter().map(|term| term.1)).chain(self.square.iter().map(|term| term.2))
    }

    pub fn linear_part(&self) -> Self {
        Self {
            linear: self.linear.clone(),
            square: Vec::new(),
        }
    }

    pub fn divide(&mut self, divisor: f64) {
        self.linear.iter_mut().for_each(|term| term.1 /= divisor);
        self.square.iter_mut().for_each(|term| term.2 /= divisor);
    }

    /// The quadratic with `T Z` for `Z`: `Tᵀa` and `Tᵀb T`. Fails if that is too large.
    pub fn substituted(&self, substitution: &Substitution) -> Result<Self, TooManyMixedTerms> {
        let linear = self.linear.iter().map(|&(i, a)| (i, 0, a)).collect();
        let mut linear: Vec<_> = transposed_product(linear, substitution)?
            .iter()
            .map(|&(_, i, a)| (i, a))
            .collect();
        linear.sort_unstable_by_key(|term| term.0);
        let mirrored = self.mixed().map(|(i, j, b)| (j, i, b));
        let both_halves = self.square.iter().copied().chain(mirrored).collect();
        let mut square =
            transposed_product(transposed_product(both_halves, substitution)?, substitution)?;
        square.retain(|(i, j, _)| i <= j);
        square.sort_unstable_by_key(|&(i, j, _)| (i, j));
        Ok(Self { linear, square })
    }
}

pub fn distinct(inputs: impl Iterator<Item = u32>) -> Vec<u32> {
    let mut inputs = Vec::from_iter(inputs);
    let end = inputs.iter().max().map_or(0, |&last| last as usize + 1);
    if end > 16 * inputs.len() {
        inputs.sort_unstable();
        inputs.dedup();
        return inputs;
    }
    let mut present = vec![false; end];
    inputs
        .iter()
        .for_each(|&input| present[input as usize] = true);
    (0..end as u32)
        .filter(|&input| present[input as usize])
        .collect()
}

/// `Mᵀ T`, for a matrix given by its entries.
fn transposed_product(
    mut entries: Vec<SquareEntry>,
    substitution: &Substitution,
) -> Result<Vec<SquareEntry>, TooManyMixedTerms> {
    const COLUMNS_AT_ONCE: usize = 256;
    let leader = |entry: &SquareEntry| substitution.leader(entry.0);
    sort_by_small_key(&mut entries, |entry| entry.1);
    sort_by_small_key(&mut entries, leader);
    let mut product = Vec::with_capacity(entries.len());
    for entries in entries.chunk_by(|a, b| leader(a) == leader(b)) {
        let Some((block, _)) = substitution.block(entries[0].0) else {
            product.extend(
                entries
                    .iter()
                    .map(|&(row, column, value)| (column, row, value)),
            );
            continue;
        };
        let columns = Vec::from_iter(entries.chunk_by(|a, b| a.1 == b.1));
        for columns in columns.chunks(COLUMNS_AT_ONCE) {
            let sums = weighted_rows(columns, block, substitution);
            for (entries, sums) in columns.iter().zip(sums.chunks(block.members.len())) {
                // With a singular correlation, terms cancel but for their rounding.
                let largest = entries
                    .iter()
                    .map(|entry| entry.2.abs())
                    .fold(0.0, f64::max);
                let kept = (block.members.iter().zip(sums))
                    .filter(|(_, sum)| sum.abs() > 4.0 * f64::EPSILON * largest);
                product.extend(kept.map(|(&member, &sum)| (entries[0].1, member, sum)));
            }
            if product.len() > 2 * limits::MIXED_TERMS {
                return Err(TooManyMixedTerms);
            }
        }
    }
    Ok(product)
}

/// A stable sort, by counting where the keys are fewer than the entries.
fn sort_by_small_key(entries: &mut Vec<SquareEntry>, key: impl Fn(&SquareEntry) -> u32) {
    let keys = Vec::from_iter(entries.iter().map(&key));
    let end = keys.iter().max().map_or(0, |&last| last as usize + 1);
    if keys.is_sorted() {
        return;
    } else if end > entries.len() {
        return entries.sort_by_cached_key(key);
    }
    let mut next = vec![0; end + 1];
    keys.iter().for_each(|&key| next[key as usize + 1] += 1);
    (1..end).for_each(|key| next[key] += next[key - 1]);
    let mut sorted = vec![SquareEntry::default(); entries.len()];
    for (&entry, key) in entries.iter().zip(keys) {
        sorted[next[key as usize]] = entry;
        next[key as usize] += 1;
    }
    *entries = sorted;
}

/// For each column, the sum of the block's rows with that column's entries as weights.
fn weighted_rows(
    columns: &[&[SquareEntry]],
    block: &Block,
    substitution: &Substitution,
) -> Vec<f64> {
    let size = block.members.len();
    let count: usize = columns.iter().map(|entries| entries.len()).sum();
    let is_dense = size > 64 && 8 * count > columns.len() * size;
    let mut rows = vec![0.0; columns.len() * size];
    for (entries, out) in columns.iter().zip(rows.chunks_mut(size)) {
        for &(input, _, value) in *entries {
            let place = substitution.block(input).map_or(0, |found| found.1);
            if is_dense {
                out[place] = value;
            } else {
                let weights = out.iter_mut().zip(&block.matrix[place * size..]);
                weights.for_each(|(sum, weight)| *sum += value * weight);
            }
        }
    }
    if is_dense {
        super::product::rows_by_columns(&rows, &block.matrix, size)
    } else {
        rows
    }
}

/// A power of two near the largest of the values, so that dividing by it rounds nothing.
pub fn scale_of(values: impl Iterator<Item = f64>) -> f64 {
    let largest = values.map(f64::abs).fold(f64::MIN_POSITIVE, f64::max);
    f64::from_bits(largest.to_bits() & (0x7ff << 52))
}
