//! The points on which `momex.guard` runs a function, and the verdicts on what it gave.

use crate::job;
use momex_compare::{Computed, Finding, Quantity, Reference};
use momex_report::compare::finding_json;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::Value;
use std::sync::Arc;

/// The names of what can be judged.
#[pyfunction]
pub fn quantities() -> Vec<&'static str> {
    Quantity::ALL.map(Quantity::as_str).to_vec()
}

#[pyclass(frozen, module = "momex._native")]
pub struct Vectors {
    reference: Arc<Reference>,
    /// The statements that make `X` an input, with a symbol for each parameter.
    #[pyo3(get)]
    statements: String,
    #[pyo3(get)]
    parameters: Vec<String>,
    #[pyo3(get)]
    points: Vec<Vec<f64>>,
}

#[pyfunction]
pub fn vectors(py: Python<'_>, distribution: String, count: Option<usize>) -> PyResult<Vectors> {
    job::run(py, 0, move || {
        let reference = Reference::new(&distribution)?;
        Ok(Vectors {
            statements: reference.statements().to_owned(),
            parameters: reference.parameters().to_vec(),
            points: reference.points(count.unwrap_or(momex_compare::COUNT), momex_compare::SEED)?,
            reference: Arc::new(reference),
        })
    })
}

#[pymethods]
impl Vectors {
    /// As JSON: the finding on each quantity, as the command has it, with its worst point in words.
    fn judge(&self, py: Python<'_>, columns: Vec<(String, Vec<f64>)>) -> PyResult<String> {
        let column = |(name, values): (String, Vec<f64>)| {
            Ok(Computed {
                quantity: Quantity::named(&name).ok_or_else(|| PyValueError::new_err(name))?,
                values: values.into_iter().map(Some).collect(),
            })
        };
        let computed: Vec<Computed> = columns.into_iter().map(column).collect::<PyResult<_>>()?;
        let (reference, points) = (Arc::clone(&self.reference), self.points.clone());
        job::run(py, 0, move || {
            let findings = momex_compare::judge(&reference, &points, &computed)?;
            let data = |finding: &Finding| {
                let mut object = finding_json(finding);
                object["worst"]["text"] = finding.worst.to_string().into();
                object
            };
            Ok(findings.iter().map(data).collect::<Value>().to_string())
        })
    }
}
