//! Turns a quadratic in jointly normal inputs into a sum of independent one-input quadratics.

use super::Sum;
use crate::linear_algebra::{add_multiple, correlation_factor, diagonalise, dot, groups, places};
use crate::simd::InstructionSet;

/// The most inputs that products and correlations may tie together: the work grows as the cube.
const LARGEST_BLOCK: usize = 3000;

type Entry = (usize, usize, f64);

impl Sum {
    /// Adds `Σ linear[i] Z_i + Σ c Z_i Z_j`, over the `products` (i, j, c) as they are listed, for
    /// standard normals with these `correlations`.
    pub fn add_gaussian_form(
        &mut self,
        linear: &[f64],
        products: &[Entry],
        correlations: &[Entry],
    ) -> Result<(), String> {
        let ties = products
            .iter()
            .chain(correlations)
            .filter(|entry| entry.2 != 0.0);
        let groups = groups(linear.len(), ties.map(|&(i, j, _)| (i, j)));
        if groups.iter().any(|group| group.len() > LARGEST_BLOCK) {
            return Err(format!("it ties more than {LARGEST_BLOCK} inputs together"));
        }
        let places = places(linear.len(), &groups);
        let by_group = |entries: &[Entry]| {
            let mut split = vec![Vec::new(); groups.len()];
            for &(i, j, value) in entries.iter().filter(|entry| entry.2 != 0.0) {
                split[places[i].0].push((places[i].1, places[j].1, value));
            }
            split
        };
        for ((group, products), correlations) in groups
            .iter()
            .zip(by_group(products))
            .zip(by_group(correlations))
        {
            self.add_block(
                group.iter().map(|&i| linear[i]).collect(),
                &products,
                &correlations,
            )?;
        }
        Ok(())
    }

    fn add_block(
        &mut self,
        mut linear: Vec<f64>,
        products: &[Entry],
        correlations: &[Entry],
    ) -> Result<(), String> {
        let size = linear.len();
        let unit = products
            .iter()
            .fold(f64::MIN_POSITIVE, |unit, entry| unit.max(entry.2.abs()));
        let mut matrix = vec![vec![0.0; size]; size];
        for &(i, j, value) in products {
            matrix[i][j] += 0.5 * (value / unit);
            matrix[j][i] += 0.5 * (value / unit);
        }
        if !correlations.is_empty() {
            let columns = correlation_factor(size, correlations, 1e-9)
                .ok_or("the correlations are not positive semi-definite")?;
            linear = columns.iter().map(|column| dot(column, &linear)).collect();
            matrix = InstructionSet::default().run(
                #[inline(always)]
                || congruent(&matrix, &columns),
            );
        }
        matrix
            .iter_mut()
            .enumerate()
            .for_each(|(i, row)| row.truncate(i + 1));
        let eigenvalues =
            diagonalise(matrix, &mut linear).ok_or("its matrix could not be diagonalised")?;
        // What is only rounding would hide a hard edge.
        let cleaned = |values: Vec<f64>| {
            let noise = 1e-14 * values.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
            values
                .into_iter()
                .map(move |x| if x.abs() < noise { 0.0 } else { x })
        };
        for (a, b) in cleaned(linear).zip(cleaned(eigenvalues)) {
            self.add_gaussian(a, b * unit);
        }
        Ok(())
    }
}

/// The lower triangle of CᵀMC, for the matrix C with these columns.
#[inline(always)]
fn congruent(matrix: &[Vec<f64>], columns: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let mut rows = Vec::with_capacity(columns.len());
    for (index, column) in columns.iter().enumerate() {
        let mut image = vec![0.0; column.len()];
        for (row, &factor) in matrix
            .iter()
            .zip(column)
            .filter(|(_, factor)| **factor != 0.0)
        {
            add_multiple(&mut image, factor, row);
        }
        let mut row = Vec::with_capacity(index + 1);
        for other in &columns[..=index] {
            row.push(dot(other, &image));
        }
        rows.push(row);
    }
    rows
}
