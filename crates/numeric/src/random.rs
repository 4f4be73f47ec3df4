//! Random variates, a block at a time.

use crate::simd::{InstructionSet, LANES};
use crate::xoshiro;
use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

/// The most values that a sampler keeps on its stack.
const BATCH: usize = 64;

/// One of the independent streams of a seed.
pub(crate) struct Stream {
    state: xoshiro::State,
    instructions: InstructionSet,
}

/// SplitMix64, which xoshiro's authors advise for seeding it.
fn split_mix(state: &mut u64) -> u64 {
    *state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let z = (*state ^ (*state >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}

impl Stream {
    pub fn new(mut seed: u64, index: u64, instructions: InstructionSet) -> Self {
        let mut key = split_mix(&mut (split_mix(&mut seed) ^ index));
        let state = [(); 4].map(|()| [(); LANES].map(|()| split_mix(&mut key)));
        Self {
            state,
            instructions,
        }
    }

    /// Fills `out` with `transform` of numbers uniform on the open interval (0, 1).
    #[inline(always)]
    pub fn uniform_mapped(&mut self, out: &mut [f64], transform: impl Fn(f64) -> f64) {
        self.uniform(out);
        self.instructions.run(
            #[inline(always)]
            || out.iter_mut().for_each(|x| *x = transform(*x)),
        );
    }

    pub fn uniform(&mut self, out: &mut [f64]) {
        let (blocks, rest) = out.as_chunks_mut::<LANES>();
        self.fill(blocks);
        if !rest.is_empty() {
            let mut block = [[0.0; LANES]];
            self.fill(&mut block);
            rest.copy_from_slice(&block[0][..rest.len()]);
        }
    }

    fn fill(&mut self, blocks: &mut [[f64; LANES]]) {
        xoshiro::fill(&mut self.state, blocks, self.instructions);
    }

    /// Standard normals, by Box and Muller's transform, which has no branch to stall the lanes.
    pub fn normal(&mut self, out: &mut [f64]) {
        if let [pairs @ .., last] = out
            && pairs.len() % 2 == 0
        {
            let mut pair = [0.0; 2];
            self.normal(&mut pair);
            *last = pair[0];
            return self.normal(pairs);
        }
        self.uniform(out);
        let (first, second) = out.split_at_mut(out.len() / 2);
        self.instructions.run(
            #[inline(always)]
            || {
                // In short loops, the processor overlaps the long chains of several rounds.
                for batch in first.chunks_mut(BATCH) {
                    let mut ratios = [0.0; BATCH];
                    for (x, ratio) in batch.iter_mut().zip(&mut ratios) {
                        (*x, *ratio) = split_ln(*x);
                    }
                    (batch.iter_mut().zip(&ratios))
                        .for_each(|(x, &ratio)| *x += twice_atanh(ratio));
                }
                for (x, y) in first.iter_mut().zip(second) {
                    let radius = (-2.0 * *x).sqrt();
                    let (sin, cos) = sin_cos_of_turns(*y - 0.5);
                    (*x, *y) = (radius * cos, radius * sin);
                }
            },
        );
    }

    /// Gamma variates of unit scale, each less `shape` if `centred` (Marsaglia and Tsang's method).
    pub fn gamma(&mut self, shape: f64, centred: bool, out: &mut [f64]) {
        if shape < 1.0 {
            self.gamma(shape + 1.0, false, out);
            let shift = if centred { shape } else { 0.0 };
            return self.combine(out, Self::uniform, |x, u| {
                (x * libm::exp(ln(u) / shape)).max(f64::MIN_POSITIVE) - shift
            });
        }
        let d = shape - 1.0 / 3.0;
        let c = 1.0 / (9.0 * d).sqrt();
        let (mut normals, mut uniforms) = ([0.0; BATCH], [0.0; BATCH]);
        let mut filled = 0;
        while filled < out.len() {
            let wanted = (out.len() - filled).next_multiple_of(LANES).min(BATCH);
            self.normal(&mut normals[..wanted]);
            self.uniform(&mut uniforms[..wanted]);
            for (&z, &u) in normals[..wanted].iter().zip(&uniforms) {
                let e = c * z;
                let excess = e * (3.0 + e * (3.0 + e));
                let accepted = e > -1.0
                    && (u < 1.0 - 0.0331 * (z * z) * (z * z)
                        || ln(u) < 0.5 * z * z + d * crate::special::log_remainder(excess));
                if accepted && filled < out.len() {
                    let cube = (1.0 + e) * (1.0 + e) * (1.0 + e);
                    out[filled] = if centred {
                        d * excess - 1.0 / 3.0
                    } else {
                        d * cube
                    };
                    filled += 1;
                }
            }
        }
    }

    /// Replaces each value by `merge` of it and a fresh one from `draw`.
    #[inline(always)]
    pub fn combine(
        &mut self,
        values: &mut [f64],
        draw: impl Fn(&mut Self, &mut [f64]),
        merge: impl Fn(f64, f64) -> f64,
    ) {
        let mut fresh = [0.0; BATCH];
        for batch in values.chunks_mut(BATCH) {
            draw(self, &mut fresh[..batch.len()]);
            for (value, &other) in batch.iter_mut().zip(&fresh) {
                *value = merge(*value, other);
            }
        }
    }
}

/// The logarithm of a positive, normal double, without a branch or a table.
#[inline(always)]
pub(crate) fn ln(x: f64) -> f64 {
    let (of_exponent, ratio) = split_ln(x);
    of_exponent + twice_atanh(ratio)
}

/// The logarithm of the nearest power of two, and `(m − 1)/(m + 1)` for the factor m that is left.
#[inline(always)]
fn split_ln(x: f64) -> (f64, f64) {
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    let bits = x.to_bits() + (1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(bits >> 52 | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
    let mantissa = f64::from_bits((bits & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    (exponent * LN_2, (mantissa - 1.0) / (mantissa + 1.0))
}

/// For an s below 0.18 in size.
#[inline(always)]
fn twice_atanh(s: f64) -> f64 {
    let mut series = 2.0 / 19.0;
    for odd in [17.0, 15.0, 13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0] {
        series = series * (s * s) + 2.0 / odd;
    }
    s * series
}

/// The sine and cosine of at most half a turn either way: a series for a quarter of it, doubled twice.
#[inline(always)]
pub(crate) fn sin_cos_of_turns(fraction: f64) -> (f64, f64) {
    let x = FRAC_PI_2 * fraction;
    let (mut sin, mut cos) = (1.0, 1.0);
    for n in [16.0, 14.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0] {
        sin = 1.0 - sin * (x * x * (1.0 / (n * (n + 1.0))));
        cos = 1.0 - cos * (x * x * (1.0 / (n * (n - 1.0))));
    }
    let doubled = |(sin, cos): (f64, f64)| (2.0 * sin * cos, (cos - sin) * (cos + sin));
    doubled(doubled((x * sin, cos)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_branch_free_functions_match_the_standard_library() {
        let mut values = [0.0; 1001];
        Stream::new(1, 0, InstructionSet::default()).uniform(&mut values);
        for u in values.into_iter().chain([1e-16, 1.0 - 1e-16]) {
            assert!((ln(u) / u.ln() - 1.0).abs() < 1e-15, "{u}");
            let (sin, cos) = (std::f64::consts::TAU * (u - 0.5)).sin_cos();
            let found = sin_cos_of_turns(u - 0.5);
            assert!((found.0 - sin).abs() + (found.1 - cos).abs() < 3e-15, "{u}");
        }
    }
}
