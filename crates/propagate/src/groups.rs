//! The connected groups of a graph.

use rustc_hash::FxHashMap;

/// The groups that the links join, each in ascending order, and ordered by their first members.
pub fn connected(links: impl Iterator<Item = (u32, u32)>) -> Vec<Vec<u32>> {
    let mut parents = FxHashMap::<u32, u32>::default();
    for (first, second) in links {
        let (first, second) = (root(&mut parents, first), root(&mut parents, second));
        parents.insert(first.max(second), first.min(second));
    }
    let members: Vec<u32> = parents.keys().copied().collect();
    let mut rooted: Vec<(u32, u32)> = members
        .into_iter()
        .map(|m| (root(&mut parents, m), m))
        .collect();
    rooted.sort_unstable();
    let groups = rooted.chunk_by(|a, b| a.0 == b.0);
    groups
        .map(|group| group.iter().map(|&(_, member)| member).collect())
        .collect()
}

fn root(parents: &mut FxHashMap<u32, u32>, mut member: u32) -> u32 {
    loop {
        let parent = *parents.entry(member).or_insert(member);
        if parent == member {
            return member;
        }
        let grandparent = parents[&parent];
        parents.insert(member, grandparent);
        member = grandparent;
    }
}
