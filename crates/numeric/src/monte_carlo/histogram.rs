//! A fine histogram, in place of a sort.
//!
//! Coarse cells widen geometrically away from the median, as floats do, so no tail runs off the
//! end. Each is split according to the mass that a pilot run put in it, which resolves a spike or a
//! hard edge wherever it lies.

/// A cell is this many low bits of a single-precision float: 16 cells to each doubling.
const CELL_BITS: u32 = 19;
/// Cells on each side of the centre, which reach 2³² units.
const SIDE: u32 = 32 * 16;
const CENTRE_KEY: u32 = SIDE << CELL_BITS;

pub(super) struct Layout {
    pub centre: f64,
    pub unit: f64,
    cells: Box<[Cell; 2 * SIDE as usize]>,
    bins: usize,
    /// The values that the pilot run met more than once, as it does a discrete one's, with their keys.
    atoms: Vec<(u32, f64)>,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    /// How many low bits of a key its bins ignore.
    shift: u32,
    /// From the rest of the key to the bin, modulo 2³².
    offset: u32,
}

impl Cell {
    #[inline(always)]
    fn bin(self, key: u32) -> usize {
        (key >> self.shift).wrapping_add(self.offset) as usize
    }
}

/// A whole number that rises with `x`, which is counted in units from the centre.
#[inline(always)]
fn key(x: f64) -> u32 {
    let x = x as f32;
    let distance = ((x.abs() + 1.0).to_bits() - 1f32.to_bits()).min(CENTRE_KEY - 1);
    if x < 0.0 {
        CENTRE_KEY - 1 - distance
    } else {
        CENTRE_KEY + distance
    }
}

/// The least `x` with this key.
fn edge(key: u32) -> f64 {
    let distance = f64::from(f32::from_bits(key.abs_diff(CENTRE_KEY) + 1f32.to_bits())) - 1.0;
    if key < CENTRE_KEY {
        -distance
    } else {
        distance
    }
}

impl Layout {
    /// Lays out about `target` bins for values like those of the sample.
    pub fn new(mut sample: Vec<f64>, target: usize) -> Self {
        sample.sort_unstable_by(f64::total_cmp);
        let at = |fraction: f64| {
            sample
                .get((fraction * sample.len() as f64) as usize)
                .copied()
                .unwrap_or(0.0)
        };
        let centre = at(0.5);
        let spreads = [at(0.75) - at(0.25), at(0.999_999) - at(0.0), centre.abs()];
        let unit = spreads
            .into_iter()
            .find(|spread| spread.is_normal())
            .unwrap_or(1.0);
        let mut hits = [0; 2 * SIDE as usize];
        for value in &sample {
            hits[(key((value - centre) / unit) >> CELL_BITS) as usize] += 1;
        }
        let mut cells = Box::new([Cell::default(); 2 * SIDE as usize]);
        let mut bins = 0;
        for (index, (cell, hits)) in (0u32..).zip(cells.iter_mut().zip(hits)) {
            // Near tails get some bins even where the pilot was too short to reach them.
            let least = if index.abs_diff(SIDE) < 64 {
                target / 512
            } else {
                target / 4096
            };
            let splits = (hits * target / sample.len().max(1))
                .max(least)
                .next_power_of_two();
            cell.shift = CELL_BITS - splits.ilog2();
            cell.offset = (bins as u32).wrapping_sub(index * splits as u32);
            bins += splits;
        }
        let repeated = sample.chunk_by(|a, b| a == b).filter(|run| run.len() > 1);
        Self {
            atoms: repeated
                .map(|run| (key((run[0] - centre) * (1.0 / unit)), run[0]))
                .collect(),
            centre,
            unit,
            cells,
            bins,
        }
    }

    pub fn bins(&self) -> usize {
        self.bins
    }

    #[inline(always)]
    pub fn count(&self, values: &[f64], counts: &mut [u64]) {
        let per_unit = 1.0 / self.unit;
        let mut keys = [0; 256];
        for batch in values.chunks(keys.len()) {
            for (slot, value) in keys.iter_mut().zip(batch) {
                *slot = key((value - self.centre) * per_unit);
            }
            for key in &keys[..batch.len()] {
                let cell = self.cells[(key >> CELL_BITS) as usize % self.cells.len()];
                counts[cell.bin(*key)] += 1;
            }
        }
    }

    /// The distribution function that the counts give, between the least and the most value seen.
    pub fn cumulative(&self, counts: &[u64], least: f64, most: f64) -> Cumulative {
        let total = counts.iter().sum::<u64>() as f64;
        let place = |key: u32| (self.centre + self.unit * edge(key)).clamp(least, most);
        let (mut knots, mut below) = (Vec::new(), 0);
        for (index, cell) in (0u32..).zip(self.cells.iter()) {
            let width = 1 << cell.shift;
            let starts = (index << CELL_BITS..(index + 1) << CELL_BITS).step_by(width as usize);
            for (start, &count) in starts
                .zip(&counts[cell.bin(index << CELL_BITS)..])
                .filter(|(_, count)| **count > 0)
            {
                let [first, next] = [start, start + width]
                    .map(|key| self.atoms.partition_point(|atom| atom.0 < key));
                let [from, to] = match self.atoms[first..next] {
                    [(_, atom)] => [atom; 2],
                    _ => [start, start + width].map(place),
                };
                knots.push((from, below as f64 / total));
                below += count;
                knots.push((to, below as f64 / total));
            }
        }
        if let [first, .., last] = &mut knots[..] {
            (first.0, last.0) = (least, most);
        }
        Cumulative(knots)
    }
}

/// Points (value, probability) joined by straight lines.
pub(super) struct Cumulative(Vec<(f64, f64)>);

impl Cumulative {
    fn interpolate(&self, x: f64, axes: impl Fn(&(f64, f64)) -> (f64, f64)) -> f64 {
        let next = self
            .0
            .partition_point(|knot| axes(knot).0 < x)
            .clamp(1, self.0.len() - 1);
        let ((x0, y0), (x1, y1)) = (axes(&self.0[next - 1]), axes(&self.0[next]));
        if x1 > x0 {
            y0 + (y1 - y0) * ((x - x0) / (x1 - x0)).clamp(0.0, 1.0)
        } else {
            y0
        }
    }

    pub fn cdf(&self, value: f64) -> f64 {
        self.interpolate(value, |&knot| knot)
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        self.interpolate(probability, |&(value, below)| (below, value))
    }

    /// The width is linear between knots, so the shortest interval starts or ends on one.
    pub fn shortest(&self, coverage: f64) -> [f64; 2] {
        let starting = self.0.iter().take_while(|knot| knot.1 + coverage <= 1.0);
        let ending = self.0.iter().rev().take_while(|knot| knot.1 >= coverage);
        (starting.map(|&(value, below)| [value, self.quantile(below + coverage)]))
            .chain(ending.map(|&(value, below)| [self.quantile(below - coverage), value]))
            .min_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0])))
            .unwrap_or_else(|| [self.quantile(0.0), self.quantile(1.0)])
    }
}
