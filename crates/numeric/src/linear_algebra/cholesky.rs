//! Cholesky's factorisation with diagonal pivoting, which allows a singular matrix. It is the
//! left-looking form of LAPACK's `dpstf2`, in doubles or in double-doubles.

use super::vector::dot;
use crate::DoubleDouble;
use crate::blocks::MatrixEntry;
use crate::simd::InstructionSet;
use std::ops::Div;

/// A precision in which a matrix can be factorised.
pub trait Scalar: Copy + From<f64> + Div<Output = Self> {
    fn to_f64(self) -> f64;
    fn sqrt(self) -> Self;
    /// `self − a·b`. Where `b` has an entry that is not zero, `nonzero` has its place.
    fn less_dot(self, a: &[Self], b: &[Self], nonzero: &[usize]) -> Self;
}

impl Scalar for f64 {
    fn to_f64(self) -> f64 {
        self
    }

    fn sqrt(self) -> Self {
        f64::sqrt(self)
    }

    #[inline(always)]
    fn less_dot(self, a: &[Self], b: &[Self], nonzero: &[usize]) -> Self {
        // A closure here would be compiled apart, without the vector instructions.
        match nonzero.first().zip(nonzero.last()) {
            Some((&from, &to)) => self - dot(&a[from..=to], &b[from..=to]),
            None => self,
        }
    }
}

impl Scalar for DoubleDouble {
    fn to_f64(self) -> f64 {
        self.value()
    }

    fn sqrt(self) -> Self {
        DoubleDouble::sqrt(self)
    }

    #[inline(always)]
    fn less_dot(self, a: &[Self], b: &[Self], nonzero: &[usize]) -> Self {
        let places = nonzero.iter().filter(|&&k| a[k].value() != 0.0);
        places.fold(self, |rest, &k| rest.add_cancelling(-(a[k] * b[k])))
    }
}

/// `L`, with as many columns as the matrix's rank, for which `L Lᵀ` is the matrix.
pub struct Cholesky {
    pub columns: Vec<FactorColumn>,
    /// The largest entry that `L Lᵀ` leaves over. It is rounding if the matrix is positive
    /// semi-definite.
    pub residual: f64,
}

pub struct FactorColumn {
    /// The row that it eliminates. Later columns are zero there.
    pub pivot: usize,
    pub values: Vec<f64>,
}

impl Cholesky {
    /// Factorises the symmetric matrix with these entries, until no pivot is above `negligible`.
    pub fn new<T: Scalar>(size: usize, entry: impl Fn(usize, usize) -> T, negligible: f64) -> Self {
        InstructionSet::default().run(
            #[inline(always)]
            || Self::factorise(size, entry, negligible),
        )
    }

    #[inline(always)]
    fn factorise<T: Scalar>(
        size: usize,
        entry: impl Fn(usize, usize) -> T,
        negligible: f64,
    ) -> Self {
        let nonzero_in =
            |row: &[T]| Vec::from_iter((0..row.len()).filter(|&k| row[k].to_f64() != 0.0));
        let mut rows: Vec<Vec<T>> = vec![Vec::new(); size];
        let mut diagonal: Vec<T> = (0..size).map(|i| entry(i, i)).collect();
        let (mut remaining, mut columns) = (Vec::from_iter(0..size), Vec::new());
        // Of equal pivots, the first is taken.
        while let Some(&pivot) = (remaining.iter().rev())
            .max_by(|&&i, &&j| diagonal[i].to_f64().total_cmp(&diagonal[j].to_f64()))
            && diagonal[pivot].to_f64() > negligible
        {
            remaining.retain(|&i| i != pivot);
            let (root, pivot_row) = (diagonal[pivot].sqrt(), std::mem::take(&mut rows[pivot]));
            let (nonzero, mut values) = (nonzero_in(&pivot_row), vec![0.0; size]);
            values[pivot] = (diagonal[pivot] / root).to_f64();
            for &i in &remaining {
                let value = entry(pivot, i).less_dot(&rows[i], &pivot_row, &nonzero) / root;
                diagonal[i] = diagonal[i].less_dot(&[value], &[value], &[0]);
                rows[i].push(value);
                values[i] = value.to_f64();
            }
            columns.push(FactorColumn { pivot, values });
        }
        let mut residual = 0f64;
        for (count, &i) in remaining.iter().enumerate() {
            let nonzero = nonzero_in(&rows[i]);
            for &j in &remaining[..=count] {
                let rest = entry(i, j).less_dot(&rows[j], &rows[i], &nonzero);
                residual = residual.max(rest.to_f64().abs());
            }
        }
        Self { columns, residual }
    }

    /// The columns of the factor of the correlation matrix with these entries off its diagonal.
    /// `None` if it misses being positive semi-definite by more than `tolerance`.
    pub(crate) fn of_correlations(
        size: usize,
        entries: &[MatrixEntry],
        tolerance: f64,
    ) -> Option<Vec<Vec<f64>>> {
        let mut matrix = vec![0.0; size * size];
        (0..size).for_each(|i| matrix[i * size + i] = 1.0);
        for &(i, j, value) in entries {
            (matrix[i * size + j], matrix[j * size + i]) = (value, value);
        }
        let factor = Self::new(size, |i, j| matrix[i * size + j], 1e-15 * size as f64);
        let columns = factor.columns.into_iter().map(|column| column.values);
        (factor.residual <= tolerance).then(|| columns.collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The Gram matrix of five vectors in three dimensions, which has rank 3.
    fn gram(i: usize, j: usize) -> f64 {
        let vectors = [[1, 2, 0], [0, 1, 1], [3, 0, -1], [1, 3, 1], [2, 2, 2]];
        (0..3)
            .map(|k| f64::from(vectors[i][k] * vectors[j][k]))
            .sum()
    }

    #[test]
    fn both_precisions_find_the_rank_and_give_the_matrix_back() {
        for factor in [
            Cholesky::new(5, gram, 1e-13),
            Cholesky::new(5, |i, j| DoubleDouble::from(gram(i, j)), 1e-24),
        ] {
            assert_eq!(factor.columns.len(), 3);
            assert!(factor.residual < 1e-13);
            for (i, j) in (0..25).map(|n| (n / 5, n % 5)) {
                let terms = factor.columns.iter().map(|c| c.values[i] * c.values[j]);
                assert!((terms.sum::<f64>() - gram(i, j)).abs() < 1e-13);
            }
        }
    }

    /// Three variables cannot all be correlated by less than −1/2.
    #[test]
    fn an_indefinite_matrix_is_refused() {
        let all = |r| Cholesky::of_correlations(3, &[(0, 1, r), (0, 2, r), (1, 2, r)], 1e-9);
        assert_eq!(all(-0.5).map(|columns| columns.len()), Some(2));
        assert!(all(-0.501).is_none());
    }
}
