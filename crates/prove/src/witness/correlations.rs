//! Whether inputs with given distributions can have given correlations.

use super::moments::{self, can_be_completed, definiteness};
use super::{Attainable, number_at};
use crate::engine::Engine;
use crate::inputs::Numbers;
use momex_algebra::{BigRational, Point, Var, binomial, ratio};
use momex_ball::connected_components;
use momex_numeric::{Model, can_have_correlations};
use num_traits::{Signed, ToPrimitive, Zero};
use std::collections::{BTreeMap, BTreeSet};

const ASSUMED: &str = "the inputs can have these correlations";
/// A larger matrix is not examined exactly at each point.
const MAX_EXAMINED: usize = 64;

/// Correlations that are not 0, each under its two inputs in rising order.
type Entries<T> = BTreeMap<(T, T), BigRational>;

/// The symbols in the correlations that a point has to settle.
pub(super) fn symbols(engine: &Engine) -> BTreeSet<Var> {
    let declared = engine
        .program
        .correlations
        .iter()
        .filter(|_| engine.defers_correlations)
        .filter_map(|correlation| engine.known(correlation.value));
    let linked = engine
        .inputs
        .keys()
        .flat_map(|&input| engine.ensemble.links_of(input))
        .map(|link| link.1);
    declared
        .chain(linked)
        .flat_map(|value| engine.field.symbols(value))
        .collect()
}

fn matrix<T: Copy + Ord>(
    members: &[T],
    entries: &Entries<T>,
    diagonal: &BigRational,
) -> Vec<Vec<BigRational>> {
    let entry = |a: T, b: T| {
        if a == b {
            diagonal.clone()
        } else {
            entries
                .get(&(a.min(b), a.max(b)))
                .cloned()
                .unwrap_or_default()
        }
    };
    members
        .iter()
        .map(|&a| members.iter().map(|&b| entry(a, b)).collect())
        .collect()
}

fn groups<T: Copy + Ord>(entries: &Entries<T>, keep: impl Fn(T) -> bool) -> Vec<Vec<T>> {
    let members: BTreeSet<_> = entries
        .keys()
        .flat_map(|pair| [pair.0, pair.1])
        .filter(|&member| keep(member))
        .collect();
    let mut groups = connected_components(&Vec::from_iter(members), entries.keys().copied());
    groups.retain(|group| group.len() > 1);
    groups
}

/// Inputs that are `random` take values at the point, so no one of them may be fixed by the others.
pub(super) fn attainable(
    engine: &mut Engine,
    point: &Point,
    inputs: &[Var],
    random: &[Var],
) -> Attainable {
    examine(engine, point, inputs, random).unwrap_or(Attainable::Unknown(ASSUMED))
}

fn examine(
    engine: &mut Engine,
    point: &Point,
    inputs: &[Var],
    random: &[Var],
) -> Option<Attainable> {
    if engine.defers_correlations {
        let mut declared = Entries::new();
        for correlation in &engine.program.correlations {
            let value = engine.known(correlation.value)?.clone();
            declared.extend(
                Some(number_at(&mut engine.field, &value, point)?)
                    .filter(|number| !number.is_zero())
                    .map(|number| {
                        (
                            (
                                correlation.first.min(correlation.second),
                                correlation.first.max(correlation.second),
                            ),
                            number,
                        )
                    }),
            );
        }
        for group in groups(&declared, |_| true) {
            let is_dominant = group.iter().all(|member| {
                declared
                    .iter()
                    .filter(|entry| entry.0.0 == *member || entry.0.1 == *member)
                    .map(|entry| entry.1.abs())
                    .sum::<BigRational>()
                    <= ratio(1, 1)
            });
            if !is_dominant
                && definiteness(matrix(
                    Some(&group).filter(|group| group.len() <= MAX_EXAMINED)?,
                    &declared,
                    &ratio(1, 1),
                ))
                .is_none()
            {
                return Some(Attainable::No(
                    "the matrix of correlations is not positive semi-definite".to_owned(),
                ));
            }
        }
    }
    let mut entries = Entries::new();
    for &input in inputs {
        for (other, value) in engine
            .ensemble
            .links_of(input)
            .filter(|link| link.0 > input)
            .map(|(other, value)| (other, value.clone()))
            .collect::<Vec<_>>()
        {
            entries.extend(
                Some(number_at(&mut engine.field, &value, point)?)
                    .filter(|number| !number.is_zero())
                    .map(|number| ((input, other), number)),
            );
        }
    }
    for group in groups(&entries, |input| random.contains(&input)) {
        if definiteness(matrix(&group, &entries, &ratio(1, 1))) != Some(true) {
            return Some(Attainable::Unknown(
                "inputs that are fully correlated can take these values together",
            ));
        }
    }
    let given: BTreeMap<_, _> = inputs
        .iter()
        .filter_map(|&input| Some((input, moments::at(engine, point, input)?)))
        .collect();
    // An input with only a mean and an sd can be a linear combination of the others, and some noise.
    let mut found = Attainable::Yes;
    for group in groups(&entries, |input| {
        given.get(&input).is_none_or(|moments| moments.len() > 3)
    }) {
        let is_normal = |input: &Var| {
            engine
                .ensemble
                .law(*input)
                .is_some_and(|law| law.is_normal())
        };
        found = found.max(match () {
            () if group.iter().all(is_normal) => Attainable::Yes,
            () if group
                .iter()
                .all(|input| is_normal(input) || given.contains_key(input)) =>
            {
                with_normal_parts(&group, &entries, &given)?
            }
            () => by_copula(engine, point, &group, &entries)?,
        });
    }
    Some(found)
}

