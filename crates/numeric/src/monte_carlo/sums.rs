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

/// The same sums, kept apart for each lane.
struct Lanes {
    powers: [[f64; LANES]; POWERS],
    least: [f64; LANES],
    most: [f64; LANES],
}

impl Lanes {
    #[inline(always)]
    fn add(&mut self, lane: usize, value: f64, centre: f64, per_unit: f64) {
        let x = (value - centre) * per_unit;
        let (square, fourth) = (x * x, (x * x) * (x * x));
        let cube = square * x;
        let powers = [
            x,
            square,
            cube,
            fourth,
            fourth * x,
            fourth * square,
            fourth * cube,
            fourth * fourth,
        ];
        for (sums, power) in self.powers.iter_mut().zip(powers) {
            sums[lane] += power;
        }
        self.least[lane] = if value < self.least[lane] {
            value
        } else {
            self.least[lane]
        };
        self.most[lane] = if value > self.most[lane] {
            value
        } else {
            self.most[lane]
        };
    }
}

impl Sums {
    #[inline(always)]
    pub fn add(&mut self, values: &[f64], centre: f64, unit: f64) {
        let mut lanes = Lanes {
            powers: [[0.0; LANES]; POWERS],
            least: [self.least; LANES],
            most: [self.most; LANES],
        };
        let per_unit = 1.0 / unit;
        let (blocks, rest) = values.as_chunks::<LANES>();
        for block in blocks {
            for (lane, &value) in block.iter().enumerate() {
                lanes.add(lane, value, centre, per_unit);
            }
        }
        for &value in rest {
            lanes.add(0, value, centre, per_unit);
        }
        self.count += values.len() as u64;
        for (total, sums) in self.powers.iter_mut().zip(&lanes.powers) {
            *total += sums.iter().sum::<f64>();
        }
        self.least = lanes.least.into_iter().fold(self.least, f64::min);
        self.most = lanes.most.into_iter().fold(self.most, f64::max);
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
