//! From a library's numbers to a verdict for each quantity.

use crate::case::{Case, Difficulty};
use crate::{Discrepancy, Finding, Quantity, Reference, Verdict, hint};
use momex_prove::vectors::Truths;
use momex_syntax::{Error, Refusal};
use rayon::prelude::*;

/// A greater relative error is a loss of digits.
const ACCURATE: f64 = 1e-12;
/// A greater one at ordinary parameters is not rounding's.
const GROSS: f64 = 1e-4;

/// What a library gave for one quantity at each point. A number that is not finite says that the
/// quantity does not exist, and `None` that the library was not asked.
pub struct Computed {
    pub quantity: Quantity,
    pub values: Vec<Option<f64>>,
}

/// Each point has a value for each of the reference's parameters, in their order.
pub fn judge(
    reference: &Reference,
    points: &[Vec<f64>],
    computed: &[Computed],
) -> Result<Vec<Finding>, Error> {
    judge_or(reference, points, computed, |_, fault| fault)
}

/// `locate` is given the number of a point that is outside the domain, and the fault.
pub(crate) fn judge_or(
    reference: &Reference,
    points: &[Vec<f64>],
    computed: &[Computed],
    locate: impl Fn(usize, Error) -> Error,
) -> Result<Vec<Finding>, Error> {
    // The moments tell how friendly a point is, and serve the hints.
    let truths_at = |(number, point): (usize, &Vec<f64>)| {
        let asked = computed
            .iter()
            .filter(|column| column.values.get(number).is_some_and(Option::is_some));
        let asked: Vec<_> = asked.map(|column| column.quantity).collect();
        let highest = asked
            .iter()
            .filter_map(|quantity| quantity.order())
            .fold(2, u32::max);
        let is_wanted = |quantity: &Quantity| {
            quantity
                .order()
                .map_or(asked.contains(quantity), |order| order <= highest)
        };
        reference.at(
            point,
            &Vec::from_iter(Quantity::ALL.into_iter().filter(is_wanted)),
        )
    };
    let truths: Vec<_> = points.par_iter().enumerate().map(truths_at).collect();
    let truths = truths
        .into_iter()
        .enumerate()
        .map(|(number, truths)| truths.map_err(|fault| locate(number, fault)));
    let truths: Vec<Truths> = truths.collect::<Result<_, _>>()?;
    let finding = |Computed { quantity, values }: &Computed| {
        let asked = points.iter().zip(&truths).zip(values);
        let cases = asked
            .filter_map(|((point, truths), given)| Case::new(*quantity, point, truths, (*given)?));
        let count = values.iter().flatten().count();
        finding(reference, *quantity, &cases.collect::<Vec<_>>(), count).ok_or_else(|| {
            let message = format!(
                "momex did not find the {} at any of these parameters",
                quantity.in_words()
            );
            Error::in_file(reference.name(), message)
                .with_help("leave it out; `momex derive` says what stands in the way")
        })
    };
    computed.iter().map(finding).collect()
}

fn finding(
    reference: &Reference,
    quantity: Quantity,
    cases: &[Case],
    asked: usize,
) -> Option<Finding> {
    let easiest = cases.iter().map(|case| case.difficulty).min()?;
    let (verdict, worst, hint) = verdict(reference, quantity, cases, easiest)?;
    Some(Finding {
        quantity,
        verdict,
        passed: matches!(verdict, Verdict::Right | Verdict::LosesDigits),
        worst: Discrepancy {
            at: reference
                .parameters()
                .iter()
                .cloned()
                .zip(worst.point.iter().copied())
                .collect(),
            given: worst.given,
            truth: worst.truth,
            ulp: worst.ulp(),
        },
        hint,
        points: cases.len(),
        inaccurate: cases.iter().filter(|case| case.error() > ACCURATE).count(),
        skipped: asked - cases.len(),
    })
}

fn worst<'c, 'a>(cases: impl IntoIterator<Item = &'c Case<'a>>) -> Option<&'c Case<'a>> {
    // A number that is far off says more than a missing one, and either more than no number at all.
    let key = |case: &Case| match case.error() {
        error if error.is_infinite() => 1.0,
        _ if case.truth.is_none() => -1.0,
        error => error,
    };
    cases.into_iter().max_by(|a, b| key(a).total_cmp(&key(b)))
}

fn verdict<'c, 'a>(
    reference: &Reference,
    quantity: Quantity,
    cases: &'c [Case<'a>],
    easiest: Difficulty,
) -> Option<(Verdict, &'c Case<'a>, Option<String>)> {
    let numeric = || cases.iter().filter(|case| case.numbers().is_some());
    let easiest_numeric = numeric().map(|case| case.difficulty).min();
    let easy: Vec<_> = numeric()
        .filter(|case| Some(case.difficulty) == easiest_numeric)
        .collect();
    let gross: Vec<_> = easy
        .iter()
        .copied()
        .filter(|case| case.robust_error() > Some(GROSS))
        .collect();
    let rounded = hint::rounded(&easy);
    if !gross.is_empty() && rounded.is_none() {
        let slip = hint::slip(reference, quantity, &easy);
        // With no ordinary point to go by, it takes more to rule out rounding and overflow.
        let is_wrong = match easiest_numeric? {
            Difficulty::Ordinary => true,
            Difficulty::Extreme => slip.is_some() || 2 * gross.len() > easy.len(),
            Difficulty::Cancelling => slip.is_some() && easy.len() > 2,
        };
        if is_wrong {
            return Some((Verdict::Wrong, worst(gross)?, slip));
        }
    }
    let invented = cases
        .iter()
        .filter(|case| case.given.is_some() && case.truth.is_none());
    // Elsewhere, a missing number is put down to overflow or to cancellation.
    let is_withheld = |case: &&Case| {
        case.given.is_none()
            && case.truth.is_some()
            && (case.difficulty == Difficulty::Ordinary
                || easiest_numeric.is_none() && easiest == Difficulty::Extreme)
    };
    if let Some(case) = invented
        .chain(cases.iter().filter(is_withheld))
        .min_by_key(|case| case.difficulty)
    {
        return Some((
            Verdict::ExistsWrongly,
            case,
            hint::existence(reference, quantity, case),
        ));
    }
    let worst = worst(cases)?;
    if worst.error() <= ACCURATE {
        return Some((Verdict::Right, worst, None));
    }
    let doubt = "no point is ordinary, so a wrong formula cannot be ruled out: add some with parameters near 1";
    let doubt =
        (easiest != Difficulty::Ordinary && worst.error() > GROSS).then(|| doubt.to_owned());
    let rounded = rounded.filter(|_| easy.iter().any(|case| case.error() > ACCURATE));
    Some((Verdict::LosesDigits, worst, rounded.or(doubt)))
}
