//! The user's own density, in polynomial pieces.

use super::arguments::need;
use super::{Arguments, Family, Stretch};
use crate::law::{Piece, Shape};
use crate::{Failure, Law, Result};
use momex_algebra::{Constraint, Field, Point, Relation, Sampler, Value, Var};

pub(super) static FAMILY: Family = Family::new("piecewise", &[&[]], build);

/// How many points are tried in the search for a negative density.
const ATTEMPTS: u64 = 200;

fn build(field: &mut Field, arguments: &Arguments) -> Result<Law> {
    let Some((x, stretches)) = arguments
        .pieces
        .as_ref()
        .filter(|pieces| !pieces.1.is_empty())
    else {
        return Err(impossible(
            "needs its pieces",
            "write them as in `piecewise(x: [-1, 0] => 1 + x, [0, 1] => 1 - x)`",
        ));
    };
    let mut ordered: Vec<&Stretch> = Vec::new();
    for stretch in stretches {
        if [&stretch.lower, &stretch.upper]
            .into_iter()
            .any(|end| field.symbols(end).contains(x))
        {
            return Err(impossible(
                "has a piece whose end depends on the density's variable",
                "give each end without it",
            ));
        }
        let width = field.sub(&stretch.upper, &stretch.lower)?;
        need(field, &width, Relation::Positive, || {
            "each piece to end above its start".to_owned()
        })?;
        let mut place = ordered.len();
        while place > 0
            && field
                .sub(&ordered[place - 1].lower, &stretch.upper)
                .is_ok_and(|gap| field.holds(&gap, Relation::NonNegative))
        {
            place -= 1;
        }
        ordered.insert(place, stretch);
    }
    for pair in ordered.windows(2) {
        let gap = field.sub(&pair[1].lower, &pair[0].upper)?;
        need(field, &gap, Relation::NonNegative, || {
            "pieces that do not overlap".to_owned()
        })?;
    }
    let mut pieces = Vec::new();
    for stretch in ordered {
        let Some(coefficients) = field.coefficients_in(&stretch.density, *x)? else {
            return Err(impossible(
                "has a piece that is no polynomial",
                "use only whole powers of the variable, or a distribution of the catalogue",
            ));
        };
        refuse_negative(field, *x, stretch)?;
        pieces.push(Piece {
            lower: stretch.lower.clone(),
            upper: stretch.upper.clone(),
            coefficients,
        });
    }
    if pieces.iter().all(|piece| piece.coefficients.is_empty()) {
        return Err(impossible(
            "is zero everywhere",
            "give a density that is positive somewhere",
        ));
    }
    Ok(Law::of_shape(Shape::Pieces(pieces)))
}

fn refuse_negative(field: &mut Field, x: Var, stretch: &Stretch) -> Result<()> {
    let mut within = field.clone();
    // The newest symbol gets its value last, when the density's roots in it can be found exactly.
    let newest = Value::variable(within.symbol(&field.name(x)));
    let density = within.substitute(&stretch.density, &[(x, newest.clone())])?;
    for inside in [
        within.sub(&newest, &stretch.lower)?,
        within.sub(&stretch.upper, &newest)?,
    ] {
        within.assume(&inside, Relation::Positive)?;
    }
    let mut found = None;
    if !within.holds(&density, Relation::NonNegative) {
        let negative = Constraint {
            value: -&density,
            relation: Relation::Positive,
        };
        let sampler = Sampler::new(&mut within, &[&newest], &[negative]);
        found =
            (0..ATTEMPTS).find_map(|attempt| sampler.point(&mut within, attempt, &Point::new()));
    }
    field.spend(field.work_left() - within.work_left() + 1000)?;
    let Some(point) = found else { return Ok(()) };
    let place: Vec<_> = point
        .iter()
        .rev()
        .map(|(symbol, value)| format!("{} = {value}", within.name(*symbol)))
        .collect();
    let fix = if point.len() > 1 {
        "correct the density, or rule those values out with `assume`"
    } else {
        "correct the density or the piece's ends"
    };
    Err(impossible(
        &format!("is negative at {}", place.join(", ")),
        fix,
    ))
}

fn impossible(cause: &str, fix: &str) -> Failure {
    Failure::Impossible {
        cause: cause.to_owned(),
        fix: fix.to_owned(),
    }
}
