//! Compares derived results with quadrature, which knows nothing of the derivations.

mod comparison;
mod expansions;
mod families;
mod tuned;

pub use comparison::{Comparison, Derived, INTERPOLATED_TOLERANCE, TOLERANCE};

use rayon::prelude::*;

/// Every family, in the order of their names, and then the expansions.
pub(crate) fn compare_all() -> Vec<Comparison> {
    let distributions = || {
        let tuned = tuned::CASES
            .par_iter()
            .flat_map_iter(|case| tuned::compare(case));
        let families = momex_catalogue::entries()
            .par_iter()
            .with_max_len(1)
            .flat_map_iter(families::compare);
        let mut all: Vec<_> = tuned.chain(families).collect();
        all.sort_by_key(|row| row.topic);
        all
    };
    let (distributions, expansions) = rayon::join(distributions, expansions::compare_all);
    [distributions, expansions].concat()
}
