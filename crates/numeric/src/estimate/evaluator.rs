//! Runs a tape along one of its sources, with the others held fixed.

use crate::tape::{Ports, Tape};

pub(super) struct Evaluator<'a> {
    tape: &'a Tape,
    /// The source that varies.
    pub inner: usize,
    memory: Vec<f64>,
    /// The registers of each output in turn.
    results: Vec<f64>,
}

struct Line<'a> {
    inner: usize,
    fixed: &'a [f64],
    points: &'a [f64],
    results: &'a mut [f64],
}

impl Ports for Line<'_> {
    fn supply(&mut self, source: usize, values: &mut [f64]) {
        if source == self.inner {
            values.copy_from_slice(self.points);
        } else {
            values.fill(self.fixed[source - usize::from(source > self.inner)]);
        }
    }

    fn receive(&mut self, output: usize, values: &[f64]) {
        self.results[output * values.len()..][..values.len()].copy_from_slice(values);
    }
}

impl<'a> Evaluator<'a> {
    pub fn new(tape: &'a Tape, inner: usize) -> Self {
        Self {
            tape,
            inner,
            memory: Vec::new(),
            results: Vec::new(),
        }
    }

    /// Each output's register at each point; `fixed` holds the other sources in their order.
    pub fn along(&mut self, fixed: &[f64], points: &[f64]) -> &[f64] {
        self.results.clear();
        self.results
            .resize(self.tape.outputs.len() * points.len(), 0.0);
        let mut line = Line {
            inner: self.inner,
            fixed,
            points,
            results: &mut self.results,
        };
        self.tape.run(points.len(), &mut self.memory, &mut line);
        &self.results
    }
}
