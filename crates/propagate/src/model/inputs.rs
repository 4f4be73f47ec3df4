//! A model's inputs and their correlations.

use crate::correlations::{Correlations, Link, Refused};
use crate::limits;
use crate::options::Options;
use crate::variables::{Located, Standardised, Variable, Variables};
use momex_number::format::at_most;
use momex_numeric::DoubleDouble;
use momex_prove::inputs::Inputs;
use momex_syntax::{Correlation, Diagnostic, Program, Span};
use momex_tables::listed;
use num_traits::{One, Signed};
use rustc_hash::FxHashMap;

pub fn variables(
    program: &Program,
    inputs: &Inputs,
    options: &Options,
) -> Result<(Variables, Vec<Located>), Diagnostic> {
    let (mut variables, mut located) = (Variables::default(), Vec::new());
    let mut shapes = FxHashMap::default();
    for (index, declared) in program.inputs.iter().enumerate() {
        let input = inputs.get(index as u32);
        for side in declared.parabola.iter().flat_map(|parabola| parabola.sides) {
            if inputs.constant(side)?.is_negative() {
                return Err(signed_side(declared.span));
            }
        }
        let place = Located::of(input, declared.span)?;
        let shape = *shapes.entry(input.shape()).or_insert_with(|| {
            variables
                .shapes
                .push(Standardised::of(input, place, options.order.unwrap_or(2)));
            variables.shapes.len() as u32 - 1
        });
        variables
            .list
            .push(Variable::of(&declared.name, shape, input));
        located.push(place);
    }
    let mut links = Vec::with_capacity(program.correlations.len());
    for alike in program.correlations.chunk_by(|a, b| a.value == b.value) {
        let value = coefficient(&alike[0], inputs)?;
        for correlation in alike {
            links.push(link(correlation, value, &variables)?);
        }
    }
    variables.correlations =
        Correlations::new(links.into_iter()).map_err(|refused| refusal(program, refused))?;
    Ok((variables, located))
}

/// The refusal of an `asymmetric` input that is declared at this place.
pub fn signed_side(place: Span) -> Diagnostic {
    Diagnostic::new(
        place,
        "`plus` and `minus` are sizes, and cannot be negative",
    )
    .help("remove the sign")
}

fn coefficient(correlation: &Correlation, inputs: &Inputs) -> Result<DoubleDouble, Diagnostic> {
    let exact = inputs.constant(correlation.value)?;
    let value = DoubleDouble::from(&exact);
    if exact.abs() > One::one() {
        let message = format!("a correlation cannot be {}", at_most(value.value(), 17));
        return Err(Diagnostic::new(correlation.span, message)
            .help("it lies between -1 and 1; divide a covariance by both standard deviations"));
    }
    Ok(value)
}

fn link(
    correlation: &Correlation,
    value: DoubleDouble,
    variables: &Variables,
) -> Result<(u32, Link), Diagnostic> {
    let ends = [correlation.first, correlation.second];
    if let Some(&end) = ends
        .iter()
        .find(|&&end| variables.shape(end).moments[2].is_err())
    {
        let message = format!(
            "`{}` has no variance, so it has no correlation",
            variables.name(end)
        );
        return Err(Diagnostic::new(correlation.span, message).help("remove this line"));
    }
    let jointly_normal = ends.iter().all(|&end| variables.shape(end).normal);
    Ok((
        correlation.first,
        Link {
            other: correlation.second,
            value,
            jointly_normal,
        },
    ))
}

fn refusal(program: &Program, refused: Refused) -> Diagnostic {
    let (Refused::TooLarge(members) | Refused::NotPositive(members)) = &refused;
    let is_within = |c: &&Correlation| {
        [c.first, c.second]
            .iter()
            .all(|end| members.binary_search(end).is_ok())
    };
    let span = program
        .correlations
        .iter()
        .rfind(is_within)
        .map(|c| c.span)
        .unwrap_or_default();
    let names: Vec<&str> = members
        .iter()
        .map(|&input| &*program.inputs[input as usize].name)
        .collect();
    let (message, help) = match refused {
        Refused::TooLarge(_) => (
            format!(
                "correlations join {} inputs, over the limit of {}",
                names.len(),
                limits::CORRELATED_INPUTS
            ),
            "write what they have in common as an input of its own",
        ),
        Refused::NotPositive(_) => (
            format!(
                "the correlations of {} are impossible together: their matrix is not positive semi-definite",
                listed(&names)
            ),
            "check their signs and rounding; a pair that is not declared has correlation 0",
        ),
    };
    Diagnostic::new(span, message).help(help)
}
