//! Internal to momex: quadrature, sampling, Monte Carlo and densities.
