//! The connected components of a graph, by union-find.

/// The vertices, which must ascend, in the groups that the edges join. Each group ascends, and the
/// groups are ordered by their first members. An edge to any other vertex joins nothing.
pub fn connected_components<T: Copy + Ord>(
    vertices: &[T],
    edges: impl Iterator<Item = (T, T)>,
) -> Vec<Vec<T>> {
    let mut parents: Vec<usize> = (0..vertices.len()).collect();
    let mut apart = vertices.len();
    for (first, second) in edges {
        if apart == 1 {
            break;
        }
        if let [Ok(first), Ok(second)] = [first, second].map(|end| vertices.binary_search(&end)) {
            let (first, second) = (root(&mut parents, first), root(&mut parents, second));
            parents[first.max(second)] = first.min(second);
            apart -= usize::from(first != second);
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

#[test]
fn chains_are_joined_and_the_rest_stand_alone() {
    let edges = [(9, 4), (2, 7), (4, 1), (7, 100)];
    let groups = connected_components(&[1, 2, 4, 5, 7, 9], edges.into_iter());
    assert_eq!(groups, [vec![1, 4, 9], vec![2, 7], vec![5]]);
}
