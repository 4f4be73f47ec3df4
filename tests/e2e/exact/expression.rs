//! Random expressions, with their values in plain floating point as an independent route.

use proptest::prelude::*;
use std::fmt;

/// `x` and `y` are any real numbers.
pub const DOMAIN: &str = "assume u > 0, 0 < p < 1\n";
pub const SYMBOLS: [&str; 4] = ["x", "y", "u", "p"];

/// Each is real and finite on the whole domain.
#[derive(Clone, Debug)]
pub enum Expression {
    Symbol(usize),
    Whole(i32),
    Sum(Box<[Expression; 2]>),
    Difference(Box<[Expression; 2]>),
    Product(Box<[Expression; 2]>),
    /// The first over `u` plus the square of the second.
    Quotient(Box<[Expression; 2]>),
    Abs(Box<Expression>),
    /// The root of a square plus a whole number, which may be 0.
    Root(Box<Expression>, u8),
    /// Of a symbol plus a whole number.
    Exp(usize, i32),
}

use Expression::*;

pub fn expressions() -> impl Strategy<Value = Expression> {
    let leaf = prop_oneof![5 => (0..4usize).prop_map(Symbol), 2 => (-3..4).prop_map(Whole), 1 => (0..4usize, -1..2).prop_map(|(s, n)| Exp(s, n))];
    leaf.prop_recursive(3, 8, 2, |part| {
        let pair = || [part.clone(), part.clone()].prop_map(Box::new);
        prop_oneof![
            pair().prop_map(Sum),
            pair().prop_map(Difference),
            pair().prop_map(Product),
            pair().prop_map(Quotient),
            part.clone().prop_map(|a| Abs(a.into())),
            (part.clone(), 0..3u8).prop_map(|(a, n)| Root(a.into(), n)),
        ]
    })
}

impl Expression {
    pub fn at(&self, point: &[f64; 4]) -> f64 {
        let both = |pair: &[Expression; 2]| (pair[0].at(point), pair[1].at(point));
        match self {
            Symbol(symbol) => point[*symbol],
            Whole(number) => f64::from(*number),
            Sum(pair) => both(pair).0 + both(pair).1,
            Difference(pair) => both(pair).0 - both(pair).1,
            Product(pair) => both(pair).0 * both(pair).1,
            Quotient(pair) => both(pair).0 / (point[2] + both(pair).1.powi(2)),
            Abs(a) => a.at(point).abs(),
            Root(a, n) => (a.at(point).powi(2) + f64::from(*n)).sqrt(),
            Exp(symbol, n) => (point[*symbol] + f64::from(*n)).exp(),
        }
    }

    /// The same value, with each operation written in the way that `choose` picks, 0 being the plain one.
    pub fn written(&self, choose: &mut impl FnMut() -> u8) -> String {
        let way = choose() % 3;
        let mut both = |pair: &[Expression; 2]| (pair[0].written(choose), pair[1].written(choose));
        let text = match (self, way) {
            (Symbol(2), 1) => "sqrt(u)*u^(1/2)".to_owned(),
            (Symbol(3), 1) => "1 - abs(p - 1)".to_owned(),
            (Symbol(symbol), _) => SYMBOLS[*symbol].to_owned(),
            (Whole(number), 1) => format!("{number}*(sqrt(3) - sqrt(2))*(sqrt(3) + sqrt(2))"),
            (Whole(number), _) => number.to_string(),
            (Exp(symbol, n), 1) => format!("exp({}/2)^2*exp({n})", SYMBOLS[*symbol]),
            (Exp(symbol, n), _) => format!("exp({} + {n})", SYMBOLS[*symbol]),
            (Sum(pair) | Difference(pair) | Product(pair) | Quotient(pair), _) => {
                let (a, b) = both(pair);
                match (self, way) {
                    (Sum(_), 0) => format!("{a} + {b}"),
                    (Sum(_), _) => format!("({b}*(u + 1) + {a}*u + {a})/(1 + u)"),
                    (Difference(_), 0) => format!("{a} - {b}"),
                    (Difference(_), _) => format!("-({b} - {a})"),
                    (Product(_), 0) => format!("{a}*{b}"),
                    (Product(_), _) => format!("(({a} + {b})^2 - ({a} - {b})^2)/4"),
                    (_, 0) => format!("{a}/(u + {b}^2)"),
                    _ => format!("{a}/u/(1 + {b}*{b}/u)"),
                }
            }
            (Abs(a), 1) => format!("sqrt({}^2)", a.written(choose)),
            (Abs(a), 2) => format!("abs(-u*{})/u", a.written(choose)),
            (Abs(a), _) => format!("abs({})", a.written(choose)),
            (Root(a, n), 1) => format!("sqrt(u*({}^2 + {n}))/sqrt(u)", a.written(choose)),
            (Root(a, n), 2) => format!("(4*{}^2 + 4*{n})^(1/2)/2", a.written(choose)),
            (Root(a, n), _) => format!("sqrt({}^2 + {n})", a.written(choose)),
        };
        format!("({text})")
    }

    pub fn disguised(&self, choices: &[u8]) -> String {
        let mut choices = choices.iter().copied().cycle();
        self.written(&mut || choices.next().unwrap())
    }

    /// With the slip that people make at the node so many places down: a sign lost, or a number off.
    pub fn slipped(&self, path: &[u8]) -> Self {
        let mut copy = self.clone();
        match (&mut copy, path) {
            (Sum(pair) | Difference(pair) | Product(pair) | Quotient(pair), [side, rest @ ..]) => {
                let side = usize::from(side % 2);
                pair[side] = pair[side].slipped(rest);
            }
            (Abs(a) | Root(a, _), [_, rest @ ..]) => **a = a.slipped(rest),
            (Abs(a) | Root(a, 0), []) => return (**a).clone(),
            (Root(_, n), []) => *n -= 1,
            (Whole(n) | Exp(_, n), _) => *n += 1,
            (Difference(pair), []) => pair.reverse(),
            _ => return Abs(copy.into()),
        }
        copy
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.written(&mut || 0))
    }
}
