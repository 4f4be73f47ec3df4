//! An output to second order, as a model, a budget or a table gives it.

use super::quadratic::{Quadratic, scale_of};
use momex_numeric::DoubleDouble;

#[derive(Debug)]
pub struct Expansion {
    /// The value at the inputs' means.
    pub centre: DoubleDouble,
    /// The rest is `scale × quadratic`, whose coefficients are near 1, so that their fourth
    /// powers neither overflow nor underflow.
    pub scale: f64,
    pub quadratic: Quadratic,
    pub parts: Vec<Part>,
    /// Whether the output is this quadratic exactly.
    pub exact: bool,
}

/// What one input does by itself, unscaled.
#[derive(Clone, Copy, Debug)]
pub struct Part {
    pub input: u32,
    pub linear: f64,
    pub square: f64,
    /// The change from the nominal value when the input moves from its mode to its mean.
    pub offset: f64,
    /// The changes of the result that a budget would quote.
    pub up: f64,
    pub down: f64,
}

impl Part {
    /// `linear Z + square Z²`.
    pub fn new(input: u32, linear: f64, square: f64) -> Self {
        Self {
            input,
            linear,
            square,
            offset: 0.0,
            up: square + linear,
            down: square - linear,
        }
    }

    /// The parabola through the nominal value and the two shifted ones. They are at these `points`,
    /// in sds from the input's mean, or else at −1, 0 and 1.
    pub fn through(
        input: u32,
        up: DoubleDouble,
        down: DoubleDouble,
        points: Option<[f64; 3]>,
    ) -> Self {
        let (linear, square, offset) = match points {
            None => (
                (up - down) * 0.5,
                (up + down) * 0.5,
                DoubleDouble::default(),
            ),
            Some(points) => {
                let [lower, centre, upper] = points.map(DoubleDouble::from);
                let (rise, fall) = (up / (upper - centre), down / (lower - centre));
                let square = (rise - fall) / (upper - lower);
                let slope = rise - square * (upper - centre);
                (
                    slope - square * centre * 2.0,
                    square,
                    (square * centre - slope) * centre,
                )
            }
        };
        let [linear, square, offset, up, down] =
            [linear, square, offset, up, down].map(|x| x.value());
        Self {
            input,
            linear,
            square,
            offset,
            up,
            down,
        }
    }

    pub fn alone(&self) -> Quadratic {
        sum_of(std::slice::from_ref(self))
    }

    /// Whether the result moves the same way when the input goes up and down.
    pub fn is_non_monotonic(&self) -> bool {
        (self.up > 0.0 && self.down > 0.0) || (self.up < 0.0 && self.down < 0.0)
    }
}

fn sum_of(parts: &[Part]) -> Quadratic {
    let mut quadratic = Quadratic {
        linear: parts
            .iter()
            .filter(|p| p.linear != 0.0)
            .map(|p| (p.input, p.linear))
            .collect(),
        square: parts
            .iter()
            .filter(|p| p.square != 0.0)
            .map(|p| (p.input, p.input, p.square))
            .collect(),
    };
    quadratic.linear.sort_unstable_by_key(|term| term.0);
    quadratic.square.sort_unstable_by_key(|term| term.0);
    quadratic
}

impl Expansion {
    pub fn of_model(centre: DoubleDouble, quadratic: Quadratic, exact: bool) -> Self {
        let part = |(input, linear, square)| Part::new(input, linear, square);
        let parts = quadratic.by_input().map(part).collect();
        Self::new(centre, quadratic, parts, exact)
    }

    pub fn of_parts(nominal: DoubleDouble, parts: Vec<Part>) -> Self {
        let offset: f64 = parts.iter().map(|part| part.offset).sum();
        Self::new(nominal + offset, sum_of(&parts), parts, true)
    }

    fn new(centre: DoubleDouble, mut quadratic: Quadratic, parts: Vec<Part>, exact: bool) -> Self {
        let scale = scale_of(quadratic.coefficients());
        quadratic.divide(scale);
        Self {
            centre,
            scale,
            quadratic,
            parts,
            exact,
        }
    }
}
