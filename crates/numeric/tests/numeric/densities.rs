use crate::{assert_near, distribution};
use momex_numeric::density::{Density, FourCumulants, Sum};
use std::f64::consts::PI;

fn sum_of(terms: &[(&str, &[f64])]) -> Density {
    let mut sum = Sum::new(0.0);
    terms
        .iter()
        .for_each(|(input, coefficients)| sum.add(&distribution(input), coefficients));
    sum.density(0.95).unwrap()
}

const NORMAL: &str = "normal mean=0 sd=1";
const UNIFORM: &str = "uniform mean=0 sd=1";
const LINEAR: &[f64] = &[1.0];
const SQUARE: &[f64] = &[0.0, 1.0];

/// Checks the median and the interval against a distribution with closed or tabulated quantiles.
#[track_caller]
fn assert_same(found: &Density, expected: &str, sd: f64) {
    let expected = distribution(expected);
    for (x, p) in [
        (found.interval[0], 0.025),
        (found.median, 0.5),
        (found.interval[1], 0.975),
    ] {
        assert_near(
            x,
            expected.quantile(p),
            (found.error + 1e-12 * sd).min(1e-5 * sd),
        );
    }
}

#[test]
fn four_uniforms_have_the_closed_form_interval() {
    let found = sum_of(&[(UNIFORM, LINEAR); 4]);
    let end = 2.0 * 3f64.sqrt() * (2.0 - 0.6f64.powf(0.25));
    assert_near(found.interval[1], end, 1e-6);
    assert_near(found.shortest[0], -end, 1e-6);
    assert_near(found.mode.unwrap(), 0.0, 1e-6);
}

/// SymPy's values for the paper's Fig. 2.
#[test]
fn two_triangles_have_their_mode_and_median() {
    let triangle = ("triangular mode=1/2 minus=3/2 plus=1/2", LINEAR);
    let found = sum_of(&[triangle; 2]);
    assert_near(found.mode.unwrap(), 0.449490, 2e-6);
    assert_near(found.median, 0.367639, 1e-6);
    let one = sum_of(&[triangle]);
    assert_near(one.median, 1.5f64.sqrt() - 1.0, 1e-14);
    assert_near(one.mode.unwrap(), 0.5, 1e-14);
}

/// SymPy's values for the paper's §7.
#[test]
fn a_parabola_gives_chi_squared() {
    for sign in [1.0, -1.0] {
        let found = sum_of(&[(NORMAL, &[0.0, 0.015 * sign])]);
        assert_near(found.median, 0.00682405 * sign, 5e-9);
        assert_near(
            found.shortest[0] + found.shortest[1],
            0.0576219 * sign,
            5e-8,
        );
        assert_eq!(
            (found.mode, found.shortest[0] * found.shortest[1]),
            (Some(0.0), 0.0)
        );
    }
}

#[test]
fn sums_of_squares_and_of_gammas_are_gammas() {
    for dof in [2, 3, 7, 300] {
        let found = sum_of(&vec![(NORMAL, SQUARE); dof]);
        let sd = (2.0 * dof as f64).sqrt();
        assert_same(&found, &format!("chi_squared dof={dof}"), sd);
        assert_near(found.mode.unwrap(), dof as f64 - 2.0, 1e-5 * sd);
    }
    let edge = sum_of(&[(NORMAL, SQUARE); 2]).shortest;
    assert_near(edge[0], 0.0, 1e-12);
    assert_near(edge[1], -2.0 * 0.05f64.ln(), 1e-6);
    assert_same(
        &sum_of(&[
            ("gamma shape=0.3 scale=1", LINEAR),
            ("gamma shape=0.4 scale=1", LINEAR),
        ]),
        "gamma shape=0.7 scale=1",
        0.8,
    );
    assert_same(
        &sum_of(&vec![("exponential mean=1", LINEAR); 5000]),
        "gamma shape=5000 scale=1",
        70.0,
    );
    assert_same(
        &sum_of(&[
            ("exponential mean=1", LINEAR),
            ("exponential mean=1", &[-1.0]),
        ]),
        "laplace location=0 scale=1",
        1.4,
    );
}

