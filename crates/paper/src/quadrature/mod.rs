//! Compares derived results with quadrature, which knows nothing of the derivations.

mod catalogue;
mod comparison;
mod expansions;

pub use comparison::{Comparison, Derived, TOLERANCE};

use rayon::prelude::*;

/// Every distribution and parametrisation by both rules, then the expansions.
pub(crate) fn compare_all() -> Vec<Comparison> {
    let (distributions, expansions) = rayon::join(
        || {
            catalogue::CASES
                .par_iter()
                .flat_map_iter(|case| catalogue::compare(case))
                .collect::<Vec<_>>()
        },
        expansions::compare_all,
    );
    [distributions, expansions].concat()
}
