//! Claims with `~=`. The comparison is exact, or uses bounds, so no verdict turns on rounding.

use super::identity::{STAGE_WORK, require_defined, requirements};
use super::{Claim, Sides, Verdict, hint, pointwise};
use crate::engine::{Engine, Outcome, Stop};
use crate::witness::Witnesses;
use momex_algebra::{Field, Point, Relation, Value, ratio};
use momex_syntax::{Comparison, Span, Test};
use num_rational::BigRational;
use num_traits::Signed;

/// Without a tolerance, the sides may differ by one part in this many.
const CLOSE: i64 = 1_000_000_000;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Closeness {
    Within,
    Beyond,
    /// The numerical error reaches across the edge.
    Unsettled,
}

pub(super) fn at_the_edge() -> Stop {
    Stop::Undecided("the value's numerical error reaches across the edge of the tolerance: write fewer digits, or a wider `+-`".to_owned())
}

/// Tries more and more bits until one attempt settles the claim. An attempt also tells whether all its
/// numbers were enclosures, as only those can go beyond the digits of doubles.
pub(super) fn ladder<T>(
    test: &Test,
    mut attempt: impl FnMut(u64) -> Outcome<(Option<T>, bool)>,
) -> Outcome<Option<T>> {
    let mut bits = if matches!(test, Test::Close) { 36 } else { 24 };
    loop {
        bits = match (attempt(bits)?, bits) {
            ((Some(found), _), _) => return Ok(Some(found)),
            ((_, false), ..44) => 44,
            ((_, true), ..44) => 60,
            ((_, true), ..90) => 90,
            ((_, true), 90) => 200,
            _ => return Ok(None),
        };
    }
}

/// The tolerance, unless it depends on the sides' size.
pub(super) fn tolerance(engine: &mut Engine, comparison: &Comparison) -> Outcome<Option<Value>> {
    Ok(match &comparison.test {
        Test::Within { tolerance } => {
            let value = engine.constant(*tolerance, "a tolerance")?;
            if engine.field.holds(&value, Relation::NonNegative) {
                return Ok(Some(value));
            }
            number(engine, &value, engine.program.span(*tolerance))?;
            return Err(Stop::bad(
                engine.program.span(*tolerance),
                "the tolerance is negative",
                "remove its sign",
            ));
        }
        Test::RoundsTo { unit } => Some((unit * ratio(1, 2)).into()),
        Test::Identical | Test::Exists { .. } => Some(0.into()),
        Test::Close => None,
    })
}

/// The given tolerance, or else that for nine digits at a point.
fn tolerance_at(
    field: &mut Field,
    sides: [&Value; 2],
    given: Option<&Value>,
    point: &Point,
) -> Option<Value> {
    let mut size = |side| Some(field.approximate(side, point, 48)?.abs());
    given
        .cloned()
        .or_else(|| Some((size(sides[0])?.max(size(sides[1])?) * ratio(1, CLOSE)).into()))
}

pub(super) fn closeness(
    field: &mut Field,
    left: &Value,
    right: &Value,
    tolerance: Option<&Value>,
    point: &Point,
) -> Outcome<Closeness> {
    let Some(tolerance) = tolerance_at(field, [left, right], tolerance, point) else {
        return Ok(Closeness::Unsettled);
    };
    let (residual, mut found) = (field.sub(left, right)?, Closeness::Within);
    if field
        .symbols(&residual)
        .iter()
        .any(|symbol| !point.contains_key(symbol))
    {
        return Err(Stop::Undecided(
            "a side still varies at a point of the domain".to_owned(),
        ));
    }
    for side in [-&residual, residual.clone()] {
        let margin = field.add(&tolerance, &side)?;
        let tied = |field: &mut Field| {
            field
                .is_identically_zero(&margin)
                .is_ok_and(|zero| zero)
                .then_some(true)
        };
        match field
            .sign_at(&margin, point)
            .map(|sign| sign.is_ge())
            .or_else(|| tied(field))
        {
            Some(true) => {}
            Some(false) => return Ok(Closeness::Beyond),
            None => found = Closeness::Unsettled,
        }
    }
    Ok(found)
}

