//! Claims with `==`. A proof needs the difference to vanish identically and both sides to be real
//! on the domain. A refutation needs a point where both are defined and certainly differ.

use super::{Claim, Counterexample, Sides, Verdict, hint};
use crate::engine::{Engine, Outcome, Stop};
use momex_algebra::{Constraint, Fault, Field, Point, Relation, Sampler, Value, ratio};
use std::collections::BTreeSet;
use std::ops::Range;

/// How many points are tried before a claim is left undecided.
const ATTEMPTS: u64 = 400;
/// A divisor that is zero at so many scattered points is taken to be zero on a whole region.
const ZEROS_OF_A_REGION: usize = 3;
/// A counterexample with more symbols than this is simplified.
const EASILY_READ_SYMBOLS: usize = 6;
/// The work allowed for each stage after the sides are known.
const STAGE_WORK: u64 = Field::USUAL_WORK / 3;

pub(super) fn decide(engine: &mut Engine, sides: &Sides, claim: &mut Claim) -> Outcome<()> {
    let random = confine_to_supports(engine, sides)?;
    let requirements = engine.take_requirements(random);
    let residual = engine.field.sub(&sides.left, &sides.right);
    engine.field.allow(STAGE_WORK);
    let sampler = Sampler::new(
        &mut engine.field,
        &[&sides.left, &sides.right],
        &requirements,
    );
    let differs = |field: &mut Field, point: &Point| match &residual {
        Ok(residual) => field
            .sign_at(residual, point)
            .is_some_and(|sign| sign.is_ne()),
        Err(_) => field.differ_at(&sides.left, &sides.right, point),
    };
    let mut proof = residual.as_ref().map(Value::is_zero).map_err(Fault::clone);
    let mut point = None;
    if proof != Ok(true) {
        point = search(engine, &sampler, 0..Sampler::PLAIN_ATTEMPTS, differs);
    }
    if let (None, Ok(false), Ok(residual)) = (&point, &proof, &residual) {
        proof = engine.field.is_identically_zero(residual);
    }
    if point.is_none() && proof != Ok(true) {
        engine.field.allow(STAGE_WORK);
        point = search(engine, &sampler, Sampler::PLAIN_ATTEMPTS..ATTEMPTS, differs);
    }
    engine.field.allow(STAGE_WORK);
    if proof == Ok(true) {
        require_defined(engine, &sampler, &requirements)?;
        claim.residual = Some(engine.exact(&0.into())?);
        claim.verdict = Verdict::Proved;
        return Ok(());
    }
    claim.residual = residual.as_ref().ok().and_then(|residual| {
        let [residual, left, right] =
            [residual, &sides.left, &sides.right].map(|value| engine.exact(value).ok());
        Some(residual?.or_difference(left?, right?))
    });
    let Some(point) = point else {
        proof?;
        return Err(Stop::Undecided(
            "the sides do not reduce to one form, and no point was found at which they differ"
                .to_owned(),
        ));
    };
    engine.field.allow(STAGE_WORK / 8);
    let point = simplified(engine, &sampler, point, differs);
    engine.field.allow(STAGE_WORK);
    claim.counterexample = Some(counterexample(
        engine,
        &point,
        [Some(&sides.left), Some(&sides.right)],
    )?);
    claim.verdict = Verdict::Refuted;
    claim.hint = residual
        .ok()
        .and_then(|residual| hint::for_refutation(engine, sides, &residual));
    Ok(())
}

/// Shows the domain to hold a point, at which one side or both do not exist.
pub(super) fn where_missing(
    engine: &mut Engine,
    sides: [Option<Value>; 2],
) -> Outcome<Counterexample> {
    engine.field.allow(STAGE_WORK);
    let requirements = engine.take_requirements(false);
    let sampler = Sampler::new(
        &mut engine.field,
        &sides.iter().flatten().collect::<Vec<_>>(),
        &requirements,
    );
    let point = search(engine, &sampler, 0..ATTEMPTS, |_, _| true).ok_or_else(no_point)?;
    counterexample(engine, &point, sides.each_ref().map(Option::as_ref))
}

/// Sides that are themselves random, as a Taylor polynomial is, are compared where the inputs can lie.
fn confine_to_supports(engine: &mut Engine, sides: &Sides) -> Outcome<bool> {
    let inputs: Vec<_> = [&sides.left, &sides.right]
        .into_iter()
        .flat_map(|side| engine.ensemble.inputs_of(&engine.field, side))
        .collect();
    for &input in &inputs {
        let Some(law) = engine.ensemble.law(input) else {
            continue;
        };
        let [low, high] = law.support(&mut engine.field)?;
        let x = Value::variable(input);
        for [above, below] in low
            .map(|low| [x.clone(), low])
            .into_iter()
            .chain(high.map(|high| [high, x.clone()]))
        {
            let inside = engine.field.sub(&above, &below)?;
            engine.field.assume(&inside, Relation::Positive)?;
        }
    }
    Ok(!inputs.is_empty())
}

