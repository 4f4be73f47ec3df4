//! From contractions of cumulants over free indices to the paper's form: sums over distinct inputs,
//! in standardised moments.

use super::contraction::{Factors, for_each_partition, joint_cumulant, permutations};
use crate::law::{Law, Shape};
use crate::{Ensemble, Result};
use momex_algebra::{Field, Formula, Value, ratio};
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// The paper's letters for the standardised moments of orders 3 to 8.
pub const MOMENT_LETTERS: [&str; 6] = ["S", "K", "P", "E", "H", "O"];

/// `count × Σ factors × weight`, over indices that all differ.
#[derive(Clone, Debug)]
pub struct Sum {
    pub count: u32,
    pub indices: usize,
    /// Whether the summand is symmetric, so that each set of indices is taken once, in falling order.
    pub ordered: bool,
    pub factors: Vec<Factor>,
    /// Factors in the inputs' moments, with names such as `K[l]`.
    pub weight: Vec<Formula>,
}

/// A power of Δ̄ with one index, or of δ with one or two.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Factor {
    pub is_slope: bool,
    pub output: usize,
    pub indices: Vec<usize>,
    pub power: u32,
}

pub fn index_names(count: usize) -> &'static [&'static str] {
    if count == 1 {
        &["i"]
    } else {
        &["l", "m", "n", "h"][..count]
    }
}

/// A product of contractions, whose indices run freely.
#[derive(Clone, Default)]
struct Product {
    coefficient: i64,
    factors: Factors,
    /// The order of the cumulant at each index.
    cumulants: Vec<usize>,
}

/// The joint central moment of the listed outputs, or for one output the shift of its mean.
pub fn central_moment(outputs: &[usize], mixed: bool) -> Result<Vec<Sum>> {
    let mut inputs = Symbolic::default();
    let mut weights = BTreeMap::<(usize, Factors), Vec<Value>>::new();
    for product in products(outputs) {
        // A free sum splits by which of its indices are equal.
        let mut mergers = Vec::new();
        for_each_partition(product.cumulants.len(), &mut |block_of, blocks| {
            mergers.push((block_of.to_vec(), blocks))
        });
        for (block_of, blocks) in mergers {
            let merged = product.factors.renamed(&block_of);
            if !mixed && merged.quadratic.iter().any(|edge| edge.1 != edge.2) {
                continue;
            }
            let (canonical, namings) = best_namings(&merged, blocks);
            for names in &namings {
                let mut parts = vec![ratio(product.coefficient, namings.len() as i64).into()];
                for (&order, &block) in product.cumulants.iter().zip(&block_of) {
                    parts.push(inputs.cumulant(index_names(blocks)[names[block]], order)?);
                }
                weights
                    .entry((blocks, canonical.clone()))
                    .or_default()
                    .push(inputs.field.product(&parts)?);
            }
        }
    }
    let mut sums = Vec::new();
    for ((indices, factors), terms) in weights {
        let weight = inputs.field.sum(&terms)?;
        if !weight.is_zero() {
            sums.push(sum(&mut inputs.field, indices, &factors, &weight)?);
        }
    }
    let curvatures = |sum: &Sum| {
        sum.factors
            .iter()
            .filter(|factor| !factor.is_slope)
            .map(|factor| factor.power)
            .sum::<u32>()
    };
    sums.sort_by_key(|sum| (sum.is_mixed(), sum.indices, curvatures(sum)));
    Ok(sums)
}

impl Sum {
    pub fn is_mixed(&self) -> bool {
        self.factors.iter().any(|factor| factor.indices.len() == 2)
    }
}

