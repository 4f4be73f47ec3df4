//! Errors that are totals of their point's other errors.
//!
//! An error is left out only if it is both named as a total and equal to some others in quadrature,
//! as closely as their written digits allow.

use super::labels::{is_bare_systematic, is_normalisation, is_statistical};
use super::layout::Names;
use super::table::{Measured, Table, Uncertainty};
use crate::remarks::{Remarks, listed};
use crate::spelling::words;
use crate::totals::{self, Total};
use momex_number::DoubleDouble;
use momex_syntax::quoted;

/// More totals than this in one point are not compared.
const MOST_TOTALS: usize = 100;
/// Beyond the written digits, for errors that were converted from rounded percentages.
const SLACK: f64 = 1e-3;

struct Label {
    total: Option<Total>,
    is_bare_systematic: bool,
    is_statistical: bool,
    is_normalisation: bool,
    is_ignored: bool,
    /// Its words, but for those that only say that it is a total.
    words: Vec<String>,
    /// In how many points it has parts that it may be the total of, and in how many it is.
    compared: usize,
    matched: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Finding {
    Alone,
    Sum,
    Differs,
}

/// Removes the totals. `ignored` tells of each label whether it is to be left out in any case.
pub fn remove_totals(table: &mut Table, ignored: &[bool], names: &Names, remarks: &mut Remarks) {
    let label = |(name, &is_ignored): (&String, &bool)| Label {
        total: totals::classify(name),
        is_bare_systematic: is_bare_systematic(name),
        is_statistical: is_statistical(name),
        is_normalisation: is_normalisation(name),
        is_ignored,
        words: words(name)
            .into_iter()
            .filter(|word| !totals::is_generic(word))
            .collect(),
        compared: 0,
        matched: 0,
    };
    let mut labels: Vec<Label> = table.labels.names.iter().zip(ignored).map(label).collect();
    for point in &table.points {
        for (place, finding) in findings(point, &labels, |_| true) {
            let label = &mut labels[point.errors[place].label as usize];
            label.compared += usize::from(finding != Finding::Alone);
            label.matched += usize::from(finding == Finding::Sum);
        }
    }
    // A subtotal has many sets of parts to try, so a match in a few bins is taken for chance.
    let is_credible =
        |label: &Label| label.total == Some(Total::Whole) || 2 * label.matched >= label.compared;
    let (mut removed, mut counted) = (vec![false; labels.len()], vec![Vec::new(); labels.len()]);
    for point in &mut table.points {
        let mut sums = Vec::new();
        for (place, finding) in findings(point, &labels, is_credible) {
            let label = point.errors[place].label as usize;
            match finding {
                _ if labels[label].total.is_none() => {}
                Finding::Sum => {
                    removed[label] = true;
                    sums.push(place);
                }
                Finding::Differs => counted[label].push(names.point(point.variable, point.bin)),
                Finding::Alone => {}
            }
        }
        sums.sort_unstable();
        sums.iter()
            .rev()
            .for_each(|&place| _ = point.errors.remove(place));
    }
    let name = |label: usize| quoted(&table.labels.names[label]);
    let those = |wanted: &dyn Fn(usize) -> bool| {
        Vec::from_iter((0..labels.len()).filter(|&label| !ignored[label] && wanted(label)))
    };
    let mut warn = |labels: Vec<usize>, sentence: &str| {
        let names: Vec<String> = labels.into_iter().map(name).collect();
        remarks
            .warnings
            .extend((!names.is_empty()).then(|| format!("{}: {sentence}", listed(&names))));
    };
    warn(
        those(&|label| removed[label]),
        "left out as a total, where it equals other errors in quadrature",
    );
    // `overall normalisation` and `combined efficiency` are ordinary sources.
    let says_total = |label: usize| {
        labels[label].total != Some(Total::Perhaps)
            || words(&table.labels.names[label])
                .iter()
                .any(|word| word.contains("tot"))
    };
    for label in those(&|label| !counted[label].is_empty() && says_total(label))
        .into_iter()
        .take(20)
    {
        let points = listed(&counted[label]);
        warn(
            vec![label],
            &format!(
                "counted in {points}, as it is not the other errors in quadrature; if it is their total, leave it out with `--ignore`"
            ),
        );
    }
    let is_suspect = |label: &Label| {
        label.total.is_none() && label.matched > 0 && label.matched == label.compared
    };
    warn(
        those(&|label| is_suspect(&labels[label])),
        "counted, though it equals the other systematic errors in quadrature; if it is their total, leave it out with `--ignore`",
    );
}

/// What each of the point's possible totals is, by its place. The smaller kinds go first, as one that
/// counts is a part of the larger.
fn findings(
    point: &Measured,
    labels: &[Label],
    is_credible: impl Fn(&Label) -> bool,
) -> Vec<(usize, Finding)> {
    let (errors, Ok(value)) = (&point.errors, &point.value) else {
        return Vec::new();
    };
    let label = |place: usize| &labels[errors[place].label as usize];
    let rank = |place: usize| match label(place).total {
        Some(Total::Perhaps) => Some(1),
        Some(Total::Part) => Some(2),
        Some(Total::BothKinds) => Some(3),
        Some(Total::Whole) => Some(4),
        None => label(place).is_bare_systematic.then_some(0),
    };
    let mut candidates: Vec<usize> = (0..errors.len())
        .filter(|&place| rank(place).is_some())
        .collect();
    if candidates
        .iter()
        .filter(|&&place| label(place).total.is_none())
        .count()
        > 1
    {
        candidates.retain(|&place| label(place).total.is_some());
    }
    if candidates.is_empty() {
        return Vec::new();
    }
    candidates.sort_by_key(|&place| rank(place));
    let mut counts: Vec<bool> = (0..errors.len())
        .map(|place| label(place).total.is_none())
        .collect();
    let mut judge = |(number, place): (usize, usize)| {
        if number >= MOST_TOTALS {
            return (place, Finding::Differs);
        }
        let sets = possible_parts(place, &counts, label);
        let is_sum = |parts: &Vec<usize>| {
            // With all its parts ignored, the total is what is wanted.
            let is_needed = parts.iter().all(|&part| label(part).is_ignored);
            equals_in_quadrature(
                errors[place],
                parts.iter().map(|&part| errors[part]),
                *value,
            )
            .then_some(is_needed)
        };
        let finding = match sets.iter().find_map(is_sum) {
            Some(false) if is_credible(label(place)) => Finding::Sum,
            Some(true) => Finding::Alone,
            _ if sets.iter().flatten().all(|&part| label(part).is_ignored) => Finding::Alone,
            _ => Finding::Differs,
        };
        counts[place] = finding != Finding::Sum || label(place).total.is_none();
        (place, finding)
    };
    candidates.into_iter().enumerate().map(&mut judge).collect()
}

/// The sets of errors that the one at `place` may add up, among those that count.
fn possible_parts<'a>(
    place: usize,
    counts: &[bool],
    label: impl Fn(usize) -> &'a Label,
) -> Vec<Vec<usize>> {
    let total = label(place);
    let others = Vec::from_iter((0..counts.len()).filter(|&other| counts[other] && other != place));
    let only = |set: &[usize], wanted: &dyn Fn(usize) -> bool| {
        Vec::from_iter(set.iter().copied().filter(|&other| wanted(other)))
    };
    let is_whole = matches!(total.total, Some(Total::Whole | Total::BothKinds));
    let of_kind = only(&others, &|other| {
        label(other).is_statistical == (total.is_statistical && !is_whole)
    });
    let all = if is_whole { others } else { of_kind.clone() };
    let is_total = |other: &usize| label(*other).total.is_some();
    let start = (0..place)
        .rfind(is_total)
        .map_or(0, |previous| previous + 1);
    let end = (place + 1..counts.len())
        .find(is_total)
        .unwrap_or(counts.len());
    let mut sets = vec![
        only(&all, &|other| !label(other).is_normalisation),
        only(&of_kind, &|other| !label(other).is_normalisation),
        of_kind,
    ];
    if total.total.is_some() {
        sets.extend([
            only(&all, &|other| {
                label(other)
                    .words
                    .iter()
                    .any(|word| total.words.contains(word))
            }),
            only(&all, &|other| (start..place).contains(&other)),
            only(&all, &|other| (place..end).contains(&other)),
        ]);
    }
    // One error among several equals a total too easily by chance.
    sets.retain(|set| set.len() > 1);
    sets.extend((total.total.is_some() && !all.is_empty()).then_some(all));
    sets
}

