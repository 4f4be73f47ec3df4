//! The symmetric matrix `b`, by rows, and what the contractions need of its square.

use crate::limits::{self, TooManyMixedTerms};
use rayon::prelude::*;
use std::ops::Range;

/// Rows in one matrix product. It is fixed, so that rounding does not depend on the threads.
const BLOCK: usize = 256;
/// How many multiplications a dense product does in the time that a sparse one does one.
const DENSE_GAIN: f64 = 25.0;
/// More sparse multiplications than this would take minutes.
const MOST_WORK: f64 = 2e10;

/// Each row holds its diagonal entry, first, even if that is zero.
pub struct Matrix {
    starts: Vec<usize>,
    pub columns: Vec<u32>,
    pub values: Vec<f64>,
}

pub struct Square {
    /// The entries of `b²` at the places where `b` has one.
    pub values: Vec<f64>,
    /// The sum of the squares of all its entries.
    pub norm: f64,
}

impl Matrix {
    /// From the entries on and above the diagonal.
    pub fn new(size: usize, entries: impl Iterator<Item = (usize, usize, f64)> + Clone) -> Self {
        let mut lengths = vec![1; size];
        for (i, j, _) in entries.clone().filter(|(i, j, _)| i != j) {
            lengths[i] += 1;
            lengths[j] += 1;
        }
        let mut starts = vec![0];
        lengths
            .iter()
            .for_each(|length| starts.push(starts[starts.len() - 1] + length));
        let (mut columns, mut values) = (vec![0; starts[size]], vec![0.0; starts[size]]);
        (0..size).for_each(|i| columns[starts[i]] = i as u32);
        let mut last = starts.clone();
        for (i, j, value) in entries {
            if i == j {
                values[starts[i]] = value;
                continue;
            }
            for (row, column) in [(i, j), (j, i)] {
                last[row] += 1;
                (columns[last[row]], values[last[row]]) = (column as u32, value);
            }
        }
        Self {
            starts,
            columns,
            values,
        }
    }

    fn size(&self) -> usize {
        self.starts.len() - 1
    }

    /// Where a row's entries are.
    pub fn row(&self, row: usize) -> Range<usize> {
        self.starts[row]..self.starts[row + 1]
    }

    pub fn diagonal(&self, row: usize) -> f64 {
        self.values[self.starts[row]]
    }

    fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> {
        self.row(row)
            .map(|place| (self.columns[place] as usize, self.values[place]))
    }

    /// By the cheaper of the two methods. Fails if both would take too long.
    pub fn square(&self) -> Result<Square, TooManyMixedTerms> {
        let coupled: Vec<usize> = (0..self.size())
            .filter(|&i| self.row(i).len() > 1)
            .collect();
        let work = |&row: &usize| self.row(row).len().pow(2).min(self.values.len()) as f64;
        let sparse: f64 = coupled.iter().map(work).sum();
        if coupled.len() <= limits::COUPLED_INPUTS
            && (coupled.len() as f64).powi(3) < DENSE_GAIN * sparse
        {
            Ok(self.dense_square(&coupled))
        } else if sparse <= MOST_WORK {
            Ok(self.sparse_square())
        } else {
            Err(TooManyMixedTerms)
        }
    }

    fn dense_square(&self, coupled: &[usize]) -> Square {
        let size = coupled.len();
        let mut places = vec![0; self.size()];
        coupled
            .iter()
            .enumerate()
            .for_each(|(place, &row)| places[row] = place);
        let mut dense = vec![0.0; size * size];
        for (place, &row) in coupled.iter().enumerate() {
            self.entries(row)
                .for_each(|(j, value)| dense[place * size + places[j]] = value);
        }
        let block = |(index, rows): (usize, &[usize])| {
            let left = &dense[index * BLOCK * size..][..rows.len() * size];
            let product = super::product::rows_by_rows(left, &dense, size);
            let picked = rows.iter().zip(product.chunks(size));
            let picked =
                picked.flat_map(|(&row, all)| self.entries(row).map(|(j, _)| all[places[j]]));
            let norms = product
                .chunks(size)
                .map(|row| row.iter().map(|x| x * x).sum::<f64>());
            (picked.collect::<Vec<f64>>(), norms.sum::<f64>())
        };
        let blocks: Vec<_> = coupled.par_chunks(BLOCK).enumerate().map(block).collect();
        let mut norm = blocks.iter().map(|block| block.1).sum();
        let mut picked = blocks.into_iter().flat_map(|block| block.0);
        let mut values = Vec::with_capacity(self.values.len());
        for row in 0..self.size() {
            match self.row(row).len() {
                1 => {
                    values.push(self.diagonal(row).powi(2));
                    norm += self.diagonal(row).powi(4);
                }
                length => values.extend(picked.by_ref().take(length)),
            }
        }
        Square { values, norm }
    }

