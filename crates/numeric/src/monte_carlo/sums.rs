//! Running sums of powers, and the moments and standard errors that follow from them.

use crate::simd::LANES;

/// The eighth power is what the kurtosis's standard error needs.
const POWERS: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sums {
    pub count: u64,
    pub undefined: u64,
    /// Of the values once centred and scaled, from the first power up.
    powers: [f64; POWERS],
    pub least: f64,
    pub most: f64,
}

impl Default for Sums {
    fn default() -> Self {
        Self {
            count: 0,
            undefined: 0,
            powers: [0.0; POWERS],
            least: f64::INFINITY,
            most: f64::NEG_INFINITY,
        }
    }
}

/// A value for each lane. Written on whole arrays, the loops become vector instructions.
type Lanes = [f64; LANES];

#[inline(always)]
fn zip(mut first: Lanes, second: Lanes, operation: impl Fn(f64, f64) -> f64) -> Lanes {
    for lane in 0..LANES {
        first[lane] = operation(first[lane], second[lane]);
    }
    first
}

#[inline(always)]
fn add_powers(sums: &mut [Lanes; POWERS], x: Lanes) {
    let times = |a, b| zip(a, b, |a, b| a * b);
    let square = times(x, x);
    let (cube, fourth) = (times(square, x), times(square, square));
    let lower = [x, square, cube, fourth];
    for order in 0..4 {
        sums[order] = zip(sums[order], lower[order], |a, b| a + b);
        sums[order + 4] = zip(sums[order + 4], times(fourth, lower[order]), |a, b| a + b);
    }
}

impl Sums {
    #[inline(always)]
    pub fn add(&mut self, values: &[f64], centre: f64, unit: f64) {
        let (mut powers, per_unit) = ([[0.0; LANES]; POWERS], 1.0 / unit);
        let (mut least, mut most) = ([self.least; LANES], [self.most; LANES]);
        let reduced = |block| {
            zip(block, [centre; LANES], |value, centre| {
                (value - centre) * per_unit
            })
        };
        let (blocks, rest) = values.as_chunks::<LANES>();
        for &block in blocks {
            add_powers(&mut powers, reduced(block));
            least = zip(
                block,
                least,
                |value, least| if value < least { value } else { least },
            );
            most = zip(
                block,
                most,
                |value, most| if value > most { value } else { most },
            );
        }
        // The centre adds nothing to any power.
        let mut last = [centre; LANES];
        last[..rest.len()].copy_from_slice(rest);
        add_powers(&mut powers, reduced(last));
        self.count += values.len() as u64;
        // Unless the lanes are stored first, the compiler pairs up the powers instead of the lanes.
        let (powers, least, most) = std::hint::black_box((powers, least, most));
        for (total, sums) in self.powers.iter_mut().zip(&powers) {
            *total += sums.iter().sum::<f64>();
        }
        self.least = least.iter().chain(rest).copied().fold(self.least, f64::min);
        self.most = most.iter().chain(rest).copied().fold(self.most, f64::max);
    }

    pub fn merge(&mut self, other: &Self) {
        self.count += other.count;
        self.undefined += other.undefined;
        self.powers
            .iter_mut()
            .zip(other.powers)
            .for_each(|(total, part)| *total += part);
        self.least = self.least.min(other.least);
        self.most = self.most.max(other.most);
    }

    /// The sample's mean and sd, and its standardised moments by order.
    pub fn moments(&self) -> (f64, f64, [f64; POWERS + 1]) {
        let mut moments = [1.0; POWERS + 1];
        for (moment, sum) in moments[1..].iter_mut().zip(self.powers) {
            *moment = sum / self.count as f64;
        }
        let mean = moments[1];
        for lowest in 1..=POWERS {
            for order in (lowest..=POWERS).rev() {
                moments[order] -= mean * moments[order - 1];
            }
        }
        let sd = if self.least < self.most {
            moments[2].max(0.0).sqrt()
        } else {
            0.0
        };
        for lowest in 1..=POWERS {
            moments[lowest..]
                .iter_mut()
                .for_each(|moment| *moment /= sd);
        }
        (mean, sd, moments)
    }
}

/// The variances of one trial's influence on the sd (relative to it), the skewness and the kurtosis.
pub(super) fn influence_variances(moments: &[f64; POWERS + 1]) -> [f64; 3] {
    let (skewness, kurtosis) = (moments[3], moments[4]);
    let mean_square = |influence: &[f64]| {
        let terms = influence.iter().enumerate();
        let products = terms
            .clone()
            .flat_map(|(i, a)| terms.clone().map(move |(j, b)| a * b * moments[i + j]));
        products.sum::<f64>().abs()
    };
    [
        mean_square(&[-0.5, 0.0, 0.5]),
        mean_square(&[0.5 * skewness, -3.0, -1.5 * skewness, 1.0]),
        mean_square(&[kurtosis, -4.0 * skewness, -2.0 * kurtosis, 0.0, 1.0]),
    ]
}
