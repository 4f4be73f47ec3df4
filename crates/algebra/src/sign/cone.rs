//! The corners and edges of a region cut out by linear inequalities, by the double description method.

use crate::fault::{Result, Work};
use momex_ball::rational::gcd;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};

pub(super) type Vector = Vec<BigInt>;

/// The most inequalities, as each has a bit in a word.
pub(super) const MAX_INEQUALITIES: usize = 63;

/// Every point is a sum of multiples of the lines, and of multiples of the rays that are not negative.
pub(super) struct Cone {
    pub lines: Vec<Vector>,
    /// Each with the inequalities that it meets exactly.
    pub rays: Vec<(Vector, u64)>,
}

impl Cone {
    /// The points at which no normal has a negative product.
    pub fn new(dimension: usize, normals: &[Vector], work: &mut Work) -> Result<Self> {
        let axis = |index| {
            (0..dimension)
                .map(|place| BigInt::from(u8::from(place == index)))
                .collect()
        };
        let mut cone = Self {
            lines: (0..dimension).map(axis).collect(),
            rays: Vec::new(),
        };
        for (index, normal) in normals.iter().enumerate() {
            let count = (cone.lines.len() + cone.rays.len()) as u64;
            work.spend(20 * count * dimension as u64 + count.pow(3))?;
            cone.cut(normal, 1 << index);
        }
        Ok(cone)
    }

    fn cut(&mut self, normal: &Vector, bit: u64) {
        let height = |vector: &Vector| {
            vector
                .iter()
                .zip(normal)
                .map(|(a, b)| a * b)
                .sum::<BigInt>()
        };
        // The point of the plane between a vector above it and another.
        let level = |above: &Vector, other: &Vector| {
            let (up, across) = (height(above), height(other));
            let point: Vector = other
                .iter()
                .zip(above)
                .map(|(o, a)| o * &up - a * &across)
                .collect();
            let common = point
                .iter()
                .fold(BigInt::zero(), |common, next| gcd(&common, next))
                .max(BigInt::one());
            point
                .into_iter()
                .map(|coordinate| coordinate / &common)
                .collect()
        };
        if let Some(place) = self.lines.iter().position(|line| !height(line).is_zero()) {
            let line = self.lines.remove(place);
            let ray = if height(&line).is_negative() {
                line.iter().map(|c| -c).collect()
            } else {
                line
            };
            self.lines
                .iter_mut()
                .for_each(|line| *line = level(&ray, line));
            self.rays
                .iter_mut()
                .for_each(|(other, tight)| (*other, *tight) = (level(&ray, other), *tight | bit));
            self.rays.push((ray, bit - 1));
            return;
        }
        let heights: Vec<_> = self.rays.iter().map(|ray| height(&ray.0)).collect();
        let mut rays = Vec::new();
        for ((ray, tight), own) in self.rays.iter().zip(&heights) {
            if !own.is_negative() {
                rays.push((
                    ray.clone(),
                    if own.is_zero() { tight | bit } else { *tight },
                ));
            }
            for ((other, also), _) in self
                .rays
                .iter()
                .zip(&heights)
                .filter(|entry| own.is_positive() && entry.1.is_negative())
            {
                let shared = tight & also;
                let adjacent = self
                    .rays
                    .iter()
                    .filter(|third| third.1 & shared == shared)
                    .count()
                    == 2;
                if adjacent {
                    rays.push((level(ray, other), shared | bit));
                }
            }
        }
        self.rays = rays;
    }
}
