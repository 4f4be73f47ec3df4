//! Rewrites differences of nearly equal numbers with `expm1`, `log1p` and `erfc`.

use super::tree::{map_operands, unsigned, with_sign};
use momex_algebra::Formula::{self, *};

pub(super) fn avoided(formula: &Formula) -> Formula {
    let rewritten = match formula {
        Sum(terms) => paired(terms),
        Call("log", arguments) => {
            without(&arguments[0], &Formula::whole(1)).map(|rest| Call("log1p", vec![rest]))
        }
        _ => None,
    };
    map_operands(rewritten.as_ref().unwrap_or(formula), &mut avoided)
}

/// The sum with each two terms that cancel made one, if there are such.
fn paired(terms: &[Formula]) -> Option<Formula> {
    // A long sum is a polynomial in the functions, whose terms do not cancel in pairs.
    const LONGEST: usize = 8;
    let mut pairs =
        (0..terms.len()).flat_map(|first| (0..terms.len()).map(move |second| (first, second)));
    let joined = |(first, second): (usize, usize)| {
        let ((is_negative, a), (other_is_negative, b)) =
            (unsigned(&terms[first]), unsigned(&terms[second]));
        let joined = (is_negative != other_is_negative).then(|| difference(a, b))??;
        let mut terms = terms.to_vec();
        terms[first] = with_sign(is_negative, joined);
        terms.remove(second);
        Some(paired(&terms).unwrap_or(Formula::sum(terms)))
    };
    (terms.len() <= LONGEST).then(|| pairs.find_map(joined))?
}

/// `a - b` as one call.
fn difference(a: &Formula, b: &Formula) -> Option<Formula> {
    let is_one = |formula: &Formula| *formula == Formula::whole(1);
    Some(match (a, b) {
        (Call("exp", power), one) if is_one(one) => Call("expm1", power.clone()),
        (Call("pow", arguments), one) if is_one(one) => {
            let logarithm = Call("log", vec![arguments[0].clone()]);
            Call(
                "expm1",
                vec![Product(vec![arguments[1].clone(), logarithm])],
            )
        }
        (one, Call("erf", argument)) if is_one(one) => Call("erfc", argument.clone()),
        (Call("log", above), Call("log", below)) => {
            let (above, below) = (&above[0], &below[0]);
            let excess =
                without(above, below).or_else(|| Some(Negative(without(below, above)?.into())));
            let excess = excess.unwrap_or_else(|| above.clone().minus(below.clone()));
            Call("log_ratio", vec![above.clone(), below.clone(), excess])
        }
        _ => return None,
    })
}

/// What is left of a sum that has all of `part` among its terms.
fn without(sum: &Formula, part: &Formula) -> Option<Formula> {
    let Sum(terms) = sum else { return None };
    let mut terms = terms.clone();
    for term in if let Sum(terms) = part {
        terms
    } else {
        std::slice::from_ref(part)
    } {
        terms.remove(terms.iter().position(|own| own == term)?);
    }
    Some(Formula::sum(terms))
}
