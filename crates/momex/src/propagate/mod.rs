//! Propagation of uncertainty through a budget, a HEPData table or a model.