    /// One input that multiplies all others makes `b²` dense, so long rows `b_k` are kept apart:
    /// `b² = L + Σ b_k b_kᵀ`, where `L` is sparse, and the norm needs only `L` and the rows `k` of `b²`.
    fn sparse_square(&self) -> Square {
        let is_long = |row: usize| self.row(row).len().pow(2) > self.values.len();
        let mut square = Square {
            values: vec![0.0; self.values.len()],
            norm: 0.0,
        };
        let (mut sums, mut touched) = (vec![0.0; self.size()], Vec::new());
        for row in 0..self.size() {
            for (k, first) in self.entries(row).filter(|&(k, _)| !is_long(k)) {
                for (j, second) in self.entries(k) {
                    if sums[j] == 0.0 {
                        touched.push(j);
                    }
                    sums[j] += first * second;
                }
            }
            self.row(row)
                .for_each(|place| square.values[place] = sums[self.columns[place] as usize]);
            square.norm += touched
                .drain(..)
                .map(|j| std::mem::take(&mut sums[j]).powi(2))
                .sum::<f64>();
        }
        for k in (0..self.size()).filter(|&k| is_long(k)) {
            let (mut long, mut sums) = (vec![0.0; self.size()], vec![0.0; self.size()]);
            self.entries(k).for_each(|(j, value)| long[j] = value);
            for (i, first) in self.entries(k) {
                for (place, (j, second)) in self.row(i).zip(self.entries(i)) {
                    square.values[place] += first * long[j];
                    sums[j] += first * second;
                }
            }
            let counted = |(j, sum): (usize, &f64)| sum * sum * if is_long(j) { 1.0 } else { 2.0 };
            square.norm += sums.iter().enumerate().map(counted).sum::<f64>();
        }
        square
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(crate::seeded(64))]
        #[test]
        fn both_methods_give_the_square_by_its_definition(
            drawn in prop::collection::btree_map((0..12usize, 0..12usize), -9..9i8, 0..40),
            hubs in 0..3usize,
        ) {
            let mut full = [[0.0; 12]; 12];
            let stars = (0..hubs).flat_map(|i| (0..11).map(move |j| ((i, j), (i + j) as i8 + 1)));
            for ((i, j), value) in drawn.into_iter().chain(stars) {
                (full[i][j], full[j][i]) = (value.into(), value.into());
            }
            let places = (0..12).flat_map(|i| (i..12).map(move |j| (i, j)));
            let entries = places.map(|(i, j)| (i, j, full[i][j])).filter(|e| e.2 != 0.0);
            let matrix = Matrix::new(12, entries);
            let entry = |i: usize, j: usize| (0..12).map(|k| full[i][k] * full[k][j]).sum::<f64>();
            let row = |i| matrix.entries(i).map(move |(j, _)| entry(i, j));
            let values: Vec<f64> = (0..12).flat_map(row).collect();
            let norm: f64 = (0..144).map(|n| entry(n / 12, n % 12).powi(2)).sum();
            let coupled: Vec<usize> = (0..12).filter(|&i| matrix.row(i).len() > 1).collect();
            for square in [matrix.sparse_square(), matrix.dense_square(&coupled)] {
                prop_assert_eq!((&square.values, square.norm), (&values, norm));
            }
        }
    }
}