/// Each input is taken as a normal part, which carries the correlations, plus an independent rest.
fn with_normal_parts(
    group: &[Var],
    entries: &Entries<Var>,
    given: &BTreeMap<Var, Vec<Option<BigRational>>>,
) -> Option<Attainable> {
    (group.len() <= MAX_EXAMINED).then_some(())?;
    let own: Vec<_> = group.iter().filter_map(|input| given.get(input)).collect();
    // Inputs that are alike can be one and the same with some probability, and otherwise independent.
    let mut correlations = entries
        .iter()
        .filter(|entry| group.contains(&entry.0.0) && group.contains(&entry.0.1))
        .map(|entry| entry.1);
    if own.len() == group.len()
        && own.iter().all(|moments| *moments == own[0])
        && correlations.clone().count() == group.len() * (group.len() - 1) / 2
        && correlations
            .next()
            .is_some_and(|first| first.is_positive() && correlations.all(|other| other == first))
    {
        return Some(Attainable::Yes);
    }
    let shares = [
        ratio(1, 100),
        ratio(1, 10),
        ratio(1, 4),
        ratio(1, 3),
        ratio(1, 2),
        ratio(2, 3),
        ratio(4, 5),
        ratio(19, 20),
        ratio(1, 1),
    ];
    let share = shares
        .into_iter()
        .find(|share| definiteness(matrix(group, entries, share)).is_some())?;
    let has_rest = |moments: &&Vec<Option<BigRational>>| {
        let normal = |order: usize, variance: &BigRational| {
            if order % 2 == 1 {
                ratio(0, 1)
            } else {
                (1..order)
                    .step_by(2)
                    .map(|odd| variance * ratio(odd as i64, 1))
                    .product()
            }
        };
        // Orders that are left out are taken as a normal's.
        let filled: Vec<_> = moments
            .iter()
            .enumerate()
            .map(|(order, moment)| {
                moment
                    .clone()
                    .unwrap_or_else(|| normal(order, &ratio(1, 1)))
            })
            .collect();
        let rest = |n: usize| {
            Some(
                (0..=n)
                    .map(|k| normal(k, &-&share) * &filled[n - k] * binomial(n as u32, k as u32))
                    .sum(),
            )
        };
        filled
            .iter()
            .enumerate()
            .all(|(order, moment)| *moment == normal(order, &ratio(1, 1)))
            || can_be_completed(&(0..filled.len()).map(rest).collect::<Vec<_>>())
    };
    own.iter().all(has_rest).then_some(Attainable::Yes)
}

fn by_copula(
    engine: &mut Engine,
    point: &Point,
    group: &[Var],
    entries: &Entries<Var>,
) -> Option<Attainable> {
    let indices: Vec<u32> = group
        .iter()
        .map(|input| engine.inputs.get(input).copied())
        .collect::<Option<_>>()?;
    let nodes: Vec<_> = indices
        .iter()
        .map(|&index| engine.program.inputs[index as usize].node)
        .collect();
    let (mut numbers, mut model) = (
        Numbers::new(engine.at(&engine.symbols_behind(&nodes), point)),
        Model::default(),
    );
    let mut values = BTreeMap::new();
    for (&input, &index) in group.iter().zip(&indices) {
        let value = model.input(numbers.distribution(index)?);
        model.label(value, &engine.program.inputs[index as usize].name);
        values.insert(input, value);
    }
    for ((first, second), correlation) in entries {
        if let (Some(&first), Some(&second)) = (values.get(first), values.get(second)) {
            engine.field.spend(50_000).ok()?;
            model.correlate(first, second, correlation.to_f64()?);
        }
    }
    Some(can_have_correlations(&model)?.map_or_else(
        |error| Attainable::No(error.describe(&model)),
        |()| Attainable::Yes,
    ))
}
