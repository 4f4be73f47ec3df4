//! The main job: derive everything, check it by quadrature, and audit the paper.

pub mod quadrature;
