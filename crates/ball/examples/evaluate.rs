//! Prints enclosures of functions, for `.ci/checks/special_functions.py` to compare with Arb's.
//!
//! Each line of the input is `function precision first last`, with fractions for the arguments. Each
//! line of the output has the ball, and then the interval, as `low high exponent`; or `none`.

use momex_ball::{Ball, Function, Interval};
use num_rational::BigRational;

fn function(name: &str) -> Function {
    use Function::*;
    let all = [
        Sqrt,
        Exp,
        Expm1,
        Log,
        Log1p,
        Sin,
        Cos,
        Asin,
        Atan,
        Atan2,
        Erf,
        Erfc,
        CoverageFactor,
        Gamma,
        ReciprocalGamma,
        LogGamma,
        Zeta,
        LowerGamma,
        UpperGamma,
        BesselI,
        BesselK,
    ];
    let mut all = all.into_iter().chain((0..20).map(Polygamma));
    all.find(|function| format!("{function:?}") == name)
        .expect("a function's name")
}

fn written(ball: Option<Ball>) -> String {
    let ends = ball.and_then(|ball| {
        let exponent = if ball.is_zero() { 0 } else { ball.magnitude() };
        Some((ball.times_two_to(-exponent).ends()?, exponent))
    });
    ends.map_or("none".into(), |((low, high), exponent)| {
        format!("{low} {high} {exponent}")
    })
}

fn main() {
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let words: Vec<&str> = line.split(' ').collect();
        let (function, precision) = (function(words[0]), words[1].parse().expect("a precision"));
        let [first, last] = [words[2], words[3]].map(|word| {
            Ball::rational(&word.parse::<BigRational>().expect("a fraction"), precision)
        });
        // The interval is over a range that ends at the argument, and may hold a turning point.
        let range = last.interval() * Interval::between(0.75, 1.0);
        let bounds = function.of_intervals(first.interval(), range);
        println!(
            "{};{}",
            written(function.of_balls(&first, &last)),
            written(Ball::from_interval(bounds, 124))
        );
    }
}
