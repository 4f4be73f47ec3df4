//! The connected components of a graph, by union-find.

/// The vertices, which must ascend, in the groups that the edges join. Each group ascends, and the
/// groups are ordered by their first members. An edge to any other vertex joins nothing.
pub fn connected_components<T: Copy + Ord>(
    vertices: &[T],
    edges: impl Iterator<Item = (T, T)>,
) -> Vec<Vec<T>> {
    let mut parents: Vec<usize> = (0..vertices.len()).collect();
    for (first, second) in edges {
        if let [Ok(first), Ok(second)] = [first, second].map(|end| vertices.binary_search(&end)) {
            let (first, second) = (root(&mut parents, first), root(&mut parents, second));
            parents[first.max(second)] = first.min(second);
        }
    }
    let mut groups = vec![Vec::new(); vertices.len()];
    for (place, &vertex) in vertices.iter().enumerate() {
        groups[root(&mut parents, place)].push(vertex);
    }
    groups.retain(|group| !group.is_empty());
    groups
}

/// With path halving.
fn root(parents: &mut [usize], mut place: usize) -> usize {
    while parents[place] != place {
        parents[place] = parents[parents[place]];
        place = parents[place];
    }
    place
}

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

#[test]
fn chains_are_joined_and_the_rest_stand_alone() {
    let edges = [(9, 4), (2, 7), (4, 1), (7, 100)];
    let groups = connected_components(&[1, 2, 4, 5, 7, 9], edges.into_iter());
    assert_eq!(groups, [vec![1, 4, 9], vec![2, 7], vec![5]]);
}
