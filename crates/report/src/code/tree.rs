//! Walks over a formula.

use momex_algebra::Formula::{self, *};

pub(super) fn map_operands(
    formula: &Formula,
    change: &mut impl FnMut(&Formula) -> Formula,
) -> Formula {
    match formula {
        Integer(_) | Decimal(_) | Pi | Name(_) => formula.clone(),
        Negative(inner) => Negative(change(inner).into()),
        Sum(terms) => Sum(terms.iter().map(change).collect()),
        Product(factors) => Product(factors.iter().map(change).collect()),
        Quotient(above, below) => change(above).over(change(below)),
        Power(base, above, below) => Power(change(base).into(), *above, *below),
        Call(function, arguments) => Call(function, arguments.iter().map(change).collect()),
    }
}

/// The parts that are wanted, each once, in the order in which they are written.
pub(super) fn distinct_parts(formula: &Formula, is_wanted: fn(&Formula) -> bool) -> Vec<&Formula> {
    let (mut found, mut pending) = (Vec::new(), vec![formula]);
    while let Some(part) = pending.pop() {
        if is_wanted(part) && !found.contains(&part) {
            found.push(part);
        }
        match part {
            Integer(_) | Decimal(_) | Pi | Name(_) => {}
            Negative(inner) | Power(inner, ..) => pending.push(inner),
            Sum(operands) | Product(operands) | Call(_, operands) => {
                pending.extend(operands.iter().rev())
            }
            Quotient(above, below) => pending.extend([&**below, &**above]),
        }
    }
    found
}

/// Whether a term is subtracted, and the term without that sign.
pub(super) fn unsigned(term: &Formula) -> (bool, &Formula) {
    match term {
        Negative(size) => (true, size),
        _ => (false, term),
    }
}

pub(super) fn with_sign(is_negative: bool, size: Formula) -> Formula {
    if is_negative {
        Negative(size.into())
    } else {
        size
    }
}