/// Gives `false` if the numerical error was too large to decide.
pub(super) fn decide(
    engine: &mut Engine,
    sides: &Sides,
    text: &str,
    claim: &mut Claim,
) -> Outcome<bool> {
    let comparison = sides.comparison;
    let given = tolerance(engine, comparison)?;
    let [left, right] = [&sides.left, &sides.right].map(|side| engine.field.tidied(side));
    let has_symbols = [&left, &right]
        .into_iter()
        .chain(&given)
        .any(|value| !engine.field.symbols(value).is_empty());
    if sides.has_open_integral(engine) {
        return Err(momex_derive::Failure::NoRule.into());
    } else if matches!(comparison.test, Test::RoundsTo { .. })
        || engine.is_random(&left)
        || engine.is_random(&right)
    {
        number(engine, &left, comparison.left_span)?;
        number(engine, &right, comparison.right_span)?;
    }
    let requirements = requirements(engine, sides)?;
    engine.field.allow(STAGE_WORK);
    let mut witnesses = Witnesses::new(engine, &[&sides.left, &sides.right], &requirements);
    if has_symbols {
        pointwise::decide(
            engine,
            comparison,
            Some((sides, given.as_ref(), &requirements)),
            claim,
        )?;
        if claim.verdict == Verdict::Agrees {
            require_defined(engine, &mut witnesses, &requirements)
                .inspect_err(|_| claim.verdict = Verdict::Undecided)?;
        }
        return Ok(true);
    }
    let residual = engine.field.sub(&left, &right)?;
    claim.residual = engine.exact(&residual).ok();
    claim.method = engine.method().unwrap_or_else(|| "exact".to_owned());
    match closeness(
        &mut engine.field,
        &left,
        &right,
        given.as_ref(),
        &Point::new(),
    )? {
        Closeness::Unsettled => return Ok(false),
        Closeness::Within => {
            require_defined(engine, &mut witnesses, &requirements)?;
            claim.verdict = Verdict::Agrees;
        }
        Closeness::Beyond => {
            witnesses
                .search(engine, 0..crate::witness::ATTEMPTS, |_, _| true)
                .ok_or_else(|| witnesses.no_point())?;
            claim.verdict = Verdict::Disagrees;
            claim.hint = tolerance_at(
                &mut engine.field,
                [&left, &right],
                given.as_ref(),
                &Point::new(),
            )
            .and_then(|tolerance| hint::for_disagreement(engine, sides, &tolerance));
            if let (None, Test::RoundsTo { unit }) = (&claim.hint, &comparison.test) {
                claim.hint =
                    last_digit(engine, &left, &right, unit, comparison.right_span.of(text));
                claim.off_in_last_digit = claim.hint.is_some();
            }
        }
    }
    Ok(true)
}

fn number(engine: &mut Engine, value: &Value, span: Span) -> Outcome<Value> {
    let value = engine.field.tidied(value);
    let Some(&symbol) = engine.field.symbols(&value).first() else {
        return Ok(value);
    };
    let (name, _, near) = engine.stray_symbol(symbol, span);
    let help = match near.filter(|&near| near != name) {
        Some(near) => format!("did you mean `{near}`?"),
        None if engine.is_random(&value) => format!("ask for a quantity, such as `mean({name})`"),
        None => "give it a value, compare formulas with `==`, or add a tolerance with `+-` to test it across the domain".to_owned(),
    };
    Err(Stop::bad(
        span,
        format!("`~=` compares numbers, but this depends on `{name}`"),
        help,
    ))
}

/// A number that is off by less than ten in the last of two or more digits.
fn last_digit(
    engine: &mut Engine,
    derived: &Value,
    written: &Value,
    unit: &BigRational,
    as_written: &str,
) -> Option<String> {
    let derived = (engine.field.approximate(derived, &Point::new(), 200)? / unit).round();
    let written = written.as_rational()? / unit;
    let off = (&derived - &written).abs();
    let close =
        off < ratio(10, 1) && written.abs() >= ratio(10, 1) && &off * ratio(5, 1) < written.abs();
    close.then(|| {
        format!(
            "only the last digit is off: it rounds to {}, not {as_written}",
            decimal(&derived, unit)
        )
    })
}

/// A whole `count` of a unit that is a power of ten.
fn decimal(count: &BigRational, unit: &BigRational) -> String {
    let (sign, digits) = (
        if count.is_negative() { "-" } else { "" },
        count.numer().magnitude().to_string(),
    );
    let (places, zeros) = (
        unit.denom().to_string().len() - 1,
        unit.numer().to_string().len() - 1,
    );
    if zeros > 0 || places > digits.len() + 5 {
        return format!("{sign}{digits}e{}", zeros as i64 - places as i64);
    }
    let digits = format!("{digits:0>width$}", width = places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    format!(
        "{sign}{whole}{}{fraction}",
        if places > 0 { "." } else { "" }
    )
}
