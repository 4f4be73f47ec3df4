//! Interpolation at Chebyshev points, on the interval from −1 to 1.

use std::f64::consts::PI;
use std::sync::LazyLock;

const DEGREE: usize = 16;
pub(super) const POINTS: usize = DEGREE + 1;

static COSINES: LazyLock<[f64; 2 * DEGREE]> =
    LazyLock::new(|| std::array::from_fn(|k| libm::cos(PI * k as f64 / DEGREE as f64)));

/// The coefficients of the Chebyshev polynomials, with room for an integral's.
#[derive(Clone, Copy, Debug)]
pub(super) struct Chebyshev([f64; POINTS + 1]);

/// The k-th point, rising from −1 to 1.
pub(super) fn point(k: usize) -> f64 {
    COSINES[DEGREE - k]
}

impl Chebyshev {
    pub fn through(values: &[f64; POINTS]) -> Self {
        let halved = |k: usize| if k == 0 || k == DEGREE { 0.5 } else { 1.0 };
        let coefficient = |degree: usize| {
            let terms = (0..POINTS)
                .map(|k| halved(k) * values[DEGREE - k] * COSINES[degree * k % (2 * DEGREE)]);
            terms.sum::<f64>() * halved(degree) * 2.0 / DEGREE as f64
        };
        Self(std::array::from_fn(|degree| {
            if degree < POINTS {
                coefficient(degree)
            } else {
                0.0
            }
        }))
    }

    /// An estimate of how far it is from the function. It is infinite if a value was.
    pub fn error(&self) -> f64 {
        let error = self.0[DEGREE - 1].abs() + self.0[DEGREE].abs();
        if error.is_nan() { f64::INFINITY } else { error }
    }

    /// By Clenshaw's recurrence.
    #[inline]
    pub fn at(&self, y: f64) -> f64 {
        let (next, after) = self.0[1..].iter().rfold((0.0, 0.0), |(next, after), c| {
            (2.0 * y * next + (c - after), next)
        });
        self.0[0] + y * next - after
    }

    pub fn times(self, factor: f64) -> Self {
        Self(self.0.map(|c| c * factor))
    }

    /// From −1.
    pub fn integral(&self) -> Self {
        let own = |k: usize| {
            self.0
                .get(k)
                .map_or(0.0, |&c| if k == 0 { 2.0 * c } else { c })
        };
        let mut integral = Self(std::array::from_fn(|k| {
            if k == 0 {
                0.0
            } else {
                (own(k - 1) - own(k + 1)) / (2 * k) as f64
            }
        }));
        integral.0[0] = -integral.at(-1.0);
        integral
    }
}
