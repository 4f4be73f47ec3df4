//! A fixed Gauss–Legendre rule, for stretches that are known to be smooth.

use std::sync::LazyLock;

pub(crate) const ORDER: usize = 12;

/// The nodes and weights of the rule of this order on [−1, 1], the nodes rising.
pub(super) fn rule<const N: usize>() -> [(f64, f64); N] {
    let rule = bilby::GaussLegendre::new(N).expect("the order is positive");
    let mut pairs: [(f64, f64); N] = std::array::from_fn(|k| (rule.nodes()[k], rule.weights()[k]));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    pairs
}

/// The nodes and weights between two points.
pub(crate) fn nodes(from: f64, to: f64) -> impl Iterator<Item = (f64, f64)> {
    static RULE: LazyLock<[(f64, f64); ORDER]> = LazyLock::new(rule);
    let half = 0.5 * (to - from);
    RULE.iter()
        .map(move |(x, weight)| (from + half * (1.0 + x), half * weight))
}