#[test]
fn a_spike_survives_a_trace_of_noise() {
    let found = sum_of(&[(NORMAL, SQUARE), (NORMAL, &[1e-7]), (UNIFORM, &[1e-7])]);
    assert_same(&found, "chi_squared dof=1", 1.4);
    assert_near(found.mode.unwrap(), 0.0, 1e-5);
    assert_near(found.shortest[1], 3.841458820694124, 1e-5);
}

#[test]
fn plateaus_and_twin_peaks_are_told_apart_from_modes() {
    let trapezoid = sum_of(&[
        ("uniform centre=0 half_width=3", LINEAR),
        ("uniform centre=0 half_width=1", LINEAR),
    ]);
    assert_same(
        &trapezoid,
        "trapezoidal lower=-4 top_lower=-2 top_upper=2 upper=4",
        1.8,
    );
    assert!(trapezoid.flat_top && trapezoid.mode.unwrap().abs() < 0.1);
    let flat = sum_of(&[(UNIFORM, LINEAR)]);
    assert!(flat.flat_top && flat.shortest == flat.interval);
    assert_eq!(
        sum_of(&[("arcsine lower=0 upper=1", LINEAR), (NORMAL, &[0.02])]).mode,
        None
    );
    // The vertex at five sigmas makes a spike with almost no mass; the peak solves 0.2 z² + z + 0.2 = 0.
    let z = (0.84f64.sqrt() - 1.0) / 0.4;
    assert_near(
        sum_of(&[(NORMAL, &[1.0, 0.1])]).mode.unwrap(),
        z + 0.1 * z * z,
        1e-6,
    );
}

/// The characteristic function of the sum of two t₃ is (1 + |s|)² exp(−2|s|) at a scale of 1/√3.
#[test]
fn heavy_tails_are_followed_or_refused() {
    let found = sum_of(&[("student_t dof=3 mean=0 sd=1", LINEAR); 2]);
    let cdf = |y: f64| {
        0.5 + ((y / 2.0).atan() + 2.0 * y / (4.0 + y * y) + 4.0 * y / (4.0 + y * y).powi(2)) / PI
    };
    assert_near(cdf(found.interval[1]), 0.975, 1e-7);
    let mut cauchy = Sum::new(0.0);
    (0..2).for_each(|_| cauchy.add(&distribution("student_t dof=1 location=0 scale=1"), LINEAR));
    assert_near(
        cauchy.density(0.95).unwrap().interval[1],
        2.0 * (0.475 * PI).tan(),
        1e-6,
    );
    cauchy.add(&distribution("student_t dof=1 location=0 scale=1"), LINEAR);
    assert!(cauchy.density(0.95).is_err());
    assert!(Sum::new(1.0).density(0.95).is_err());
}

/// The mean, sd, skewness and kurtosis, by the midpoint rule.
fn moments(density: impl Fn(f64) -> f64, from: f64, to: f64) -> [f64; 4] {
    let step = (to - from) / 20_000.0;
    let points: Vec<_> = (0..20_000)
        .map(|k| from + step * (f64::from(k) + 0.5))
        .map(|y| (y, step * density(y)))
        .collect();
    let about = |centre: f64, order| {
        points
            .iter()
            .map(|(y, mass)| (y - centre).powi(order) * mass)
            .sum::<f64>()
    };
    let mean = about(0.0, 1);
    let sd = about(mean, 2).sqrt();
    [
        mean,
        sd,
        about(mean, 3) / sd.powi(3),
        about(mean, 4) / sd.powi(4),
    ]
}

/// The expected moments are exact, from SymPy.
#[test]
fn the_first_budget_has_the_derived_moments() {
    let found = sum_of(&[
        (NORMAL, &[0.05]),
        (NORMAL, &[0.075, -0.015]),
        ("triangular mean=0 sd=1", &[0.1225, -0.0245]),
        (UNIFORM, &[0.13, -0.026]),
    ]);
    let expected = [-0.0655, 0.204603030281, -0.370916376815, 2.85937061470];
    for (found, expected) in moments(|y| found.at(y), -2.0, 1.0)
        .into_iter()
        .zip(expected)
    {
        assert_near(found, expected, 1e-6);
    }
}

