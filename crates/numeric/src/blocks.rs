//! The blocks of some symmetric matrices.

use momex_ball::connected_components;

/// A symmetric matrix's entry: its row, its column and its value.
pub(crate) type MatrixEntry = (usize, usize, f64);

/// The indices `0..size`, split so that no entry of some matrices joins two blocks.
pub(crate) struct Blocks {
    pub members: Vec<Vec<usize>>,
    /// For each index, its block and its place in that block.
    places: Vec<(usize, usize)>,
}

impl Blocks {
    pub fn new<'a>(size: usize, entries: impl Iterator<Item = &'a MatrixEntry>) -> Self {
        let edges = entries.map(|&(row, column, _)| (row, column));
        let members = connected_components(&Vec::from_iter(0..size), edges);
        let mut places = vec![(0, 0); size];
        for (block, members) in members.iter().enumerate() {
            for (place, &member) in members.iter().enumerate() {
                places[member] = (block, place);
            }
        }
        Self { members, places }
    }

    /// Each block's entries, in its own indices.
    pub fn split<'a>(
        &self,
        entries: impl Iterator<Item = &'a MatrixEntry>,
    ) -> Vec<Vec<MatrixEntry>> {
        let mut split = vec![Vec::new(); self.members.len()];
        for &(row, column, value) in entries {
            let ((block, row), (_, column)) = (self.places[row], self.places[column]);
            split[block].push((row, column, value));
        }
        split
    }
}
