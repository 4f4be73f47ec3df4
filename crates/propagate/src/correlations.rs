//! Correlations between inputs, and their factorisation into independent ones.

use momex_numeric::{Cholesky, DoubleDouble, connected_components};
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub other: u32,
    pub value: DoubleDouble,
    /// Whether both inputs are normal. Otherwise the link fixes their covariance and no more.
    pub jointly_normal: bool,
}

/// A square matrix over some inputs, row by row.
#[derive(Debug)]
pub struct Block {
    pub members: Vec<u32>,
    pub matrix: Vec<f64>,
}

/// Replaces each input of a block by its row's combination of the block's inputs.
#[derive(Debug, Default)]
pub struct Substitution {
    blocks: Vec<Arc<Block>>,
    places: FxHashMap<u32, (usize, usize)>,
}

impl Substitution {
    fn new(blocks: Vec<Arc<Block>>) -> Self {
        let mut places = FxHashMap::default();
        for (index, block) in blocks.iter().enumerate() {
            places.extend(
                block
                    .members
                    .iter()
                    .enumerate()
                    .map(|(row, &member)| (member, (index, row))),
            );
        }
        Self { blocks, places }
    }

    pub fn is_empty(&self) -> bool {
        self.blocks.is_empty()
    }

    /// The members of the input's block, and the input's row.
    pub fn row(&self, input: u32) -> Option<(&[u32], &[f64])> {
        let (Block { members, matrix }, row) = self.block(input)?;
        Some((members, &matrix[row * members.len()..][..members.len()]))
    }

    /// The input's block, and its place there.
    pub fn block(&self, input: u32) -> Option<(&Block, usize)> {
        let &(block, row) = self.places.get(&input)?;
        Some((&self.blocks[block], row))
    }

    /// The first member of the input's block, or the input itself.
    pub fn leader(&self, input: u32) -> u32 {
        self.row(input).map_or(input, |(members, _)| members[0])
    }
}

/// A group of inputs whose correlations are refused.
#[derive(Debug)]
pub enum Refused {
    TooLarge(Vec<u32>),
    NotPositive(Vec<u32>),
}

#[derive(Debug, Default)]
pub struct Correlations {
    links: FxHashMap<u32, Vec<Link>>,
    factors: Substitution,
}

impl Correlations {
    /// From each correlated pair, given once. A correlation of zero joins nothing.
    pub fn new(pairs: impl Iterator<Item = (u32, Link)>) -> Result<Self, Refused> {
        let mut correlations = Self::default();
        for (input, link) in pairs.filter(|(_, link)| link.value.value() != 0.0) {
            correlations.links.entry(input).or_default().push(link);
            correlations
                .links
                .entry(link.other)
                .or_default()
                .push(Link {
                    other: input,
                    ..link
                });
        }
        let mut inputs: Vec<u32> = correlations.links.keys().copied().collect();
        inputs.sort_unstable();
        let blocks = correlations.groups(&inputs).into_iter().map(|members| {
            if members.len() > super::limits::CORRELATED_INPUTS {
                return Err(Refused::TooLarge(members));
            }
            match factorise(correlations.matrix(&members), members.len()) {
                (matrix, true) => Ok(Arc::new(Block { members, matrix })),
                (_, false) => Err(Refused::NotPositive(members)),
            }
        });
        correlations.factors = Substitution::new(blocks.collect::<Result<_, _>>()?);
        Ok(correlations)
    }

    pub fn is_empty(&self) -> bool {
        self.links.is_empty()
    }

    pub fn links(&self, input: u32) -> &[Link] {
        self.links.get(&input).map_or(&[], Vec::as_slice)
    }

    /// Each link between two of the inputs, which must be in ascending order, once.
    pub fn among<'a>(&'a self, inputs: &'a [u32]) -> impl Iterator<Item = (u32, Link)> + 'a {
        let all = inputs
            .iter()
            .flat_map(|&input| self.links(input).iter().map(move |&link| (input, link)));
        all.filter(|(input, link)| *input < link.other && place_in(inputs, link.other).is_some())
    }

    /// The first of the inputs that a chain of correlations joins to this one.
    pub fn leader(&self, input: u32) -> u32 {
        self.factors.leader(input)
    }

    /// Whether a chain of correlations joins two inputs.
    pub fn joined(&self, first: u32, second: u32) -> bool {
        self.leader(first) == self.leader(second)
    }

    fn groups(&self, inputs: &[u32]) -> Vec<Vec<u32>> {
        let edges = self.among(inputs).map(|(input, link)| (input, link.other));
        let mut groups = connected_components(inputs, edges);
        groups.retain(|group| group.len() > 1);
        groups
    }

    fn matrix(&self, members: &[u32]) -> Vec<DoubleDouble> {
        let size = members.len();
        let mut matrix = vec![DoubleDouble::default(); size * size];
        for (row, &member) in members.iter().enumerate() {
            matrix[row * size + row] = DoubleDouble::from(1.0);
            for link in self.links(member) {
                if let Some(column) = place_in(members, link.other) {
                    matrix[row * size + column] = link.value;
                }
            }
        }
        matrix
    }

    /// Writes the inputs, which must be in ascending order, in terms of uncorrelated ones.
    pub fn factors(&self, inputs: &[u32]) -> Substitution {
        let block = |members: Vec<u32>| {
            let whole = &self.factors.blocks[self.factors.places[&members[0]].0];
            if whole.members == members {
                return Arc::clone(whole);
            }
            let matrix = factorise(self.matrix(&members), members.len()).0;
            Arc::new(Block { members, matrix })
        };
        Substitution::new(self.groups(inputs).into_iter().map(block).collect())
    }

    /// Multiplies by the correlation matrix.
    pub fn product(&self) -> Substitution {
        let block = |block: &Arc<Block>| {
            let matrix = self
                .matrix(&block.members)
                .iter()
                .map(|r| r.value())
                .collect();
            Arc::new(Block {
                members: block.members.clone(),
                matrix,
            })
        };
        Substitution::new(self.factors.blocks.iter().map(block).collect())
    }
}

/// Among inputs in ascending order, which mostly follow one another.
pub fn place_in(inputs: &[u32], input: u32) -> Option<usize> {
    let guess = input.checked_sub(*inputs.first()?)? as usize;
    match inputs.get(guess) {
        Some(&found) if found == input => Some(guess),
        _ => inputs.binary_search(&input).ok(),
    }
}

/// `L` with `L Lᵀ = matrix`, row by row, and whether the matrix is positive semi-definite.
fn factorise(matrix: Vec<DoubleDouble>, size: usize) -> (Vec<f64>, bool) {
    // Far above the rounding of 31 digits, and far below what any written decimal could mean.
    const NEGLIGIBLE: f64 = 1e-24;
    // With no pivot below this, doubles lose at most three digits of a variance.
    const WELL_CONDITIONED: f64 = 1e-3;
    // Up to this size, double-doubles cost nothing that would be noticed.
    const SMALL: usize = 64;
    let entry = |row: usize, column: usize| matrix[row * size + column];
    let factor = (size > SMALL)
        .then(|| Cholesky::new(size, |i, j| entry(i, j).value(), WELL_CONDITIONED))
        .filter(|factor| factor.columns.len() == size)
        .unwrap_or_else(|| Cholesky::new(size, entry, NEGLIGIBLE));
    let mut rows = vec![0.0; size * size];
    for column in &factor.columns {
        for (row, &value) in column.values.iter().enumerate() {
            rows[row * size + column.pivot] = value;
        }
    }
    (rows, factor.residual <= NEGLIGIBLE)
}