/// JCGM 101's comparison loss: exact moments from SymPy, and the published interval.
#[test]
fn correlated_squares_are_diagonalised() {
    let mut sum = Sum::new(100.0);
    sum.add_gaussian_form(&[100.0, 0.0], &[(0, 0, 25.0), (1, 1, 25.0)], &[(0, 1, 0.9)])
        .unwrap();
    let found = sum.density(0.95).unwrap();
    let expected = [150.0, 120.5197079319, 2.04078862943, 9.035549130379];
    for (found, expected) in moments(|y| found.at(y), -10.0, 3000.0)
        .into_iter()
        .zip(expected)
    {
        assert_near(found / expected, 1.0, 1e-4);
    }
    assert_near(found.shortest[0], 13.0, 1.0);
    assert_near(found.shortest[1], 398.0, 1.0);
}

/// Σ (Z_i − the mean of the Z)² is χ² with one degree of freedom fewer.
#[test]
fn a_dense_form_is_diagonalised() {
    let size = 40;
    let entry = |i, j| (i, j, f64::from(u8::from(i == j)) - 1.0 / size as f64);
    let products: Vec<_> = (0..size)
        .flat_map(|i| (0..size).map(move |j| entry(i, j)))
        .collect();
    let mut sum = Sum::new(0.0);
    sum.add_gaussian_form(&vec![0.0; size], &products, &[])
        .unwrap();
    assert_same(&sum.density(0.95).unwrap(), "chi_squared dof=39", 8.8);

    // The variance and third cumulant of aᵀZ + ZᵀBZ are aᵀa + 2 tr B² and 6 aᵀBa + 8 tr B³.
    let (a, b) = (
        |i: usize| (i as f64).cos(),
        |i: usize, j: usize| ((i * j + i + j) as f64).sin() / 4.0,
    );
    let pairs = || (0..12).flat_map(|i| (0..12).map(move |j| (i, j)));
    let mut sum = Sum::new(0.0);
    sum.add_gaussian_form(
        &Vec::from_iter((0..12).map(a)),
        &Vec::from_iter(pairs().map(|(i, j)| (i, j, b(i, j)))),
        &[],
    )
    .unwrap();
    let variance = (0..12).map(|i| a(i) * a(i)).sum::<f64>()
        + pairs().map(|(i, j)| 2.0 * b(i, j) * b(i, j)).sum::<f64>();
    let third: f64 = pairs()
        .map(|(i, j)| {
            b(i, j) * (6.0 * a(i) * a(j) + (0..12).map(|k| 8.0 * b(j, k) * b(k, i)).sum::<f64>())
        })
        .sum();
    let density = sum.density(0.95).unwrap();
    let [_, sd, skewness, _] = moments(|y| density.at(y), -100.0, 100.0);
    assert_near(sd * sd, variance, 1e-6);
    assert_near(skewness * sd.powi(3), third, 1e-4);
}

#[test]
fn scale_and_offset_cost_no_digits() {
    for size in [1e-200, 1e-34, 1e200] {
        let mut sum = Sum::new(size);
        sum.add_gaussian(3e-12 * size, 0.0);
        sum.add_gaussian(-4e-12 * size, 0.0);
        assert_near(
            sum.density(0.95).unwrap().interval[1] / size,
            1.0 + 5e-12 * 1.959964,
            4e-16,
        );
    }
}

#[test]
fn the_four_cumulant_density_has_the_cumulants_it_was_given() {
    let approximate = FourCumulants::new(1.0, 0.2, -0.372, 2.859);
    for (found, expected) in moments(|y| approximate.density(y), -3.0, 5.0)
        .into_iter()
        .zip([1.0, 0.2, -0.372, 2.859])
    {
        assert_near(found, expected, 1e-9);
    }
    let negative = moments(|y| (-approximate.density(y - 1e3)).max(0.0), 997.0, 1005.0)[0] / 1e3;
    assert_near(approximate.negative_mass() / negative, 1.0, 0.01);
    let limited = FourCumulants::new(0.0, 1.0, 0.0, 4.0);
    assert!(limited.kurtosis_limited && limited.negative_mass() < 1e-12);
    assert_near(limited.normalisation_error(), -5.733031e-7, 1e-12);
}
