//! The special functions and their Taylor coefficients to 24 digits or more, from ball arithmetic.
//!
//! The coefficients are central differences at a tiny step, with enough bits that nothing cancels.
//! That serves for every function, and for a derivative by an order or a parameter too.

use super::Special;
use crate::DoubleDouble;
use momex_ball::Ball;

const PRECISION: u64 = 124;
/// The step is this many bits below the argument, so a coefficient is good to twice as many.
const STEP_BITS: i64 = 40;
const MOST_BITS: u64 = 4000;

fn ball_of(x: DoubleDouble, precision: u64) -> Option<Ball> {
    let part = |x: f64| Ball::from_wide(x.into(), precision);
    Some(part(x.value())?.plus(&part((x - x.value()).value())?))
}

/// The midpoint, or 0 if the ball holds it.
pub(crate) fn nearest(ball: &Ball) -> DoubleDouble {
    let leading = if ball.sign().is_some() {
        ball.to_f64()
    } else {
        return 0.0.into();
    };
    let rest = Ball::from_wide(leading.into(), ball.precision())
        .map_or(0.0, |leading| ball.minus(&leading).to_f64());
    if rest == 0.0 {
        leading.into()
    } else {
        DoubleDouble::from(leading) + rest
    }
}

fn is_pole(x: &Ball) -> bool {
    x.as_integer().is_some_and(|whole| whole <= 0)
}

/// The coefficients, from the constant up, of the polynomial with these values at −m, …, m.
fn interpolate(mut values: Vec<Ball>) -> Vec<Ball> {
    let (count, reach) = (values.len(), values.len() as i64 / 2);
    for level in 1..count {
        for k in (level..count).rev() {
            values[k] = values[k].minus(&values[k - 1]).over_integer(level as u64);
        }
    }
    for level in (0..count - 1).rev() {
        for k in level..count - 1 {
            values[k] = values[k].minus(&values[k + 1].times_integer(level as i64 - reach));
        }
    }
    values
}

impl Special {
    fn of_balls(self, first: &Ball, x: &Ball) -> Option<Ball> {
        match self {
            Self::Asinh if x.is_negative() => Some(self.of_balls(first, &x.negated())?.negated()),
            Self::Asinh => x
                .plus(
                    &x.squared()
                        .over(&x.squared().plus_integer(1).sqrt()?.plus_integer(1))?,
                )
                .ln_1p(),
            Self::Acosh => x
                .plus_integer(-1)
                .plus(&x.plus_integer(-1).sqrt()?.times(&x.plus_integer(1).sqrt()?))
                .ln_1p(),
            Self::Atanh => Some(x.ln_1p()?.minus(&x.negated().ln_1p()?).times_two_to(-1)),
            Self::Erf => x.erf(),
            Self::Erfc => x.erfc(),
            Self::Gamma => x.gamma(),
            Self::LogGamma if x.is_positive() => x.ln_gamma(),
            Self::LogGamma => x.gamma()?.abs().ln(),
            Self::Digamma => x.polygamma(0),
            Self::RiemannZeta => x.zeta(&x.integer_like(1)),
            Self::Min | Self::Max => Some(
                if first.minus(x).is_negative() == (self == Self::Min) {
                    first
                } else {
                    x
                }
                .clone(),
            ),
            Self::Beta => Some(
                first
                    .gamma()?
                    .times(&x.gamma()?)
                    .times(&first.plus(x).reciprocal_gamma()?),
            ),
            Self::Choose => {
                let [below, rest] = [x.plus_integer(1), first.minus(x).plus_integer(1)];
                if is_pole(&below) || is_pole(&rest) {
                    return Some(x.integer_like(0));
                }
                Some(
                    first
                        .plus_integer(1)
                        .gamma()?
                        .times(&below.reciprocal_gamma()?)
                        .times(&rest.reciprocal_gamma()?),
                )
            }
            Self::Polygamma => x.polygamma(
                first
                    .as_integer()
                    .filter(|&order| order <= 1000)?
                    .try_into()
                    .ok()?,
            ),
            Self::Zeta => first.zeta(x),
            Self::LowerGamma => first.lower_gamma(x),
            Self::UpperGamma => first.upper_gamma(x),
            Self::BesselI => first.bessel_i(x),
            Self::BesselK => first.bessel_k(x),
        }
    }

