//! From a law whose parameters are numbers to its density and sampler in doubles.

use momex_algebra::{Chart, Fault, Field, Sign, Value, Var};
use momex_ball::quadrature::Goal;
use momex_ball::{Ball, Expression};
use momex_derive::{Branch, Density, Failure, Law, Ledger, Shape};
use momex_numeric::general::{self, Piece, Tabulated, Untabulated};
use momex_numeric::{Distribution, DoubleDouble, NoDensity};

/// The bits that a density is evaluated with, until it keeps a double's digits.
const PRECISIONS: [u64; 3] = [108, 256, 1024];
/// A table is refused if its total differs by more than this from the rigorous one.
const MOST_MISSED: f64 = 1e-6;
const TOTAL: Goal = Goal {
    bits: 26,
    work: Field::USUAL_WORK / 2,
};

/// Why there is no sampler, as a clause about the distribution.
struct Refusal(String);

impl From<Untabulated> for Refusal {
    fn from(cause: Untabulated) -> Self {
        Self(cause.to_string())
    }
}

impl From<Fault> for Refusal {
    fn from(fault: Fault) -> Self {
        Self(format!("its density could not be evaluated: {fault}"))
    }
}

impl From<Failure> for Refusal {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Algebra(fault) => fault.into(),
            _ => Self("its density could not be evaluated".to_owned()),
        }
    }
}

type Sampler = Result<Distribution, Refusal>;

/// The distribution of a shape's standard variable.
pub(crate) fn of_shape(field: &mut Field, shape: &Shape) -> Result<Distribution, NoDensity> {
    if matches!(shape, Shape::Given(_) | Shape::Dependent) {
        return Err(NoDensity::OnlyMoments("moments".to_owned()));
    }
    field.allow(Field::USUAL_WORK);
    field
        .tentatively(|field| standard(field, shape))
        .map_err(|Refusal(cause)| NoDensity::NoSampler(cause))
}

fn standard(field: &mut Field, shape: &Shape) -> Sampler {
    if let Shape::Compound { inputs, value } = shape {
        return compound(field, inputs, value);
    }
    let branches = Law::of_shape(shape.clone()).branches(field)?;
    let mut parts = Vec::new();
    for part in branches.ok_or_else(|| Refusal("only moments are known of a part".to_owned()))? {
        parts.push((number(field, &part.weight)?.value(), branch(field, &part)?));
    }
    Ok(match parts.len() {
        1 => parts.swap_remove(0).1,
        _ => general::mixture(parts),
    })
}

/// Each input is its location plus its scale times a standard variable, and those are independent.
fn compound(field: &mut Field, inputs: &[(Var, Law)], value: &Value) -> Sampler {
    let (mut images, mut variables) = (Vec::new(), Vec::new());
    let mut symbols = Vec::new();
    for (input, law) in inputs {
        if !law.shape.symbols(field).is_empty() {
            return Err(Refusal(
                "the shape of one of its parts depends on another".to_owned(),
            ));
        }
        let symbol = field.symbol("Z");
        images.push((*input, law.place(field, &Value::variable(symbol))?));
        symbols.push(symbol);
        variables.push(standard(field, &law.shape)?);
    }
    if symbols.len() > u32::BITS as usize {
        return Err(Refusal(format!(
            "it has more than the limit of {} parts",
            u32::BITS
        )));
    }
    let mut value = value.clone();
    // A location or a scale may hold another input in turn.
    while inputs.iter().any(|input| field.depends_on(&value, input.0)) {
        value = field.substitute(&value, &images)?;
    }
    Ok(general::function(
        variables,
        &compiled(field, &value, &symbols, PRECISIONS[0])?,
    ))
}

fn branch(field: &mut Field, branch: &Branch) -> Sampler {
    let (z, variable) = (branch.variable(), density(field, &branch.density)?);
    if let Some([offset, slope]) = field.as_linear(&branch.map, z)?
        && let slope = number(field, &slope)?.value()
        && slope > 0.0
    {
        return Ok(variable.affine(number(field, &offset)?, slope));
    }
    let map = compiled(field, &branch.map, &[z], PRECISIONS[0])?;
    Ok(match branch.direction(field)? {
        Some((sign, slope)) => general::monotonic(
            variable,
            &map,
            &compiled(field, &slope, &[z], PRECISIONS[0])?,
            sign == Sign::NonNegative,
        ),
        None => general::function(vec![variable], &map),
    })
}

/// The distribution of a density's own variable.
fn density(field: &mut Field, density: &Density) -> Sampler {
    let mut table = Err(Untabulated::Imprecise);
    for precision in PRECISIONS {
        if matches!(table, Err(Untabulated::Imprecise)) {
            let pieces = pieces(field, density, precision)?;
            table = match density.integral.is_sum {
                true => general::mass(&pieces, precision),
                false => general::density(&pieces, precision),
            };
        }
    }
    let Tabulated {
        distribution,
        total,
    } = table?;
    // The table comes from samples, which can miss a spike. The true total cannot.
    let known = true_total(field, density).ok_or_else(|| {
        Refusal("no bound on its total was found, so a table of it could miss a peak".to_owned())
    })?;
    if (known.to_wide() - total).abs() > known.radius() + total * MOST_MISSED.into() {
        return Err(Refusal(
            "some of its probability lies in a peak that was not found; write that peak as a piece of its own".to_owned(),
        ));
    }
    Ok(distribution)
}

/// In closed form if that comes quickly, and otherwise as an enclosure.
fn true_total(field: &mut Field, density: &Density) -> Option<Ball> {
    let mut ledger = Ledger::default();
    let closed = field.attempt(Field::USUAL_WORK / 50, |field| {
        Ok(density.normaliser(field, &mut ledger, &[]))
    });
    match closed
        .and_then(Result::ok)
        .filter(|total| ledger.integrals_in(field, total).is_empty())
    {
        Some(total) => field.constant_ball(&total, PRECISIONS[0]),
        None => density.integral.enclose(field, TOTAL).ok()?,
    }
}

fn pieces(field: &mut Field, density: &Density, precision: u64) -> Result<Vec<Piece>, Refusal> {
    let (integral, mut pieces) = (&density.integral, Vec::new());
    for piece in &integral.pieces {
        let [lower, upper] = piece.ends.each_ref().map(|end| {
            end.as_ref()
                .map(|end| {
                    field
                        .constant_ball(end, precision)
                        .ok_or(Untabulated::OutOfRange)
                })
                .transpose()
        });
        let density = field.tentatively(|field| {
            momex_derive::integral::confine(
                field,
                integral.variable,
                &piece.ends,
                integral.is_sum,
            )?;
            compiled(field, &piece.value, &[integral.variable], precision)
        })?;
        pieces.push(Piece {
            ends: [lower?, upper?],
            density,
        });
    }
    Ok(pieces)
}

fn compiled(
    field: &mut Field,
    value: &Value,
    variables: &[Var],
    precision: u64,
) -> Result<Expression, Refusal> {
    let charts = Vec::from_iter(variables.iter().map(|&variable| (variable, Chart::Plain)));
    Ok(field.compile(value, &charts, precision)?)
}

fn number(field: &mut Field, value: &Value) -> Result<DoubleDouble, Refusal> {
    let exact = field.approximate(value, &Default::default(), PRECISIONS[0]);
    let number = exact.map(|exact| DoubleDouble::from(&exact));
    Ok(number
        .filter(|number| number.value().is_finite())
        .ok_or(Untabulated::OutOfRange)?)
}
