//! Eigenvalues of a symmetric matrix, by Householder's reduction and the implicit QL method.

use super::vector::{add_multiple, dot};
use crate::simd::InstructionSet;

/// The eigenvalues of a symmetric matrix, given as the rows of its lower triangle. `vector` is
/// turned into the basis of the eigenvectors, which are never formed. Entries must be of order 1.
pub(crate) fn diagonalise(mut rows: Vec<Vec<f64>>, vector: &mut [f64]) -> Option<Vec<f64>> {
    let mut subdiagonal = InstructionSet::default().run(
        #[inline(always)]
        || tridiagonalise(&mut rows, vector),
    );
    let mut diagonal: Vec<f64> = rows.iter().enumerate().map(|(i, row)| row[i]).collect();
    let norm = diagonal
        .iter()
        .chain(&subdiagonal)
        .fold(0.0, |norm: f64, x| norm.max(x.abs()));
    for first in 0..diagonal.len() {
        for sweep in 0.. {
            let coupled = subdiagonal[first..]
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
                &mut subdiagonal[block.clone()],
                &mut vector[block],
            );
        }
    }
    Some(diagonal)
}

/// Householder's reduction. Entry `i` of the result couples `i` and `i + 1`; the last is zero.
#[inline(always)]
fn tridiagonalise(rows: &mut [Vec<f64>], vector: &mut [f64]) -> Vec<f64> {
    let mut subdiagonal = vec![0.0; rows.len()];
    for last in (1..rows.len()).rev() {
        let mut reflector = rows[last][..last].to_vec();
        let length = dot(&reflector, &reflector)
            .sqrt()
            .copysign(reflector[last - 1]);
        if length.abs() < 1e-18 {
            continue;
        }
        subdiagonal[last - 1] = -length;
        reflector[last - 1] += length;
        let unit = 1.0 / (length * reflector[last - 1]).sqrt();
        reflector.iter_mut().for_each(|x| *x *= unit);
        let mut image = vec![0.0; last];
        for (i, row) in rows[..last].iter().enumerate() {
            image[i] = dot(row, &reflector);
            add_multiple(&mut image[..i], reflector[i], row);
        }
        let along = dot(&image, &reflector);
        add_multiple(&mut image, -0.5 * along, &reflector);
        for (i, row) in rows[..last].iter_mut().enumerate() {
            let (own_reflector, own_image) = (reflector[i], image[i]);
            for (entry, (m, p)) in row.iter_mut().zip(reflector.iter().zip(&image)) {
                *entry -= own_reflector * p + own_image * m;
            }
        }
        let along = dot(vector, &reflector);
        add_multiple(vector, -along, &reflector);
    }
    subdiagonal
}

/// One implicit QL step with Wilkinson's shift, on a block with no zero next to its diagonal.
fn ql_sweep(diagonal: &mut [f64], subdiagonal: &mut [f64], vector: &mut [f64]) {
    let last = diagonal.len() - 1;
    let ratio = (diagonal[1] - diagonal[0]) / (2.0 * subdiagonal[0]);
    let shift =
        diagonal[0] - subdiagonal[0] / (ratio + (ratio * ratio + 1.0).sqrt().copysign(ratio));
    let (mut sin, mut cos, mut moved, mut lead) = (1.0, 1.0, 0.0, diagonal[last] - shift);
    for i in (0..last).rev() {
        let (bulge, kept) = (sin * subdiagonal[i], cos * subdiagonal[i]);
        let radius = libm::hypot(bulge, lead);
        subdiagonal[i + 1] = radius;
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
    (subdiagonal[0], subdiagonal[last]) = (lead, 0.0);
}
