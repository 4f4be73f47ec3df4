//! Whether the second-order result is to be trusted, and so what to quote.

use super::draft::Draft;
use super::second_order::{Part, distinct};
use super::variables::Variables;
use crate::result::{Headline, Method, Moments, MonteCarlo, Output, Verdict};
use momex_number::format::at_most;
use momex_tables::listed;

/// A difference matters if it is more than this part of the sd.
const MATTERS: f64 = 0.02;
/// Sampling alone gives a difference of this many standard errors once in 16,000 runs.
const STANDARD_ERRORS: f64 = 4.0;
/// A source with less of the variance than this hardly changes the density.
const NEGLIGIBLE_SHARE: f64 = 0.005;

pub fn judge(draft: &mut Draft) {
    let (output, exact) = (
        &mut draft.output,
        draft.expansion.as_ref().is_some_and(|e| e.exact),
    );
    let second = output.second_order;
    output.verdict = match &output.monte_carlo {
        _ if exact => Verdict::Exact,
        Some(trials) => compare(second, trials, &mut draft.warnings),
        None => Verdict::Unchecked,
    };
    output.result = headline(output);
    if output
        .monte_carlo
        .as_ref()
        .is_some_and(|trials| !exact && is_ruled_by_a_few(trials))
    {
        draft.warnings.push(
            "a few extreme trials dominate Monte Carlo's moments, which may not exist at all; \
             quote the median and an interval"
                .into(),
        );
    }
    if output
        .density
        .as_ref()
        .is_some_and(|density| density.mode.is_none())
    {
        draft
            .warnings
            .push("there is no single mode, as the density has several equal peaks".into());
    }
    if second
        .mean
        .zip(second.sd)
        .is_some_and(|(mean, sd)| sd > 0.0 && sd < 10.0 * f64::EPSILON * mean.abs())
    {
        draft.warnings.push(
            "the sd is right, but finer than the 16 digits in which the mean is reported; \
             subtract a reference value to see the mean's last digits"
                .into(),
        );
    }
}

fn headline(output: &Output) -> Headline {
    let is_complete = |moments: Moments| moments.mean.is_some() && moments.sd.is_some();
    let trials = output
        .monte_carlo
        .as_ref()
        .filter(|trials| match output.verdict {
            Verdict::Contradicted => true,
            _ if is_complete(output.second_order) => false,
            // An exact density is better than a sample's.
            Verdict::Exact => is_complete(trials.moments),
            _ => true,
        });
    let (method, moments, quantiles) = match (trials, &output.density) {
        (Some(trials), _) => (
            Method::MonteCarlo,
            trials.moments,
            Some((trials.median, trials.one_sigma, trials.interval)),
        ),
        (None, density) => (
            Method::SecondOrder,
            output.second_order,
            density
                .as_ref()
                .map(|d| (d.median, d.one_sigma, d.interval)),
        ),
    };
    let finite = |value: f64| value.is_finite().then_some(value.max(0.0));
    Headline {
        method,
        mean: moments.mean,
        sd: moments.sd,
        median: quantiles.map(|(median, ..)| median),
        plus: quantiles.and_then(|(median, [_, above], _)| finite(above - median)),
        minus: quantiles.and_then(|(median, [below, _], _)| finite(median - below)),
        interval: quantiles.map(|(.., interval)| interval),
    }
}

fn compare(second: Moments, trials: &MonteCarlo, warnings: &mut Vec<String>) -> Verdict {
    let sampled = trials.moments;
    let (Some((mean, sd)), Some((sampled_mean, sampled_sd))) =
        (second.mean.zip(second.sd), sampled.mean.zip(sampled.sd))
    else {
        return Verdict::Unchecked;
    };
    // These are the errors that sampling would have if the expansion were right. The run's own
    // grow with its outliers, and would excuse the worst failures.
    let spread = if sd > 0.0 { sd } else { sampled_sd };
    let mean_error = spread / ((trials.trials - trials.outside_domain) as f64).sqrt();
    let kurtosis = second.kurtosis.or(sampled.kurtosis).unwrap_or(3.0).max(3.0);
    let sd_error = mean_error * (kurtosis - 1.0).sqrt() / 2.0;
    let pairs = [
        ("mean", mean, sampled_mean, mean_error),
        ("sd", sd, sampled_sd, sd_error),
    ];
    let differences = pairs
        .into_iter()
        .filter_map(|(name, expanded, sampled, error)| {
            let gap = (expanded - sampled).abs();
            let digits =
                (2.0 + (expanded.abs().max(sampled.abs()) / gap).log10()).clamp(3.0, 17.0) as usize;
            let rounding = 4.0 * f64::EPSILON * expanded.abs();
            (gap > (MATTERS * sd).max(STANDARD_ERRORS * error).max(rounding)).then(|| {
                format!(
                    "the {name} ({} against {})",
                    at_most(expanded, digits),
                    at_most(sampled, digits)
                )
            })
        });
    let differences: Vec<String> = differences.collect();
    if differences.is_empty() {
        // Too few trials confirm nothing.
        return if STANDARD_ERRORS * mean_error <= 5.0 * MATTERS * sd {
            Verdict::Confirmed
        } else {
            Verdict::Unchecked
        };
    }
    warnings.push(format!(
        "second order and Monte Carlo differ in {}: the model is not close enough to a quadratic \
         over its inputs' range, so prefer Monte Carlo, which is quoted",
        listed(&differences)
    ));
    Verdict::Contradicted
}

/// Whether the largest trials hold a good part of the variance, which is when the kurtosis nears their number.
fn is_ruled_by_a_few(trials: &MonteCarlo) -> bool {
    let count = (trials.trials - trials.outside_domain) as f64;
    trials
        .moments
        .kurtosis
        .is_some_and(|kurtosis| kurtosis > (0.02 * count).max(100.0))
}

/// One warning for all the sources that move a result the same way in both directions.
pub fn non_monotonic(drafts: &[Draft], variables: &Variables) -> Option<String> {
    let turning = |draft: &Draft| -> Vec<u32> {
        let sd = draft.output.second_order.sd.unwrap_or(0.0);
        let matters = |part: &&Part| {
            let own = &variables.shape(part.input).own;
            sd == 0.0 || own.at(2, part.linear / sd, part.square / sd) >= NEGLIGIBLE_SHARE
        };
        let parts = draft
            .expansion
            .iter()
            .flat_map(|expansion| &expansion.parts);
        parts
            .filter(|part| part.is_non_monotonic())
            .filter(matters)
            .map(|part| part.input)
            .collect()
    };
    let outputs: Vec<&str> = drafts
        .iter()
        .filter(|draft| !turning(draft).is_empty())
        .map(|draft| &*draft.output.name)
        .collect();
    let mut seen = rustc_hash::FxHashSet::default();
    let sources = distinct(drafts.iter().flat_map(turning))
        .into_iter()
        .map(|input| &**variables.name(input));
    let sources: Vec<&str> = sources.filter(|&name| seen.insert(name)).collect();
    // A table's names are long, and nearly every bin has such a source.
    let outputs = match outputs.len() {
        ..=3 => listed(&outputs),
        count => format!("{count} outputs"),
    };
    let is = if sources.len() == 1 { "is" } else { "are" };
    (!sources.is_empty()).then(|| {
        format!(
            "{outputs}: {} {is} non-monotonic, moving the result the same way when varied up and down; \
             the moments allow for this, but the density may be far from Gaussian",
            listed(&sources),
        )
    })
}
