//! Whether some distribution has the moments of a `moments` input. By Hamburger's theorem it has, if
//! those that are left out can be filled in so that the Hankel matrix is positive definite.

use super::{Attainable, number_at};
use crate::engine::Engine;
use momex_algebra::{BigRational, Point, Value, Var, ratio};
use momex_derive::Shape;
use num_traits::{Signed, Zero};

/// From order 0 up to the last that is given.
fn given<'a>(engine: &'a Engine, input: Var) -> Option<&'a [Option<Value>]> {
    let Shape::Given(given) = &engine.ensemble.law(input)?.shape else {
        return None;
    };
    Some(&given[..=given.iter().rposition(Option::is_some)?])
}

pub(super) fn has_gaps(engine: &Engine, input: Var) -> bool {
    given(engine, input).is_some_and(|given| given.contains(&None))
}

/// The standardised moments at a point, if the input is known only by those.
pub(super) fn at(
    engine: &mut Engine,
    point: &Point,
    input: Var,
) -> Option<Vec<Option<BigRational>>> {
    let given = given(engine, input)?.to_vec();
    Some(
        given
            .iter()
            .map(|moment| number_at(&mut engine.field, moment.as_ref()?, point))
            .collect(),
    )
}

/// With `takes_any_value`, the moments must also leave room for some probability anywhere.
pub(super) fn attainable(
    engine: &mut Engine,
    point: &Point,
    input: Var,
    takes_any_value: bool,
) -> Attainable {
    match at(engine, point, input) {
        Some(moments)
            if (takes_any_value || moments.contains(&None)) && !can_be_completed(&moments) =>
        {
            // The least kurtosis is that of two points, which the Hankel matrix meets only on its edge.
            let is_two_points = !takes_any_value
                && moments.iter().enumerate().all(|(order, moment)| {
                    moment
                        .as_ref()
                        .is_none_or(|moment| *moment == ratio(1 - order as i64 % 2, 1))
                });
            if is_two_points {
                Attainable::Yes
            } else {
                Attainable::Unknown("some distribution has these moments")
            }
        }
        _ => Attainable::Yes,
    }
}

/// Whether the gaps can be filled so that the Hankel matrix is positive definite. Only a few values are tried for each.
pub(super) fn can_be_completed(given: &[Option<BigRational>]) -> bool {
    extends(&mut Vec::new(), given)
}

fn extends(moments: &mut Vec<BigRational>, given: &[Option<BigRational>]) -> bool {
    let order = moments.len();
    let Some(next) = given.get(order) else {
        return true;
    };
    let least = order.is_multiple_of(2).then(|| least_next(moments));
    let candidates = match (next, &least) {
        (Some(moment), _) => vec![moment.clone()],
        (None, Some(least)) => [ratio(1, 1000), ratio(1, 4), ratio(1, 1), ratio(4, 1)]
            .into_iter()
            .map(|margin| least + margin * least.clone().max(ratio(1, 1)))
            .collect(),
        (None, None) => {
            // The least even moment that can follow is a parabola in this one.
            let [left, middle, right] =
                [-1, 0, 1].map(|odd| least_next(&[&moments[..], &[ratio(odd, 1)]].concat()));
            let vertex = (&left - &right) / ((left + right - middle * ratio(2, 1)) * ratio(2, 1));
            [0, 1, -1, 4, -4]
                .into_iter()
                .map(|steps| &vertex + &moments[order - 1] * ratio(steps, 2))
                .collect()
        }
    };
    candidates
        .into_iter()
        .filter(|moment| least.as_ref().is_none_or(|least| moment > least))
        .any(|moment| {
            moments.push(moment);
            let found = extends(moments, given);
            moments.pop();
            found
        })
}

/// The even moment after these at which the Hankel matrix becomes singular. It is positive definite so far.
fn least_next(moments: &[BigRational]) -> BigRational {
    let size = moments.len() / 2 + 1;
    let mut matrix: Vec<Vec<_>> = (0..size)
        .map(|i| {
            (0..size)
                .map(|j| moments.get(i + j).cloned().unwrap_or_default())
                .collect()
        })
        .collect();
    (0..size - 1).for_each(|pivot| eliminate(&mut matrix, pivot));
    -&matrix[size - 1][size - 1]
}

/// Whether a symmetric matrix is positive semi-definite; and if so, whether it is definite.
pub(super) fn definiteness(mut matrix: Vec<Vec<BigRational>>) -> Option<bool> {
    let mut is_definite = true;
    for pivot in 0..matrix.len() {
        if matrix[pivot][pivot].is_positive() {
            eliminate(&mut matrix, pivot);
        } else {
            matrix[pivot][pivot..]
                .iter()
                .all(Zero::is_zero)
                .then_some(())?;
            is_definite = false;
        }
    }
    Some(is_definite)
}

/// One step of Gaussian elimination, in the upper triangle.
fn eliminate(matrix: &mut [Vec<BigRational>], pivot: usize) {
    let (done, rest) = matrix.split_at_mut(pivot + 1);
    for (row, place) in rest
        .iter_mut()
        .zip(pivot + 1..)
        .filter(|entry| !done[pivot][entry.1].is_zero())
    {
        let multiple = &done[pivot][place] / &done[pivot][pivot];
        row[place..]
            .iter_mut()
            .zip(&done[pivot][place..])
            .for_each(|(entry, above)| *entry -= &multiple * above);
    }
}
