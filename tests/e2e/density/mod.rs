//! Densities and plots.
