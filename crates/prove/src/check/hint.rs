//! The likely slip behind a wrong formula. Each hint is itself checked before it is given.

use super::Sides;
use crate::engine::Engine;
use momex_algebra::{Field, Point, Relation, Value, Var, ratio};
use momex_syntax::{Comparison, Node, QuantityKind as Kind, nearest};

const HINT_WORK: u64 = Field::USUAL_WORK / 20;
const MAX_TRIED_SYMBOLS: usize = 12;

type Hint<'a> = &'a dyn Fn(&mut Engine) -> Option<String>;

pub(super) fn for_refutation(
    engine: &mut Engine,
    sides: &Sides,
    residual: &Value,
) -> Option<String> {
    let (derived, claimed) = sides.roles();
    let whole: [Hint; 3] = [
        &|engine| {
            other_quantity(engine, sides, &|field, other| {
                is_same(field, other, claimed)
            })
        },
        &|engine| constant_factor(engine, derived, claimed),
        &|engine| stray_name(engine, derived, claimed, residual),
    ];
    let partial: [Hint; 2] = [
        &|engine| when_symmetric(engine, sides, residual),
        &|engine| at_zero_or_one(engine, residual),
    ];
    let mut run = |hint: &Hint| {
        engine.field.allow(HINT_WORK);
        hint(engine)
    };
    let hints: Vec<_> = whole.iter().find_map(&mut run).map_or_else(
        || partial.iter().filter_map(&mut run).collect(),
        |hint| vec![hint],
    );
    (!hints.is_empty()).then(|| hints.join("; "))
}

/// `inf` and `nan` are symbols like any other, which is seldom what a claim means by them.
pub(super) fn for_infinity(engine: &Engine, comparison: &Comparison) -> Option<String> {
    let program = engine.program;
    [comparison.left, comparison.right].into_iter().find_map(|side| {
        let side = if let Node::Negate(inner) = program.node(side) { inner } else { side };
        let Node::Symbol(index) = program.node(side) else { return None };
        let name = &program.symbols[index as usize].name;
        let is_special = ["inf", "infinity", "nan"].contains(&name.to_lowercase().as_str());
        is_special.then(|| format!("`{name}` is an ordinary symbol here: to say that a moment is infinite or undefined, write `refute … exists`"))
    })
}

/// A mistyped input is a constant, whose moments would let a guard pass or fail for the wrong reason.
pub(super) fn for_constant_argument(engine: &Engine, comparison: &Comparison) -> Option<String> {
    let program = engine.program;
    let nodes = [comparison.left, comparison.right].map(|side| engine.subgraph(side, false));
    nodes.iter().flatten().find_map(|&node| {
        let Node::Quantity(index) = program.node(node) else {
            return None;
        };
        let argument = engine
            .known(program.quantities[index as usize].of)
            .filter(|value| !engine.is_random(value))?;
        let (name, _, near) =
            engine.stray_symbol(*engine.field.symbols(argument).first()?, Default::default());
        let advice = near.map_or_else(
            || format!("declare it with `{name} ~ …`"),
            |near| format!("did you mean `{near}`?"),
        );
        Some(format!(
            "`{name}` is a symbol and not an input, so it does not vary: {advice}"
        ))
    })
}

pub(super) fn for_disagreement(
    engine: &mut Engine,
    sides: &Sides,
    tolerance: &Value,
) -> Option<String> {
    let (derived, claimed) = sides.roles();
    let close = |field: &mut Field, value: &Value| {
        let margin = field
            .sub(value, claimed)
            .and_then(|difference| field.abs(&difference))
            .and_then(|size| field.sub(tolerance, &size));
        margin.is_ok_and(|margin| {
            field
                .sign_at(&margin, &Point::new())
                .is_some_and(|sign| sign.is_ge())
        })
    };
    engine.field.allow(HINT_WORK);
    if close(&mut engine.field, &-derived) {
        return Some(WRONG_SIGN.to_owned());
    }
    other_quantity(engine, sides, &close).filter(|_| !claimed.is_zero())
}

