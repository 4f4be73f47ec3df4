//! With `lower < mode < upper`, moments are far shorter in `mode − lower` and `upper − mode`, and
//! do not cancel when those are small beside the parameters.

use crate::engine::Outcome;
use momex_algebra::{Field, Relation, Value, Var};
use momex_syntax::NodeId;

/// A new symbol for a difference that the domain keeps positive.
pub(super) struct Difference {
    pub symbol: Var,
    pub meaning: Value,
}

/// Rewrites the values of the symbols in such differences, each of which takes the place of one symbol.
pub(super) fn rewrite(
    field: &mut Field,
    symbols: &mut [(NodeId, Value)],
    constraints: &[Value],
) -> Outcome<Vec<Difference>> {
    let mut differences: Vec<Difference> = Vec::new();
    let mut pending: Vec<(Value, Value)> = constraints
        .iter()
        .rev()
        .map(|value| (value.clone(), value.clone()))
        .collect();
    while let Some((meaning, current)) = pending.pop() {
        let [first, second] = field.symbols(&meaning)[..] else {
            continue;
        };
        let sum = field.sub(&Value::variable(first), &Value::variable(second))?;
        if meaning != sum && meaning != -&sum {
            continue;
        }
        let (high, low) = if meaning == sum {
            (first, second)
        } else {
            (second, first)
        };
        let name = format!("{}_minus_{}", field.name(high), field.name(low))
            .replace(|c: char| !c.is_alphanumeric(), "_");
        let present = field.symbols(&current);
        let Some(replaced) = [high, low]
            .into_iter()
            .find(|symbol| present.contains(symbol))
        else {
            continue;
        };
        let Some(Ok([rest, slope])) = field
            .coefficients_in(&current, replaced)?
            .map(<[Value; 2]>::try_from)
        else {
            continue;
        };
        let symbol = field.symbol(&name);
        field.assume(&Value::variable(symbol), Relation::Positive)?;
        let excess = field.sub(&Value::variable(symbol), &rest)?;
        let replacement = [(replaced, field.div(&excess, &slope)?)];
        for value in symbols
            .iter_mut()
            .map(|entry| &mut entry.1)
            .chain(pending.iter_mut().map(|entry| &mut entry.1))
        {
            *value = field.substitute(value, &replacement)?;
        }
        differences.push(Difference { symbol, meaning });
    }
    Ok(differences)
}
