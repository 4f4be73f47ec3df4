//! Joint cumulants of quadratics, as tensor contractions that hold for any number of inputs.
//!
//! Each output is `Σ a_i Z_i + Σ_ij b_ij Z_i Z_j`, with `b` symmetric and the `Z_i` independent and
//! centred. By Leonov and Shiryaev's rule, a joint cumulant of products is a sum over the set
//! partitions of their factors that connect all the products. Independence gives each block one
//! index and one cumulant, and a block of one factor has mean zero.

use std::collections::BTreeMap;

/// `coefficient × Σ Π κ × Π a × Π b`, with every index running freely over all inputs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contraction {
    pub coefficient: u32,
    /// For each index, the order of the input's cumulant that goes with it.
    pub cumulants: Vec<usize>,
    /// The factors `a`, as (output, index).
    pub linear: Vec<(usize, usize)>,
    /// The factors `b`, as (output, index, index), the smaller index first.
    pub quadratic: Vec<(usize, usize, usize)>,
}

/// The factors `a` and `b` of a term, which is all that tells one term from another.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Factors {
    pub linear: Vec<(usize, usize)>,
    pub quadratic: Vec<(usize, usize, usize)>,
}

impl Factors {
    pub fn renamed(&self, names: &[usize]) -> Self {
        let mut linear: Vec<_> = self
            .linear
            .iter()
            .map(|&(output, i)| (output, names[i]))
            .collect();
        let mut quadratic: Vec<_> = (self.quadratic.iter())
            .map(|&(output, i, j)| (output, names[i].min(names[j]), names[i].max(names[j])))
            .collect();
        linear.sort_unstable();
        quadratic.sort_unstable();
        Self { linear, quadratic }
    }

    /// How many factors `Z` carry each index.
    fn degrees(&self) -> Vec<usize> {
        let ends = self.quadratic.iter().flat_map(|&(_, i, j)| [i, j]);
        let mut degrees = Vec::new();
        for index in self.linear.iter().map(|&(_, i)| i).chain(ends) {
            degrees.resize(degrees.len().max(index + 1), 0);
            degrees[index] += 1;
        }
        degrees
    }

    fn connects(&self, indices: usize) -> bool {
        let mut reached = 1u32;
        for _ in 0..indices {
            for &(_, i, j) in &self.quadratic {
                let ends = 1 << i | 1 << j;
                if reached & ends != 0 {
                    reached |= ends;
                }
            }
        }
        reached.count_ones() as usize == indices
    }
}

/// The joint cumulant of the listed outputs: `[0, 0, 0]` is the third cumulant of one output, and
/// `[0, 1]` the covariance of two. `[0]` is the shift of the mean.
pub fn joint_cumulant(outputs: &[usize]) -> Vec<Contraction> {
    let mut counts = BTreeMap::<Factors, u32>::new();
    // A block has two legs or more, and an output two at most.
    let namings = Vec::from_iter((0..=outputs.len()).map(permutations));
    for squared in 0..1usize << outputs.len() {
        let mut product = Factors::default();
        let mut legs = 0;
        for (position, &output) in outputs.iter().enumerate() {
            if squared >> position & 1 == 1 {
                product.quadratic.push((output, legs, legs + 1));
                legs += 2;
            } else {
                product.linear.push((output, legs));
                legs += 1;
            }
        }
        for_each_partition(legs, &mut |block_of, blocks| {
            let lone_factor = 2 * blocks > legs
                || (0..blocks).any(|block| block_of.iter().filter(|&&b| b == block).count() == 1);
            if lone_factor {
                return;
            }
            let term = product.renamed(block_of);
            if term.connects(blocks) {
                let canonical = namings[blocks]
                    .iter()
                    .map(|names| term.renamed(names))
                    .min();
                *counts.entry(canonical.unwrap_or(term)).or_default() += 1;
            }
        });
    }
    let contraction = |(term, coefficient): (Factors, u32)| Contraction {
        coefficient,
        cumulants: term.degrees(),
        linear: term.linear,
        quadratic: term.quadratic,
    };
    counts.into_iter().map(contraction).collect()
}

/// Visits each set partition of `size` things as (the block of each thing, the number of blocks).
pub fn for_each_partition(size: usize, visit: &mut impl FnMut(&[usize], usize)) {
    fn extend(
        block_of: &mut Vec<usize>,
        blocks: usize,
        size: usize,
        visit: &mut impl FnMut(&[usize], usize),
    ) {
        if block_of.len() == size {
            return visit(block_of, blocks);
        }
        for block in 0..=blocks {
            block_of.push(block);
            extend(block_of, blocks.max(block + 1), size, visit);
            block_of.pop();
        }
    }
    extend(&mut Vec::with_capacity(size), 0, size, visit);
}

/// Every order of `size` things.
pub fn permutations(size: usize) -> Vec<Vec<usize>> {
    (0..size).fold(vec![Vec::new()], |shorter, next| {
        let insertions = |order: &Vec<usize>| -> Vec<Vec<usize>> {
            (0..=next)
                .rev()
                .map(|at| [&order[..at], &[next], &order[at..]].concat())
                .collect()
        };
        shorter.iter().flat_map(insertions).collect()
    })
}