/// A central moment is a sum over the partitions of its factors, with no block of one, of products
/// of joint cumulants.
fn products(outputs: &[usize]) -> Vec<Product> {
    let mut all = Vec::new();
    for_each_partition(outputs.len(), &mut |block_of, blocks| {
        let block = |block| {
            outputs
                .iter()
                .zip(block_of)
                .filter(|entry| *entry.1 == block)
                .map(|entry| *entry.0)
                .collect::<Vec<_>>()
        };
        let blocks: Vec<_> = (0..blocks).map(block).collect();
        if outputs.len() == 1 || blocks.iter().all(|block| block.len() > 1) {
            all.extend(blocks.iter().fold(
                vec![Product {
                    coefficient: 1,
                    ..Product::default()
                }],
                |products, block| times_cumulant(&products, block),
            ));
        }
    });
    all
}

fn times_cumulant(products: &[Product], outputs: &[usize]) -> Vec<Product> {
    let mut longer = Vec::new();
    for term in joint_cumulant(outputs) {
        for mut product in products.iter().cloned() {
            let first = product.cumulants.len();
            product.coefficient *= i64::from(term.coefficient);
            product.cumulants.extend(&term.cumulants);
            product
                .factors
                .linear
                .extend(term.linear.iter().map(|&(output, i)| (output, first + i)));
            product.factors.quadratic.extend(
                term.quadratic
                    .iter()
                    .map(|&(output, i, j)| (output, first + i, first + j)),
            );
            longer.push(product);
        }
    }
    longer
}

/// The least form of a term under renaming its indices, and all the renamings that give it.
fn best_namings(factors: &Factors, indices: usize) -> (Factors, Vec<Vec<usize>>) {
    let mut namings = permutations(indices);
    let best = namings
        .iter()
        .map(|names| factors.renamed(names))
        .min()
        .unwrap_or_default();
    namings.retain(|names| factors.renamed(names) == best);
    (best, namings)
}

fn sum(field: &mut Field, indices: usize, factors: &Factors, weight: &Value) -> Result<Sum> {
    let symmetries = best_namings(factors, indices).1.len();
    let ordered = indices > 1 && symmetries == permutations(indices).len();
    let weight = weight.scaled(&ratio(if ordered { symmetries as i64 } else { 1 }, 1));
    let mut parts = match field.formula(&weight)? {
        Formula::Product(parts) => parts,
        whole => vec![whole],
    };
    let count = if let Formula::Integer(count) = &parts[0] {
        count.to_u32()
    } else {
        None
    };
    parts.drain(..usize::from(count.is_some()));
    let slopes = factors.linear.iter().map(|&(output, i)| Factor {
        is_slope: true,
        output,
        indices: vec![i],
        power: 1,
    });
    let curvatures = factors.quadratic.iter().map(|&(output, i, j)| Factor {
        is_slope: false,
        output,
        indices: if i == j { vec![i] } else { vec![i, j] },
        power: 1,
    });
    let each: Vec<_> = slopes.chain(curvatures).collect();
    let factors = each
        .chunk_by(|a, b| a == b)
        .map(|run| Factor {
            power: run.len() as u32,
            ..run[0].clone()
        })
        .collect();
    Ok(Sum {
        count: count.unwrap_or(1),
        indices,
        ordered,
        factors,
        weight: parts,
    })
}

/// For each index, a standardised input whose moments are symbols.
#[derive(Default)]
struct Symbolic {
    field: Field,
    ensemble: Ensemble,
    inputs: BTreeMap<&'static str, Value>,
}

impl Symbolic {
    fn cumulant(&mut self, index: &'static str, order: usize) -> Result<Value> {
        let input = self.inputs.entry(index).or_insert_with(|| {
            let higher = MOMENT_LETTERS
                .map(|letter| Value::variable(self.field.symbol(&format!("{letter}[{index}]"))));
            let given = [1, 0, 1]
                .map(Value::from)
                .into_iter()
                .chain(higher)
                .map(Some)
                .collect();
            let input = self.field.symbol(index);
            self.ensemble
                .add_independent(input, Law::of_shape(Shape::Given(given)));
            Value::variable(input)
        });
        self.ensemble.cumulant(&mut self.field, input, order as u32)
    }
}