/// The range in which a rounded size, or a sum of squares of them, may lie.
#[derive(Clone, Copy, Default)]
struct Bounds {
    least: f64,
    most: f64,
}

impl Bounds {
    fn of(size: f64, rounding: f64) -> Self {
        Self {
            least: (size - rounding).max(0.0),
            most: size + rounding,
        }
    }

    fn in_quadrature(self, other: Self) -> Self {
        Self {
            least: self.least.hypot(other.least),
            most: self.most.hypot(other.most),
        }
    }

    fn overlaps(self, other: Self) -> bool {
        self.least <= other.most * (1.0 + SLACK) && other.least <= self.most * (1.0 + SLACK)
    }
}

/// The upward and the downward change, then the sizes of `plus` and of `minus`.
fn sides(error: Uncertainty, value: DoubleDouble) -> [Bounds; 4] {
    let [plus, minus] = [error.plus, error.minus].map(|side| {
        let side = side.unwrap_or_default();
        let unit = if side.percent {
            value.value().abs() / 100.0
        } else {
            1.0
        };
        (side.of(value).value(), side.rounding() * unit)
    });
    let (higher, lower) = if plus.0 >= minus.0 {
        (plus, minus)
    } else {
        (minus, plus)
    };
    let towards = |sign: f64, (change, rounding): (f64, f64)| match sign * change {
        size @ 0.0.. => Bounds::of(size, rounding),
        _ => Bounds::default(),
    };
    [
        towards(1.0, higher),
        towards(-1.0, lower),
        towards(plus.0.signum(), plus),
        towards(minus.0.signum(), minus),
    ]
}

/// Experiments add by direction or by column, and may quote one size for both sides.
fn equals_in_quadrature(
    total: Uncertainty,
    parts: impl Iterator<Item = Uncertainty>,
    value: DoubleDouble,
) -> bool {
    let add = |sums: [Bounds; 4], part: [Bounds; 4]| {
        std::array::from_fn(|side| sums[side].in_quadrature(part[side]))
    };
    let [up, down, plus, minus] = parts
        .map(|part| sides(part, value))
        .fold(Default::default(), add);
    let quoted = sides(total, value);
    let between = Bounds {
        least: up.least.min(down.least),
        most: up.most.max(down.most),
    };
    quoted[0].overlaps(up) && quoted[1].overlaps(down)
        || quoted[2].overlaps(plus) && quoted[3].overlaps(minus)
        || total.pair.is_none() && quoted[2].overlaps(between)
}
