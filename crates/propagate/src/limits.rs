//! How large a job may be. docs/limits.md states each of these.

/// The covariance of this many takes 1.6 GB.
pub const OUTPUTS: usize = 20_000;
/// Inputs in one dense matrix of second derivatives.
pub const COUPLED_INPUTS: usize = 4_000;
/// Mixed second derivatives of all outputs together.
pub const MIXED_TERMS: usize = 10_000_000;
/// Inputs that a chain of correlations joins.
pub const CORRELATED_INPUTS: usize = 2_000;
pub const ORDER: u32 = 16;
/// Products of terms in the expansions that `--order` asks for.
pub const TERM_PRODUCTS: u64 = 20_000_000;
pub const TRIALS: u64 = 1_000_000_000_000;
pub const THREADS: usize = 1_024;
pub const BUDGET_ROWS: usize = 1_000_000;
pub const BUDGET_COLUMNS: usize = 16_384;
pub const BUDGET_CELLS: usize = 8_000_000;
pub const BUDGET_DISTRIBUTIONS: usize = 2_000;
/// The unpacked size of a workbook's sheets and strings.
pub const WORKBOOK_BYTES: u64 = 128 << 20;
pub const YAML_NESTING: usize = 64;
pub const YAML_NODES: usize = 30_000_000;
/// For YAML that needs the full parser, which is several times slower.
pub const INTRICATE_YAML_NODES: usize = 8_000_000;
/// What aliases may repeat: one for each node, and one for each 16 bytes of text.
pub const YAML_ALIASED: usize = 10_000_000;
/// A number in a budget or a table is 0, or lies between 10 to the power of ± this.
pub const EXPONENT: i32 = 300;

/// The message for a model whose second derivatives are too many.
pub fn too_many_mixed_terms() -> String {
    format!(
        "the mixed second derivatives are over the limit of {COUPLED_INPUTS} inputs that all \
         interact, or {MIXED_TERMS} terms"
    )
}
