//! Turns a quadratic in jointly normal inputs into a sum of independent one-input quadratics.

use super::error::{DensityError, LARGEST_BLOCK};
use crate::blocks::{Blocks, MatrixEntry};
use crate::linear_algebra::{Cholesky, add_multiple, diagonalise, dot};
use crate::simd::InstructionSet;

/// For `Σ linear[i] Z_i + Σ c Z_i Z_j`, over the `products` (i, j, c) as they are listed, in standard
/// normals with these `correlations`: the coefficients of W and W² for each independent normal W.
pub(super) fn principal_axes(
    linear: &[f64],
    products: &[MatrixEntry],
    correlations: &[MatrixEntry],
) -> Result<Vec<(f64, f64)>, DensityError> {
    let [products, correlations] = [products, correlations]
        .map(|entries| entries.iter().filter(|&&(_, _, value)| value != 0.0));
    let blocks = Blocks::new(linear.len(), products.clone().chain(correlations.clone()));
    if blocks
        .members
        .iter()
        .any(|members| members.len() > LARGEST_BLOCK)
    {
        return Err(DensityError::TooManyCoupled);
    }
    let entries = blocks
        .split(products)
        .into_iter()
        .zip(blocks.split(correlations));
    let mut terms = Vec::new();
    for (members, (products, correlations)) in blocks.members.iter().zip(entries) {
        let linear = members.iter().map(|&i| linear[i]).collect();
        terms.extend(of_block(linear, &products, &correlations)?);
    }
    Ok(terms)
}

fn of_block(
    mut linear: Vec<f64>,
    products: &[MatrixEntry],
    correlations: &[MatrixEntry],
) -> Result<Vec<(f64, f64)>, DensityError> {
    let size = linear.len();
    let sizes = products.iter().map(|(_, _, value)| value.abs());
    let unit = sizes.fold(f64::MIN_POSITIVE, f64::max);
    let mut matrix = vec![vec![0.0; size]; size];
    for &(i, j, value) in products {
        matrix[i][j] += 0.5 * (value / unit);
        matrix[j][i] += 0.5 * (value / unit);
    }
    if !correlations.is_empty() {
        let columns = Cholesky::of_correlations(size, correlations, 1e-9)
            .ok_or(DensityError::NotPositiveSemiDefinite)?;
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
    let eigenvalues = diagonalise(matrix, &mut linear).ok_or(DensityError::NotDiagonalised)?;
    // What is only rounding would hide a hard edge.
    let cleaned = |values: Vec<f64>| {
        let noise = 1e-14 * values.iter().fold(0.0, |most: f64, x| most.max(x.abs()));
        values
            .into_iter()
            .map(move |x| if x.abs() < noise { 0.0 } else { x })
    };
    let terms = cleaned(linear).zip(cleaned(eigenvalues));
    Ok(terms.map(|(a, b)| (a, b * unit)).collect())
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