fn search(
    engine: &mut Engine,
    sampler: &Sampler,
    attempts: Range<u64>,
    mut wanted: impl FnMut(&mut Field, &Point) -> bool,
) -> Option<Point> {
    let mut seen = BTreeSet::new();
    for attempt in attempts {
        let preset = engine.ensemble.realised(&engine.field, attempt);
        if let Some(point) = sampler.point(&mut engine.field, attempt, &preset)
            && seen.insert(point.clone())
            && wanted(&mut engine.field, &point)
        {
            return Some(point);
        }
    }
    None
}

/// Sets to 0, or else to 1, as many of a long list of symbols as leave the sides different.
fn simplified(
    engine: &mut Engine,
    sampler: &Sampler,
    mut point: Point,
    differs: impl Fn(&mut Field, &Point) -> bool,
) -> Point {
    if point.len() <= EASILY_READ_SYMBOLS {
        return point;
    }
    // Moments that belong to one distribution have to stay together.
    let moments = engine.ensemble.moment_symbols(&engine.field);
    let symbols: Vec<_> = point
        .keys()
        .copied()
        .filter(|symbol| !moments.contains(symbol))
        .collect();
    for symbol in symbols.into_iter().rev() {
        for plain in [ratio(0, 1), ratio(1, 1)] {
            if point[&symbol] == plain {
                break;
            }
            let mut trial = point.clone();
            trial.insert(symbol, plain);
            if sampler.point(&mut engine.field, 0, &trial).is_some()
                && differs(&mut engine.field, &trial)
            {
                point = trial;
                break;
            }
        }
        if engine.field.work_left() == 0 {
            break;
        }
    }
    point
}

fn no_point() -> Stop {
    Stop::Undecided("no point of the domain was found at which both sides are defined: check that the assumptions can all hold".to_owned())
}

/// An identity may fail where a divisor happens to vanish, but not on a whole region.
fn require_defined(
    engine: &mut Engine,
    sampler: &Sampler,
    requirements: &[Constraint],
) -> Outcome<()> {
    for Constraint { value, relation } in requirements {
        if *relation != Relation::NonZero && !engine.field.holds(value, *relation) {
            let needed = engine.field.comparison(value, *relation)?;
            return Err(Stop::Undecided(format!(
                "the sides agree where both are real, but that needs {needed}, which the domain is not shown to give: add `assume {needed}`"
            )));
        }
        if *relation == Relation::NonZero
            && engine.field.has_kink(value)
            && !engine.field.holds(value, *relation)
        {
            let (everywhere, mut zeros) = (Sampler::new(&mut engine.field, &[value], &[]), 0);
            let vanishes = |field: &mut Field, point: &Point| {
                zeros += usize::from(field.seems_zero_at(value, point));
                zeros == ZEROS_OF_A_REGION
            };
            if search(
                engine,
                &everywhere,
                Sampler::PLAIN_ATTEMPTS..ATTEMPTS / 2,
                vanishes,
            )
            .is_some()
            {
                return Err(Stop::Undecided(format!(
                    "the divisor {} is zero on part of the domain",
                    engine.exact(value)?
                )));
            }
        }
    }
    search(engine, sampler, 0..ATTEMPTS, |_, _| true)
        .map(drop)
        .ok_or_else(no_point)
}

fn counterexample(
    engine: &mut Engine,
    point: &Point,
    sides: [Option<&Value>; 2],
) -> Outcome<Counterexample> {
    let values: Vec<_> = point
        .iter()
        .map(|(&symbol, number)| (symbol, Value::from(number.clone())))
        .collect();
    let mut at = Vec::new();
    for (symbol, value) in &values {
        at.push((engine.field.name(*symbol), engine.exact(value)?));
    }
    at.sort_by(|a, b| a.0.cmp(&b.0));
    let [left, right] = sides.map(|side| {
        // A side whose value there is too long to write is shown as it stands.
        let there = side.map(|side| {
            engine
                .field
                .attempt(STAGE_WORK / 4, |field| field.substitute(side, &values))
                .unwrap_or_else(|| side.clone())
        });
        there.map(|there| engine.exact(&there)).transpose()
    });
    Ok(Counterexample {
        at,
        left: left?,
        right: right?,
    })
}
