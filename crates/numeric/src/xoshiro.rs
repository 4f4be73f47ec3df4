//! xoshiro256++ in eight lanes. It is written out for each instruction set, since the compiler would
//! leave it in scalars.

use crate::simd::{InstructionSet, LANES, Level};

pub(crate) type State = [[u64; LANES]; 4];

/// Taken from a number in [1, 2), it leaves one in the open interval (0, 1).
const ALMOST_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// With numbers uniform on (0, 1).
pub(crate) fn fill(stored: &mut State, blocks: &mut [[f64; LANES]], instructions: InstructionSet) {
    match instructions.level() {
        Level::Baseline => {
            let mut state = *stored;
            blocks
                .iter_mut()
                .for_each(|block| advance(&mut state, block));
            *stored = state;
        }
        // SAFETY: an instruction set is made only after its feature is detected.
        #[cfg(target_arch = "x86_64")]
        Level::Avx2 => unsafe { fill_with_avx2(stored, blocks) },
        // SAFETY: as above.
        #[cfg(target_arch = "x86_64")]
        Level::Avx512 => unsafe { fill_with_avx512(stored, blocks) },
    }
}

#[inline(always)]
fn advance([a, b, c, d]: &mut State, out: &mut [f64; LANES]) {
    for lane in 0..LANES {
        let bits = (a[lane].wrapping_add(d[lane]).rotate_left(23)).wrapping_add(a[lane]);
        let shifted = b[lane] << 17;
        c[lane] ^= a[lane];
        d[lane] ^= b[lane];
        b[lane] ^= c[lane];
        a[lane] ^= d[lane];
        c[lane] ^= shifted;
        d[lane] = d[lane].rotate_left(45);
        out[lane] = f64::from_bits(bits >> 12 | 1f64.to_bits()) - ALMOST_ONE;
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn fill_with_avx2(stored: &mut State, blocks: &mut [[f64; LANES]]) {
    use std::arch::x86_64::*;
    use std::mem::transmute;
    let (add, or, xor) = (_mm256_add_epi64, _mm256_or_si256, _mm256_xor_si256);
    let one = _mm256_castpd_si256(_mm256_set1_pd(1.0));
    let almost_one = _mm256_set1_pd(ALMOST_ONE);
    // SAFETY: here and below, both types are plain numbers of one size, in which any bits are valid.
    let [mut a, mut b, mut c, mut d] = unsafe { transmute::<State, [[__m256i; 2]; 4]>(*stored) };
    for block in blocks {
        let mut halves = [almost_one; 2];
        for half in 0..2 {
            let sum = add(a[half], d[half]);
            let rotated = or(_mm256_slli_epi64(sum, 23), _mm256_srli_epi64(sum, 41));
            let fraction = _mm256_srli_epi64(add(rotated, a[half]), 12);
            halves[half] = _mm256_sub_pd(_mm256_castsi256_pd(or(fraction, one)), almost_one);
            let shifted = _mm256_slli_epi64(b[half], 17);
            c[half] = xor(c[half], a[half]);
            d[half] = xor(d[half], b[half]);
            b[half] = xor(b[half], c[half]);
            a[half] = xor(a[half], d[half]);
            c[half] = xor(c[half], shifted);
            d[half] = or(
                _mm256_slli_epi64(d[half], 45),
                _mm256_srli_epi64(d[half], 19),
            );
        }
        *block = unsafe { transmute::<[__m256d; 2], [f64; LANES]>(halves) };
    }
    *stored = unsafe { transmute::<[[__m256i; 2]; 4], State>([a, b, c, d]) };
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f")]
fn fill_with_avx512(stored: &mut State, blocks: &mut [[f64; LANES]]) {
    use std::arch::x86_64::*;
    use std::mem::transmute;
    let (add, xor) = (_mm512_add_epi64, _mm512_xor_si512);
    let one = _mm512_castpd_si512(_mm512_set1_pd(1.0));
    // SAFETY: here and below, both types are plain numbers of one size, in which any bits are valid.
    let [mut a, mut b, mut c, mut d] = unsafe { transmute::<State, [__m512i; 4]>(*stored) };
    for block in blocks {
        let fraction = _mm512_srli_epi64(add(_mm512_rol_epi64(add(a, d), 23), a), 12);
        let above_one = _mm512_castsi512_pd(_mm512_or_si512(fraction, one));
        let uniform = _mm512_sub_pd(above_one, _mm512_set1_pd(ALMOST_ONE));
        *block = unsafe { transmute::<__m512d, [f64; LANES]>(uniform) };
        let shifted = _mm512_slli_epi64(b, 17);
        (c, d) = (xor(c, a), xor(d, b));
        (a, b) = (xor(a, d), xor(b, c));
        (c, d) = (xor(c, shifted), _mm512_rol_epi64(d, 45));
    }
    *stored = unsafe { transmute::<[__m512i; 4], State>([a, b, c, d]) };
}

/// The outputs of the reference xoshiro256++ from the state 1, 2, 3, 4.
#[test]
fn each_lane_is_xoshiro() {
    for instructions in InstructionSet::available() {
        let mut state = [1, 2, 3, 4].map(|word| [word; LANES]);
        for bits in [41943041u64, 58720359, 3588806011781223, 3591011842654386] {
            let mut block = [[0.0; LANES]];
            fill(&mut state, &mut block, instructions);
            assert_eq!(block, [[((bits >> 12) as f64 + 0.5) * f64::EPSILON; LANES]]);
        }
    }
}
