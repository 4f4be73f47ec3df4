//! Adds up products of two gradients into the matrix `b`.

use crate::limits;
use crate::second_order::{distinct, product::rows_by_rows};
use momex_numeric::DoubleDouble;
use rayon::prelude::*;
use std::rc::Rc;

/// By ascending input.
pub type Gradient = Rc<[(u32, DoubleDouble)]>;

pub struct TooLarge;

/// A product with more entries than this waits, in case a matrix product suits it better.
const LARGE: usize = 4_096;
/// Up to this many entries in all, large products are added one by one, in full precision.
const FEW_ENTRIES: usize = 4_000_000;
/// Entries added one by one; each takes about 50 ns.
const MOST_ENTRIES: usize = 60_000_000;
/// Products in one matrix product, and rows in one task of it.
const BATCH: usize = 256;

#[derive(Default)]
pub struct Hessian {
    /// The coefficient of `Z_i Z_j` with `i <= j`, in pieces.
    entries: Vec<((u32, u32), DoubleDouble)>,
    merged: usize,
    added: usize,
    large: Vec<(DoubleDouble, Gradient, Gradient)>,
}

/// Sorts the entries, adds up those with one key, and drops zeros.
pub fn merge<Key: Ord + Copy>(entries: &mut Vec<(Key, DoubleDouble)>) {
    entries.sort_by_key(|entry| entry.0);
    entries.dedup_by(|later, first| {
        let same = later.0 == first.0;
        if same {
            first.1 = first.1.add_cancelling(later.1);
        }
        same
    });
    entries.retain(|entry| entry.1.value() != 0.0);
}

impl Hessian {
    /// Adds `weight × (first · Z) × (second · Z)`.
    pub fn add(
        &mut self,
        weight: DoubleDouble,
        first: Gradient,
        second: Gradient,
    ) -> Result<(), TooLarge> {
        if first.len() * second.len() > LARGE {
            self.large.push((weight, first, second));
            return Ok(());
        }
        self.add_entries(weight, &first, &second)
    }

    fn add_entries(
        &mut self,
        weight: DoubleDouble,
        first: &Gradient,
        second: &Gradient,
    ) -> Result<(), TooLarge> {
        let is_square = Rc::ptr_eq(first, second);
        for (place, &(i, slope)) in first.iter().enumerate() {
            let (mut weighted, mut second) = (weight * slope, &second[..]);
            if is_square {
                // Its two halves are equal, and one alone comes out already sorted.
                self.entries.push(((i, i), weighted * slope));
                (weighted, second) = (weighted + weighted, &second[place + 1..]);
            }
            self.entries.extend(
                second
                    .iter()
                    .map(|&(j, other)| ((i.min(j), i.max(j)), weighted * other)),
            );
            self.added += second.len();
            if self.entries.len() > self.merged + self.merged / 2 + FEW_ENTRIES / 2 {
                merge(&mut self.entries);
                self.merged = self.entries.len();
                if self.merged > limits::MIXED_TERMS || self.added > MOST_ENTRIES {
                    return Err(TooLarge);
                }
            }
        }
        Ok(())
    }

    /// The entries of the symmetric `b`, on and above its diagonal.
    pub fn finish(mut self) -> Result<Vec<(u32, u32, f64)>, TooLarge> {
        let large = std::mem::take(&mut self.large);
        let sizes = || {
            large
                .iter()
                .map(|(_, first, second)| first.len() * second.len())
        };
        let gradients = large
            .iter()
            .flat_map(|(_, first, second)| first.iter().chain(second.iter()));
        let inputs = distinct(gradients.map(|entry| entry.0));
        if sizes().sum::<usize>() > FEW_ENTRIES && inputs.len() <= limits::COUPLED_INPUTS {
            self.add_dense(&large, &inputs);
        } else if sizes().any(|size| size > limits::COUPLED_INPUTS.pow(2))
            || sizes().sum::<usize>() > MOST_ENTRIES
        {
            return Err(TooLarge);
        } else {
            for (weight, first, second) in &large {
                self.add_entries(*weight, first, second)?;
            }
        }
        merge(&mut self.entries);
        let halved = |((i, j), sum): ((u32, u32), DoubleDouble)| {
            (i, j, sum.value() * if i == j { 1.0 } else { 0.5 })
        };
        Ok(self.entries.into_iter().map(halved).collect())
    }

    fn add_dense(&mut self, products: &[(DoubleDouble, Gradient, Gradient)], inputs: &[u32]) {
        let size = inputs.len();
        let mut sums = vec![0.0; size * size];
        for batch in products.chunks(BATCH) {
            let width = batch.len();
            let (mut left, mut right) = (vec![0.0; size * width], vec![0.0; size * width]);
            let place =
                |input: u32, column: usize| inputs.partition_point(|&i| i < input) * width + column;
            for (column, (weight, first, second)) in batch.iter().enumerate() {
                first
                    .iter()
                    .for_each(|&(i, slope)| left[place(i, column)] = (*weight * slope).value());
                second
                    .iter()
                    .for_each(|&(j, slope)| right[place(j, column)] = slope.value());
            }
            (sums
                .par_chunks_mut(BATCH * size)
                .zip(left.par_chunks(BATCH * width)))
            .for_each(|(sums, left)| {
                let product = rows_by_rows(left, &right, width);
                sums.iter_mut()
                    .zip(product)
                    .for_each(|(sum, part)| *sum += part);
            });
        }
        for i in 0..size {
            let sum = |j: usize| sums[i * size + j] + if i == j { 0.0 } else { sums[j * size + i] };
            self.entries
                .extend((i..size).map(|j| ((inputs[i], inputs[j]), DoubleDouble::from(sum(j)))));
        }
    }
}
