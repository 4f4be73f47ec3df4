//! The two factorisations that correlated normal inputs need.

use crate::simd::{InstructionSet, LANES};

/// Splits `0..size` into the groups that the pairs connect, each in order.
pub(crate) fn groups(size: usize, pairs: impl Iterator<Item = (usize, usize)>) -> Vec<Vec<usize>> {
    fn find(parents: &mut [usize], mut index: usize) -> usize {
        while parents[index] != index {
            parents[index] = parents[parents[index]];
            index = parents[index];
        }
        index
    }
    let mut parents: Vec<usize> = (0..size).collect();
    for (a, b) in pairs {
        let (a, b) = (find(&mut parents, a), find(&mut parents, b));
        parents[a.max(b)] = a.min(b);
    }
    let mut members = vec![Vec::new(); size];
    for index in 0..size {
        members[find(&mut parents, index)].push(index);
    }
    members.retain(|group| !group.is_empty());
    members
}

/// For each of `size` things, its group and its place in that group.
pub(crate) fn places(size: usize, groups: &[Vec<usize>]) -> Vec<(usize, usize)> {
    let mut places = vec![(0, 0); size];
    for (group, members) in groups.iter().enumerate() {
        for (place, &member) in members.iter().enumerate() {
            places[member] = (group, place);
        }
    }
    places
}

/// Columns whose outer products add up to the correlation matrix with these entries off its
/// diagonal, as many as its rank (Cholesky's method with pivots). `None` if there are none such.
pub(crate) fn correlation_factor(
    size: usize,
    entries: &[(usize, usize, f64)],
    tolerance: f64,
) -> Option<Vec<Vec<f64>>> {
    let mut rest = vec![vec![0.0; size]; size];
    (0..size).for_each(|i| rest[i][i] = 1.0);
    for &(i, j, value) in entries {
        (rest[i][j], rest[j][i]) = (value, value);
    }
    let mut columns = Vec::new();
    while let Some(pivot) = (0..size)
        .rev()
        .max_by(|&i, &j| rest[i][i].total_cmp(&rest[j][j]))
        && rest[pivot][pivot] > 1e-15 * size as f64
    {
        let root = rest[pivot][pivot].sqrt();
        let column: Vec<f64> = rest[pivot].iter().map(|entry| entry / root).collect();
        for (row, &factor) in rest
            .iter_mut()
            .zip(&column)
            .filter(|(_, factor)| **factor != 0.0)
        {
            add_multiple(row, -factor, &column);
            row[pivot] = 0.0;
        }
        rest[pivot].fill(0.0);
        columns.push(column);
    }
    rest.iter()
        .flatten()
        .all(|entry| entry.abs() <= tolerance)
        .then_some(columns)
}

#[inline(always)]
pub(crate) fn add_multiple(target: &mut [f64], factor: f64, other: &[f64]) {
    target
        .iter_mut()
        .zip(other)
        .for_each(|(x, y)| *x += factor * y);
}

#[inline(always)]
pub(crate) fn dot(a: &[f64], b: &[f64]) -> f64 {
    let length = a.len().min(b.len());
    let ((a, a_rest), (b, b_rest)) = (
        a[..length].as_chunks::<LANES>(),
        b[..length].as_chunks::<LANES>(),
    );
    let mut sums = [0.0; LANES];
    for (a, b) in a.iter().zip(b) {
        (0..LANES).for_each(|lane| sums[lane] += a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// The eigenvalues of a symmetric matrix, given as the rows of its lower triangle. `vector` is
/// turned into the basis of the eigenvectors, which are never formed. Entries must be of order 1.
pub(crate) fn diagonalise(mut rows: Vec<Vec<f64>>, vector: &mut [f64]) -> Option<Vec<f64>> {
    let mut beside = InstructionSet::default().run(
        #[inline(always)]
        || tridiagonalise(&mut rows, vector),
    );
    let mut diagonal: Vec<f64> = rows.iter().enumerate().map(|(i, row)| row[i]).collect();
    let norm = diagonal
        .iter()
        .chain(&beside)
        .fold(0.0, |norm: f64, x| norm.max(x.abs()));
    for first in 0..diagonal.len() {
        for sweep in 0.. {
            let coupled = beside[first..]
                .iter()
                .take_while(|x| x.abs() > f64::EPSILON * norm);
            let block = first..=first + coupled.count();
            if *block.end() == first {
                break;
            } else if sweep == 100 {
                return None;
            }
            ql_sweep(
                &mut diagonal[block.clone()],
                &mut beside[block.clone()],
                &mut vector[block],
            );
        }
    }
    Some(diagonal)
}

/// Householder's reduction. Entry `i` of the result couples `i` and `i + 1`; the last is zero.
#[inline(always)]
fn tridiagonalise(rows: &mut [Vec<f64>], vector: &mut [f64]) -> Vec<f64> {
    let mut beside = vec![0.0; rows.len()];
    for last in (1..rows.len()).rev() {
        let mut mirror = rows[last][..last].to_vec();
        let length = dot(&mirror, &mirror).sqrt().copysign(mirror[last - 1]);
        if length.abs() < 1e-18 {
            continue;
        }
        beside[last - 1] = -length;
        mirror[last - 1] += length;
        let unit = 1.0 / (length * mirror[last - 1]).sqrt();
        mirror.iter_mut().for_each(|x| *x *= unit);
        let mut image = vec![0.0; last];
        for (i, row) in rows[..last].iter().enumerate() {
            image[i] = dot(row, &mirror);
            add_multiple(&mut image[..i], mirror[i], row);
        }
        let along = dot(&image, &mirror);
        add_multiple(&mut image, -0.5 * along, &mirror);
        for (i, row) in rows[..last].iter_mut().enumerate() {
            let (own_mirror, own_image) = (mirror[i], image[i]);
            for (entry, (m, p)) in row.iter_mut().zip(mirror.iter().zip(&image)) {
                *entry -= own_mirror * p + own_image * m;
            }
        }
        let along = dot(vector, &mirror);
        add_multiple(vector, -along, &mirror);
    }
    beside
}

/// One implicit QL step with Wilkinson's shift, on a block with no zero beside its diagonal.
fn ql_sweep(diagonal: &mut [f64], beside: &mut [f64], vector: &mut [f64]) {
    let last = diagonal.len() - 1;
    let ratio = (diagonal[1] - diagonal[0]) / (2.0 * beside[0]);
    let shift = diagonal[0] - beside[0] / (ratio + (ratio * ratio + 1.0).sqrt().copysign(ratio));
    let (mut sin, mut cos, mut moved, mut lead) = (1.0, 1.0, 0.0, diagonal[last] - shift);
    for i in (0..last).rev() {
        let (bulge, kept) = (sin * beside[i], cos * beside[i]);
        let radius = libm::hypot(bulge, lead);
        beside[i + 1] = radius;
        (sin, cos) = if radius > 0.0 {
            (bulge / radius, lead / radius)
        } else {
            (0.0, 1.0)
        };
        let lowered = diagonal[i + 1] - moved;
        let mixed = (diagonal[i] - lowered) * sin + 2.0 * cos * kept;
        moved = sin * mixed;
        diagonal[i + 1] = lowered + moved;
        lead = cos * mixed - kept;
        (vector[i], vector[i + 1]) = (
            cos * vector[i] - sin * vector[i + 1],
            sin * vector[i] + cos * vector[i + 1],
        );
    }
    diagonal[0] -= moved;
    (beside[0], beside[last]) = (lead, 0.0);
}
