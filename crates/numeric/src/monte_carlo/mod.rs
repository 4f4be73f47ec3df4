//! Monte Carlo in flat memory, with the same bits for any threads and any vector instructions.
//!
//! Trials come in chunks of a fixed size, each with a random stream of its own. Sums of powers are
//! merged in the order of the chunks, and the histograms' counts are whole numbers.

mod histogram;
mod options;
mod summary;
mod sums;

pub use crate::simd::InstructionSet;
pub use crate::tape::{CorrelationError, Tape};
pub use options::Options;
pub use summary::{Histogram, Outcome, StandardErrors, Summary};

use crate::random::Stream;
use crate::tape::Ports;
use histogram::Layout;
use rayon::prelude::*;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use sums::Sums;

/// Simulates each output, on the current rayon pool. `progress` is told how many trials are done.
pub fn run(tape: &Tape, options: &Options, progress: &(dyn Fn(u64) + Sync)) -> Vec<Outcome> {
    let outputs = tape.outputs.len().max(1);
    let layouts = pilot(tape, options);
    // Threads share histograms once there are so many that they seldom meet.
    let copies = (256 / outputs).clamp(1, rayon::current_num_threads());
    let blank = |_| {
        layouts
            .iter()
            .map(|layout| Mutex::new(vec![0; layout.bins()]))
            .collect()
    };
    let counts: Vec<Vec<Mutex<Vec<u64>>>> = (0..copies).map(blank).collect();

    let chunk_size: u64 = if tape.cost() < 1e4 { 1 << 14 } else { 1 << 10 };
    let chunks = options.trials.div_ceil(chunk_size);
    let round = ((1 << 16) / outputs).clamp(4 * rayon::current_num_threads().min(256), 4096);
    let done = AtomicU64::new(0);
    let run_chunk = |memory: &mut Vec<f64>, chunk: u64| {
        let trials = chunk_size.min(options.trials - chunk * chunk_size);
        let counts = &counts[rayon::current_thread_index().unwrap_or(0) % copies];
        let mut tally = Tally {
            layouts: &layouts,
            counts,
            sums: vec![Sums::default(); layouts.len()],
        };
        simulate(tape, options, chunk, trials as usize, memory, &mut tally);
        progress(done.fetch_add(trials, Ordering::Relaxed) + trials);
        tally.sums
    };
    let mut totals = vec![Sums::default(); layouts.len()];
    for first in (0..chunks).step_by(round) {
        let numbers = first..chunks.min(first + round as u64);
        let results: Vec<Vec<Sums>> = numbers
            .into_par_iter()
            .map_init(Vec::new, run_chunk)
            .collect();
        for sums in &results {
            totals
                .iter_mut()
                .zip(sums)
                .for_each(|(total, part)| total.merge(part));
        }
    }

    let outcome = |output: usize| {
        let mut merged = vec![0; layouts[output].bins()];
        for copy in &counts {
            merged
                .iter_mut()
                .zip(lock(&copy[output]).iter())
                .for_each(|(sum, count)| *sum += count);
        }
        summary::outcome(
            tape.outputs[output],
            &layouts[output],
            &totals[output],
            &merged,
            options,
        )
    };
    (0..layouts.len()).into_par_iter().map(outcome).collect()
}

fn lock(counts: &Mutex<Vec<u64>>) -> MutexGuard<'_, Vec<u64>> {
    counts.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A short run, apart from the trials, that shows where each output's histogram needs its bins.
fn pilot(tape: &Tape, options: &Options) -> Vec<Layout> {
    let allowance = (1 << 20) / tape.outputs.len().max(1);
    let trials = allowance.min(options.trials as usize / 8).clamp(64, 4096);
    let mut samples = Samples(vec![Vec::new(); tape.outputs.len()]);
    simulate(
        tape,
        options,
        u64::MAX,
        trials,
        &mut Vec::new(),
        &mut samples,
    );
    let bins = allowance.clamp(128, 1 << 13);
    samples
        .0
        .into_par_iter()
        .map(|sample| Layout::new(sample, bins))
        .collect()
}

/// What becomes of each block of an output's values.
trait Collector {
    fn collect(&mut self, output: usize, values: &[f64]);
}

struct Samples(Vec<Vec<f64>>);

impl Collector for Samples {
    fn collect(&mut self, output: usize, values: &[f64]) {
        self.0[output].extend(values.iter().filter(|value| value.is_finite()));
    }
}

struct Tally<'a> {
    layouts: &'a [Layout],
    counts: &'a [Mutex<Vec<u64>>],
    sums: Vec<Sums>,
}

impl Collector for Tally<'_> {
    #[inline(always)]
    fn collect(&mut self, output: usize, values: &[f64]) {
        let layout = &self.layouts[output];
        let defined: Vec<f64>;
        let values = if values
            .iter()
            .fold(true, |all, value| all & value.is_finite())
        {
            values
        } else {
            defined = values
                .iter()
                .copied()
                .filter(|value| value.is_finite())
                .collect();
            self.sums[output].undefined += (values.len() - defined.len()) as u64;
            &defined
        };
        self.sums[output].add(values, layout.centre, layout.unit);
        layout.count(values, &mut lock(&self.counts[output]));
    }
}

struct Trials<'a, C> {
    tape: &'a Tape,
    stream: Stream,
    collector: &'a mut C,
}

impl<C: Collector> Ports for Trials<'_, C> {
    #[inline(always)]
    fn supply(&mut self, source: usize, values: &mut [f64]) {
        self.tape.sources[source]
            .shape()
            .sample(&mut self.stream, values);
    }

    #[inline(always)]
    fn receive(&mut self, output: usize, values: &[f64]) {
        self.collector.collect(output, values);
    }
}

fn simulate(
    tape: &Tape,
    options: &Options,
    chunk: u64,
    trials: usize,
    memory: &mut Vec<f64>,
    collector: &mut impl Collector,
) {
    let stream = Stream::new(options.seed, chunk, options.instructions);
    let mut ports = Trials {
        tape,
        stream,
        collector,
    };
    let block = tape.block();
    options.instructions.run(
        #[inline(always)]
        || {
            for start in (0..trials).step_by(block) {
                tape.run(block.min(trials - start), memory, &mut ports);
            }
        },
    );
}