const WRONG_SIGN: &str = "the sign is wrong: the claim is the negative of the derived result";

fn is_zero(field: &mut Field, value: momex_algebra::Result<Value>) -> bool {
    value.is_ok_and(|value| {
        value.is_zero()
            || field.has_function(&value) && field.is_identically_zero(&value) == Ok(true)
    })
}

fn is_same(field: &mut Field, a: &Value, b: &Value) -> bool {
    let difference = field.sub(a, b);
    is_zero(field, difference)
}

/// The claim may be right for a neighbouring quantity.
fn other_quantity(
    engine: &mut Engine,
    sides: &Sides,
    matches: &dyn Fn(&mut Field, &Value) -> bool,
) -> Option<String> {
    let Node::Quantity(index) = engine.program.node(if sides.derived_on_right {
        sides.comparison.right
    } else {
        sides.comparison.left
    }) else {
        return None;
    };
    let asked = engine.program.quantities[index as usize];
    let (y, second) = (
        engine.known(asked.of)?.clone(),
        asked.second.and_then(|node| engine.known(node).cloned()),
    );
    let (order, others): (u32, &[Kind]) = match asked.kind {
        Kind::Variance => (2, &[Kind::Sd, Kind::Raw]),
        Kind::Sd => (2, &[Kind::Variance]),
        Kind::Skewness => (3, &[Kind::Central]),
        Kind::Kurtosis => (4, &[Kind::ExcessKurtosis, Kind::Central]),
        Kind::ExcessKurtosis => (4, &[Kind::Kurtosis, Kind::Cumulant]),
        Kind::Cov => (2, &[Kind::Corr]),
        Kind::Corr => (2, &[Kind::Cov]),
        Kind::Central | Kind::Raw | Kind::Standardised | Kind::Cumulant => (
            second.as_ref()?.as_integer()? as u32,
            &[Kind::Central, Kind::Standardised, Kind::Raw, Kind::Cumulant],
        ),
        _ => return None,
    };
    let mut trial = engine.clone();
    let other = others.iter().find(|&&kind| {
        kind != asked.kind
            && trial
                .moment(kind, &y, second.as_ref(), order)
                .is_ok_and(|value| matches(&mut trial.field, &value))
    })?;
    let described = |kind| crate::engine::described(kind, order);
    Some(format!(
        "the claim is the {}, not the {}",
        described(*other),
        described(asked.kind)
    ))
}

fn constant_factor(engine: &mut Engine, derived: &Value, claimed: &Value) -> Option<String> {
    let field = &mut engine.field;
    let factor = field
        .div(claimed, derived)
        .ok()
        .filter(|factor| !factor.is_zero())?;
    let factor = field.tidied(&factor);
    if factor == (-1).into() {
        return Some(WRONG_SIGN.to_owned());
    }
    if !field.symbols(&factor).is_empty() {
        return None;
    }
    // Any two numbers have a constant ratio, so between numbers only a simple one is a clue.
    let simple = |square: Value| {
        square
            .as_rational()
            .is_some_and(|square| square.numer().bits() + square.denom().bits() <= 8)
    };
    let telling = !field.symbols(derived).is_empty() || field.pow(&factor, 2).is_ok_and(simple);
    let factor = engine.exact(&factor).ok().filter(|_| telling)?;
    Some(format!(
        "off by a constant factor: the claim is {factor} times the derived result"
    ))
}

