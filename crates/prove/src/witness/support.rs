//! Whether an input can take the value that a point gives it.

use super::Attainable;
use crate::engine::Engine;
use momex_algebra::{Field, Point, Value, Var};
use momex_derive::{Branch, Shape};

/// The domain confines the input between the ends of its support, but that may have gaps.
pub(super) fn attainable(engine: &mut Engine, point: &Point, input: Var) -> Attainable {
    let (field, Some(law)) = (&mut engine.field, engine.ensemble.law(input)) else {
        return Attainable::Yes;
    };
    let is_inside = match law.branches(field) {
        Ok(Some(branches)) => branches.iter().any(|branch| {
            field.tentatively(|field| reaches(field, branch, input, point, branches.len() == 1))
                == Some(true)
        }),
        _ => matches!(law.shape, Shape::Given(_) | Shape::Dependent),
    };
    if is_inside {
        Attainable::Yes
    } else {
        Attainable::Unknown("the inputs can take these values")
    }
}

fn reaches(
    field: &mut Field,
    branch: &Branch,
    input: Var,
    point: &Point,
    is_alone: bool,
) -> Option<bool> {
    let (z, integral) = (branch.variable(), &branch.density.integral);
    let Some([offset, slope]) = field.as_linear(&branch.map, z).ok()? else {
        let is_unbroken = matches!(&integral.pieces[..], [only] if !field.has_kink(&only.value));
        return Some(
            is_alone && is_unbroken && !integral.is_sum && branch.direction(field).ok()?.is_some(),
        );
    };
    let place = field
        .sub(&Value::variable(input), &offset)
        .and_then(|distance| field.div(&distance, &slope))
        .ok()?;
    if !field.sign_at(&branch.weight, point)?.is_gt()
        || integral.is_sum && !super::number_at(field, &place, point)?.is_integer()
    {
        return Some(false);
    }
    let mut holds = |piece: &momex_derive::integral::Piece| {
        for (end, is_lower) in piece
            .ends
            .iter()
            .zip([true, false])
            .filter_map(|(end, is_lower)| Some((end.as_ref()?, is_lower)))
        {
            let room = if is_lower {
                field.sub(&place, end)
            } else {
                field.sub(end, &place)
            }
            .ok()?;
            field
                .sign_at(&room, point)
                .filter(|sign| sign.is_gt() || integral.is_sum && sign.is_eq())?;
        }
        let there = super::number_at(field, &place, point)?;
        let extended = point.clone().into_iter().chain([(z, there)]).collect();
        field
            .sign_at(&piece.value, &extended)
            .filter(|sign| sign.is_gt())
    };
    Some(integral.pieces.iter().any(|piece| holds(piece).is_some()))
}
