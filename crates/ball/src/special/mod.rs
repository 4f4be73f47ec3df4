//! Special functions of balls. Each sums a series, and adds a proven bound on what it leaves out.
//! `None` means that the function is not defined there, or that no enclosure was found in time.

mod bessel_i;
mod bessel_k;
mod erf;
mod gamma;
mod incomplete_gamma;
mod zeta;

use crate::Ball;
use crate::work::Meter;

/// Above this precision, the Bernoulli numbers would take too long.
const MAX_PRECISION: u64 = 4500;
/// The most work for one series: a fraction of a second.
const MAX_WORK: u64 = 20_000_000;

/// The sum of a series from its first term, and the ratio of term k to the one before. From the term
/// at which `falling_from` says so, the ratios must not grow in size.
fn hypergeometric_sum(
    first: Ball,
    falling_from: f64,
    ratio: impl Fn(i64) -> Option<Ball>,
) -> Option<Ball> {
    let (meter, mut sum, mut term) = (Meter::start(), first.clone(), first);
    for k in 1.. {
        let ratio = ratio(k)?;
        term = term.times(&ratio);
        if k as f64 >= falling_from && term.is_negligible_beside(&sum) {
            let room = ratio.abs().negated().plus_integer(1);
            if room.is_positive() {
                return Some(sum.widened(&term.over(&room)?));
            }
        }
        sum = sum.plus(&term);
        (meter.reading() < MAX_WORK).then_some(())?;
    }
    None
}
