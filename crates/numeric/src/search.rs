//! Roots and maxima of functions of one variable.

/// Where `f` changes sign between two points, each given with its value (Chandrupatla's method).
/// If the signs agree, the point with the smaller value.
pub(crate) fn root(
    mut f: impl FnMut(f64) -> f64,
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
    tolerance: f64,
) -> f64 {
    let mut step = (fa / (fa - fb)).clamp(0.05, 0.95);
    // Enough to bisect through the whole range of doubles.
    for _ in 0..2200 {
        let least = (tolerance + f64::EPSILON * a.abs().min(b.abs())) / (b - a).abs();
        if fa == 0.0 || fb == 0.0 || (fa < 0.0) == (fb < 0.0) || least.is_nan() || least > 0.5 {
            break;
        }
        let fraction = if step.is_nan() { 0.5 } else { step };
        let x = a + fraction.clamp(least, 1.0 - least) * (b - a);
        let x = if x == a || x == b { a.midpoint(b) } else { x };
        if x == a || x == b {
            break;
        }
        let fx = f(x);
        let (c, fc) = if (fx < 0.0) == (fa < 0.0) {
            (a, fa)
        } else {
            let dropped = (b, fb);
            (b, fb) = (a, fa);
            dropped
        };
        (a, fa) = (x, fx);
        let (along, up) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        step = if up * up < along && (1.0 - up) * (1.0 - up) < 1.0 - along {
            fa / (fb - fa) * fc / (fb - fc) + (c - a) / (b - a) * fa / (fc - fa) * fb / (fc - fb)
        } else {
            0.5
        };
    }
    if fa.abs() < fb.abs() { a } else { b }
}

/// [`root`], evaluating the ends itself.
pub(crate) fn root_between(mut f: impl FnMut(f64) -> f64, a: f64, b: f64, tolerance: f64) -> f64 {
    let ends = ((a, f(a)), (b, f(b)));
    root(f, ends.0, ends.1, tolerance)
}

/// The place and value of the one maximum of `f` between `a` and `b`, by golden sections.
pub(crate) fn maximum(
    mut f: impl FnMut(f64) -> f64,
    mut a: f64,
    mut b: f64,
    steps: usize,
) -> (f64, f64) {
    const SECTION: f64 = 0.381_966_011_250_105_1;
    let mut best = a + SECTION * (b - a);
    let mut height = f(best);
    for _ in 0..steps {
        if (best - a).abs() > (b - best).abs() {
            std::mem::swap(&mut a, &mut b);
        }
        let trial = best + SECTION * (b - best);
        let value = f(trial);
        if value > height {
            (a, best, height) = (best, trial, value);
        } else {
            b = trial;
        }
    }
    (best, height)
}
