//! The special functions in doubles against ball arithmetic, which has other methods and is itself
//! compared with Arb; their Taylor coefficients against mpmath's.

use crate::{assert_near, distribution};
use momex_numeric::monte_carlo::{self, Tape};
use momex_numeric::{Model, Special, Special::*};

#[test]
fn doubles_agree_with_balls() {
    let values = [
        -150.3, -7.0, -2.5, -0.3, 0.0, 1e-9, 0.2, 1.0, 1.999, 3.0, 8.7, 41.5, 400.0,
    ];
    let unary = [
        Asinh,
        Acosh,
        Atanh,
        Erf,
        Erfc,
        Gamma,
        LogGamma,
        Digamma,
        RiemannZeta,
    ];
    let binary = [
        Min, Max, Beta, Choose, Polygamma, Zeta, LowerGamma, UpperGamma, BesselI, BesselK,
    ];
    let mut cases: Vec<(Special, f64, f64)> = unary
        .into_iter()
        .flat_map(|function| values.map(|x| (function, x, x)))
        .collect();
    cases.extend(binary.into_iter().flat_map(|function| {
        values
            .into_iter()
            .flat_map(move |a| values.map(|x| (function, a, x)))
    }));
    let (mut compared, mut wrong) = (0, Vec::new());
    for (function, a, x) in cases {
        let (quick, precise) = (
            function.at(a, x),
            function.precisely([a.into(), x.into()]).value(),
        );
        // Near a pole of Γ, rounding the arguments' sum or difference costs digits; a large order overflows n!.
        let is_near_whole = |y: f64| {
            (1e-20..0.01).contains(&(y - y.round()).abs()) || y.fract() == 0.0 && x.fract() != 0.0
        };
        let is_ill_posed = matches!(function, Beta | Choose)
            && is_near_whole(if function == Beta { a + x } else { a - x })
            || function == Polygamma && a > 170.0;
        let agrees = match precise.is_finite() {
            true => (quick - precise).abs() <= 2e-12 * precise.abs() + 1e-290,
            false => !quick.is_finite(),
        };
        compared += usize::from(precise.is_finite());
        wrong.extend(
            (!agrees && !is_ill_posed)
                .then(|| format!("{function:?}({a}, {x}) is {precise:e}, not {quick:e}")),
        );
    }
    assert!(compared > 1000 && wrong.is_empty(), "{compared} {wrong:#?}");
}

#[test]
fn taylor_coefficients_agree_with_mpmath() {
    for (function, at, steps, [i, j], expected) in [
        (Gamma, [-1.5, -1.5], [0.0, 1.0], [0, 3], 7.836883375133572),
        (
            Erf,
            [0.75, 0.75],
            [0.0, 0.5],
            [0, 6],
            -0.00041988296144950676,
        ),
        (Asinh, [-3.0, -3.0], [0.0, 1.0], [0, 2], 0.04743416490252569),
        (
            RiemannZeta,
            [2.0, 2.0],
            [0.0, 1.0],
            [0, 1],
            -0.9375482543158438,
        ),
        (Beta, [2.5, 7.0], [1.0, 2.0], [1, 1], 0.00601225142077028),
        (Choose, [10.0, 3.0], [1.0, 1.0], [1, 2], 16.42144373961265),
        (
            BesselK,
            [1.0, 2.0],
            [1.0, 1.0],
            [1, 1],
            -0.09840640909564458,
        ),
        (BesselI, [0.5, 3.0], [1.0, 0.0], [2, 0], -0.8059000139670133),
        (
            UpperGamma,
            [2.0, 1.5],
            [1.0, 1.0],
            [2, 1],
            -0.027512275725672584,
        ),
    ] {
        let table = function.taylor(at.map(Into::into), steps, i + j).unwrap();
        assert_near(table[i][j].value() / expected, 1.0, 1e-15);
    }
}

#[test]
fn a_kink_or_a_pole_has_no_series() {
    for (function, at) in [
        (Max, [2.0, 2.0]),
        (Gamma, [-1.0; 2]),
        (Acosh, [1.0; 2]),
        (BesselK, [1.0, 0.0]),
    ] {
        assert!(
            function.taylor(at.map(Into::into), [0.0, 1.0], 2).is_none(),
            "{function:?}"
        );
    }
}

#[test]
fn a_narrow_argument_keeps_its_spread() {
    // The slope of log Γ is the digamma function, which at 2 is 1 − γ.
    for sd in ["1e-3", "1e-8", "1e-20"] {
        let mut model = Model::default();
        let x = model.input(distribution(&format!("normal mean=2 sd={sd}")));
        let y = model.special(LogGamma, x, x);
        model.output(y);
        let options = monte_carlo::Options {
            trials: 100_000,
            ..Default::default()
        };
        let summary = monte_carlo::run(&Tape::new(&model).unwrap(), &options, &|_| {})
            .remove(0)
            .summary
            .unwrap();
        assert_near(summary.sd / sd.parse::<f64>().unwrap(), 0.422_784, 0.005);
    }
}