    /// NaN where it is not defined, or was not found.
    pub fn precisely(self, [first, last]: [DoubleDouble; 2]) -> DoubleDouble {
        let found =
            [PRECISION, 4 * PRECISION]
                .into_iter()
                .enumerate()
                .find_map(|(tries, precision)| {
                    let ball =
                        self.of_balls(&ball_of(first, precision)?, &ball_of(last, precision)?)?;
                    let is_sharp = ball.radius().times_two_to(80) <= ball.to_wide().abs();
                    (is_sharp || tries > 0 && ball.radius().to_f64() < 1e-100)
                        .then(|| nearest(&ball))
                });
        found.unwrap_or(f64::NAN.into())
    }

    /// Entry `[i][j]` is the coefficient of sⁱtʲ in `f(first + steps[0] s, last + steps[1] t)`, for i + j up
    /// to the order. An argument whose step is 0 has only its power 0. `None` if there is no such series.
    pub fn taylor(
        self,
        at: [DoubleDouble; 2],
        steps: [f64; 2],
        order: usize,
    ) -> Option<Vec<Vec<DoubleDouble>>> {
        if matches!(self, Self::Min | Self::Max) && at[0].add_cancelling(-at[1]).value() == 0.0 {
            return None;
        }
        let varies = [steps[0] != 0.0 && !self.takes_one(), steps[1] != 0.0];
        let sizes = [0, 1].map(|axis| {
            if varies[axis] {
                i64::from(libm::frexp(at[axis].value()).1)
            } else {
                0
            }
        });
        // Near a kink, the differences must not reach across it.
        let gap = if matches!(self, Self::Min | Self::Max) {
            libm::frexp((at[0] - at[1]).value()).1.into()
        } else {
            0
        };
        let spacing = sizes.map(|size| size.min(gap).min(0) - STEP_BITS);
        let reach = varies.map(|varies| if varies { order.div_ceil(2) as i64 } else { 0 });
        let lost = (0..2)
            .map(|axis| sizes[axis].max(0) - spacing[axis])
            .max()?;
        let precision =
            Some(PRECISION + lost as u64 * (order as u64 + 1)).filter(|&bits| bits <= MOST_BITS)?;
        let grid = |axis: usize| {
            let centre = ball_of(at[axis], precision)?;
            let point = |k: i64| centre.plus(&centre.integer_like(k).times_two_to(spacing[axis]));
            Some((-reach[axis]..=reach[axis]).map(point).collect::<Vec<_>>())
        };
        let lasts = grid(1)?;
        let along_last = |first: &Ball| {
            Some(interpolate(
                lasts
                    .iter()
                    .map(|last| self.of_balls(first, last))
                    .collect::<Option<_>>()?,
            ))
        };
        let rows = grid(0)?
            .iter()
            .map(along_last)
            .collect::<Option<Vec<_>>>()?;
        let [Some(s), Some(t)] = [0, 1].map(|axis| {
            Some(Ball::from_wide(steps[axis].into(), precision)?.times_two_to(-spacing[axis]))
        }) else {
            return None;
        };
        let mut table = vec![Vec::new(); rows.len().min(order + 1)];
        for j in 0..lasts.len().min(order + 1) {
            let column = interpolate(rows.iter().map(|row| row[j].clone()).collect());
            for (i, coefficient) in column.iter().enumerate().take(order + 1 - j) {
                let scaled = std::iter::repeat_n(&s, i)
                    .chain(std::iter::repeat_n(&t, j))
                    .fold(coefficient.clone(), |product, step| product.times(step));
                table[i].push(nearest(&scaled));
            }
        }
        Some(table)
    }
}
