//! Values for the joint moments of `dependent` inputs. They come from a real joint distribution,
//! so a counterexample that uses them is one that can occur.

use super::{Ensemble, Unknown};
use momex_algebra::{BigInt, BigRational, Point, Random, Var};
use std::collections::BTreeMap;

impl Ensemble {
    /// The moments of a few equally likely points with whole coordinates and mean zero.
    pub fn realised(&self, attempt: u64) -> Point {
        let mut random = Random::new(attempt);
        let (count, reach) = (4 + attempt as usize / 8 % 12, 2 + attempt as i64 / 4);
        let mut outcomes = BTreeMap::<Var, Vec<i64>>::new();
        let mut point = Point::new();
        for (&symbol, unknown) in &self.unknowns {
            let Unknown::Joint(powers) = unknown else {
                continue;
            };
            let mut products = vec![BigInt::from(1); count];
            for &(input, power) in powers {
                let values = outcomes.entry(input).or_insert_with(|| {
                    let mut values: Vec<i64> =
                        (1..count).map(|_| random.between(-reach, reach)).collect();
                    values.push(-values.iter().sum::<i64>());
                    values
                });
                products
                    .iter_mut()
                    .zip(values)
                    .for_each(|(product, value)| *product *= BigInt::from(*value).pow(power));
            }
            point.insert(
                symbol,
                BigRational::new(products.into_iter().sum(), count.into()),
            );
        }
        point
    }
}