fn stray_name(
    engine: &mut Engine,
    derived: &Value,
    claimed: &Value,
    residual: &Value,
) -> Option<String> {
    let (own, written) = (engine.field.symbols(derived), engine.field.symbols(claimed));
    let names: Vec<String> = own
        .iter()
        .map(|&symbol| engine.field.name(symbol))
        .collect();
    let strays = written
        .iter()
        .filter(|symbol| !own.contains(symbol))
        .take(MAX_TRIED_SYMBOLS);
    for &stray in strays
        .filter(|&&symbol| engine.ensemble.unknown(symbol).is_none())
        .collect::<Vec<_>>()
    {
        let (name, _, defined) = engine.stray_symbol(stray, Default::default());
        let field = &mut engine.field;
        if name == "e" && field.has_function(derived) {
            return Some(
                "`e` is an ordinary name here: for the exponential, write `exp(…)`".to_owned(),
            );
        }
        let mends = own.iter().take(MAX_TRIED_SYMBOLS).position(|&symbol| {
            let mended = field.substitute(residual, &[(stray, Value::variable(symbol))]);
            is_zero(field, mended)
        });
        let unconstrained = field.constraints_near(&[stray]).0.is_empty();
        let alike = nearest(&name, names.iter().map(String::as_str))
            .or(defined)
            .filter(|&near| unconstrained && near != name);
        if let Some(near) = mends.map(|place| &*names[place]).or(alike) {
            return Some(format!(
                "`{name}` appears on one side only: did you mean `{near}`?"
            ));
        }
    }
    None
}

/// Makes each input's odd moments vanish, by solving a linear factor of them.
fn when_symmetric(engine: &mut Engine, sides: &Sides, residual: &Value) -> Option<String> {
    let nodes = [sides.comparison.left, sides.comparison.right]
        .into_iter()
        .flat_map(|root| engine.subgraph(root, true));
    let inputs: Vec<Value> = nodes
        .filter(|&node| matches!(engine.program.node(node), Node::Input(_)))
        .filter_map(|node| engine.known(node).cloned())
        .collect();
    let mut trial = engine.clone();
    let mut solved: Vec<(Var, Value)> = Vec::new();
    let mut rest = residual.clone();
    for order in [3, 5, 7] {
        for input in inputs.iter().take(MAX_TRIED_SYMBOLS) {
            let Ok(odd) = trial.moment(Kind::Central, input, None, order) else {
                continue;
            };
            let odd = solved
                .iter()
                .try_fold(odd, |odd, solution| {
                    trial.field.substitute(&odd, std::slice::from_ref(solution))
                })
                .ok()?;
            if let Some(solution) = trial
                .field
                .factors_of(&odd)
                .into_iter()
                .filter(|entry| entry.1 > 0)
                .find_map(|entry| root_of(&mut trial.field, &entry.0))
            {
                rest = trial
                    .field
                    .substitute(&rest, std::slice::from_ref(&solution))
                    .ok()?;
                solved.push(solution);
            }
        }
        if solved.is_empty() {
            return None;
        }
        if is_zero(&mut trial.field, Ok(rest.clone())) {
            let shape = if inputs.len() > 1 {
                "the inputs are"
            } else {
                "the shape is"
            };
            return Some(format!(
                "it holds when {shape} symmetric, but not in general"
            ));
        }
    }
    None
}

/// A symbol's value at which a factor that changes sign vanishes.
fn root_of(field: &mut Field, factor: &Value) -> Option<(Var, Value)> {
    if field.sign(factor).is_some() {
        return None;
    }
    field.symbols(factor).into_iter().rev().find_map(|symbol| {
        match &field.coefficients_in(factor, symbol).ok()??[..] {
            [rest, slope] => Some((symbol, rest.scaled(&-slope.as_rational()?.recip()))),
            _ => None,
        }
    })
}

fn at_zero_or_one(engine: &mut Engine, residual: &Value) -> Option<String> {
    let field = &mut engine.field;
    if field.has_kink(residual) {
        return None;
    }
    let mut places = Vec::new();
    for symbol in field.symbols(residual).into_iter().take(MAX_TRIED_SYMBOLS) {
        for number in [0, 1] {
            let offset = field
                .sub(&Value::variable(symbol), &ratio(number, 1).into())
                .ok()?;
            let there = field.substitute(residual, &[(symbol, number.into())]);
            if is_zero(field, there) && !field.holds(&offset, Relation::NonZero) {
                places.push(format!("{} = {number}", field.name(symbol)));
            }
        }
    }
    (1..=3)
        .contains(&places.len())
        .then(|| format!("it holds when {}, but not in general", places.join(" or ")))
}
