//! Internal to momex: derives moments from densities, and expansions from the rules for cumulants.

pub mod expansion;
