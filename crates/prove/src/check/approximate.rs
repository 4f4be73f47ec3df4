//! Claims with `~=`. The comparison is exact, or uses bounds, so no verdict turns on rounding.

use super::{Claim, Sides, Verdict, hint};
use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{Point, Relation, Value, ratio};
use momex_syntax::{Span, Test};
use num_rational::BigRational;
use num_traits::Signed;

pub(super) fn decide(
    engine: &mut Engine,
    sides: &Sides,
    text: &str,
    claim: &mut Claim,
) -> Outcome<()> {
    let comparison = sides.comparison;
    let tolerance = match &comparison.test {
        Test::Within { tolerance } => {
            let (value, span) = (
                engine.evaluate(*tolerance)?,
                engine.program.span(*tolerance),
            );
            let value = number(engine, &value, span)?;
            if !engine.field.holds(&value, Relation::NonNegative) {
                return Err(Stop::bad(
                    span,
                    "the tolerance is negative",
                    "remove its sign",
                ));
            }
            value
        }
        Test::RoundsTo { unit } => (unit * ratio(1, 2)).into(),
        Test::Identical => 0.into(),
    };
    let (left, right) = (
        number(engine, &sides.left, comparison.left_span)?,
        number(engine, &sides.right, comparison.right_span)?,
    );
    let residual = engine.field.sub(&left, &right)?;
    claim.residual = engine.exact(&residual).ok();
    if !engine.estimates.is_empty() {
        claim.method = engine.estimates.join("; ");
    }
    let mut margins = Vec::new();
    for side in [-&residual, residual.clone()] {
        let margin = engine.field.add(&tolerance, &side)?;
        let tied = |engine: &mut Engine| {
            engine
                .field
                .is_identically_zero(&margin)
                .is_ok_and(|zero| zero)
                .then_some(true)
        };
        margins.push(
            engine
                .field
                .sign_at(&margin, &Point::new())
                .map(|sign| sign.is_ge())
                .or_else(|| tied(engine)),
        );
    }
    if margins.contains(&Some(false)) {
        claim.verdict = Verdict::Disagrees;
        claim.hint = hint::for_disagreement(engine, sides, &tolerance);
        if let (None, Test::RoundsTo { unit }) = (&claim.hint, &comparison.test) {
            claim.hint = last_digit(engine, &left, &right, unit, comparison.right_span.of(text));
            claim.off_in_last_digit = claim.hint.is_some();
        }
    } else if margins.contains(&None) {
        return Err(Stop::Undecided("the value's numerical error reaches across the edge of the tolerance: write fewer digits, or a wider `+-`".to_owned()));
    } else {
        claim.verdict = Verdict::Agrees;
    }
    Ok(())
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
        None => "give it a value, or compare formulas with `==`".to_owned(),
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
