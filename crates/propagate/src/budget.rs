//! From a budget's or a table's shifts to a parabola in each source.

use crate::draft::Draft;
use crate::options::Options;
use crate::problem::{Problem, select};
use crate::result::Output;
use crate::second_order::{Expansion, Part};
use crate::simulation::Simulation;
use crate::variables::{Located, Standardised, Variable, Variables};
use momex_numeric::DoubleDouble;
use momex_prove::inputs::Inputs;
use momex_syntax::{Diagnostic, Error, Refusal, Source, quoted};
use momex_tables::hepdata::layout::Layout;
use momex_tables::{Remarks, Shift, Step, Variations, Varied, WrittenDistribution, listed};
use rayon::prelude::*;

pub fn problem(
    variations: Variations,
    mut layout: Option<Layout>,
    source: &Source,
    options: &Options,
    remarks: &mut Remarks,
) -> Result<Problem, Error> {
    let at = |fault| variations.error(source, fault);
    let derived = variations.distributions.iter().map(derive);
    let (shapes, supports): (Vec<_>, Vec<_>) = derived.collect::<Result<_, _>>().map_err(at)?;
    let variable = |source: &momex_tables::UncertaintySource| Variable {
        dof: source.dof,
        ..Variable::new(source.name.clone(), source.distribution)
    };
    let list = variations.sources.iter().map(variable).collect();
    let variables = Variables {
        list,
        shapes,
        ..Variables::default()
    };
    let support =
        |shift: &Shift| supports[variations.sources[shift.source as usize].distribution as usize];

    let names: Vec<&str> = variations
        .outputs
        .iter()
        .map(|output| &*output.name)
        .collect();
    let chosen = select(&names, (0..names.len()).collect(), source, options)?;
    let drafts: Vec<_> = chosen
        .par_iter()
        .map(|&place| draft(&variations.outputs[place], support))
        .collect();
    let mut drafts: Vec<Draft> = drafts.into_iter().collect::<Result<_, _>>().map_err(at)?;
    let expansions = || drafts.iter().flat_map(|draft| &draft.expansion);
    if expansions().any(|expansion| {
        !expansion.scale.is_finite() || !expansion.quadratic.coefficients().all(f64::is_finite)
    }) {
        return Err(
            Error::in_file(source.name(), "a shift is too large for a double")
                .with_help("use another unit"),
        );
    }
    if supports.iter().any(Option::is_some) {
        let bounded = chosen
            .iter()
            .flat_map(|&place| &variations.outputs[place].shifts);
        say_how_bounds_were_read(
            bounded.filter(|shift| support(shift).is_some()),
            &variables,
            remarks,
        );
    }
    if let Some(layout) = &mut layout {
        layout.points = chosen
            .iter()
            .map(|&place| std::mem::take(&mut layout.points[place]))
            .collect();
        for (point, expansion) in layout.points.iter_mut().zip(expansions()) {
            let sizes = point
                .errors
                .iter_mut()
                .zip(expansion.symmetrised(&variables));
            sizes.for_each(|(error, size)| error.size = size);
        }
    }
    let asked = options.trials.is_some_and(|trials| trials > 0);
    let simulation = asked
        .then(|| Simulation::of_parabolas(&drafts, &variables))
        .flatten();
    if asked && simulation.is_none() {
        let cause = variables.why_unsampled(0..variables.list.len() as u32);
        let warning = format!(
            "there is no Monte Carlo and no density, as {}",
            cause.unwrap_or_default()
        );
        drafts
            .iter_mut()
            .for_each(|draft| draft.warnings.push(warning.clone()));
    }
    Ok(Problem {
        variables,
        drafts,
        simulation,
        layout,
    })
}

/// A bounded source's lower end, mode or centre, and upper end, in sds from its mean.
type Support = Option<[f64; 3]>;

fn derive(written: &WrittenDistribution) -> Result<(Standardised, Support), Diagnostic> {
    let here = |fault| Diagnostic {
        span: written.place,
        related: Vec::new(),
        ..fault
    };
    let program = momex_syntax::read_distribution(&written.form).map_err(here)?;
    let inputs = Inputs::new(&program).map_err(here)?;
    let input = inputs.get(0);
    let located = Located::of(input, written.place)?;
    if input.sd.is_err() {
        return Err(Diagnostic::new(
            written.place,
            "this distribution has no sd, so it cannot be varied by ±1σ",
        )
        .help("give it lighter tails, as more than 2 degrees of freedom do for `student_t`"));
    }
    let support = match &input.support {
        [Some(lower), Some(upper)] => Some(
            [lower, &input.centre, upper]
                .map(|x| ((DoubleDouble::from(x) - located.mean) / located.sd).value()),
        ),
        _ => None,
    };
    Ok((Standardised::of(input, located, 2), support))
}

fn draft(varied: &Varied, support: impl Fn(&Shift) -> Support) -> Result<Draft, Diagnostic> {
    let part = |shift: &Shift| {
        let through = |points| Part::through(shift.source, shift.up, shift.down, points);
        match (shift.step, support(shift)) {
            (Step::HalfWidth, Some([lower, _, upper])) => {
                let half_width = (upper - lower) / 2.0;
                let part = through(Some([-half_width, 0.0, half_width]));
                Ok(Part::new(shift.source, part.linear, part.square))
            }
            (Step::Limits(_), Some(points)) if points[0] < points[1] && points[1] < points[2] => {
                Ok(through(Some(points)))
            }
            (Step::Limits(place), support) => {
                let cause = match support {
                    Some(_) => "its mode is at an end, and two points fix no parabola",
                    None => "its distribution does not have two ends",
                };
                Err(Diagnostic::new(
                    place,
                    format!("this source cannot be varied to its limits: {cause}"),
                )
                .help("write `sigma`, or give it a distribution such as `uniform` or `triangular`"))
            }
            _ => Ok(through(None)),
        }
    };
    let parts = varied.shifts.iter().map(part).collect::<Result<_, _>>()?;
    let output = Output {
        name: varied.name.clone(),
        unit: varied.unit.clone(),
        nominal: Some(varied.nominal.value()),
        ..Output::default()
    };
    Ok(Draft::new(
        output,
        Some(Expansion::of_parts(varied.nominal, parts)),
    ))
}

/// The size of a bounded source may be its sd or its limits, which differ by a factor of up to 2.4.
fn say_how_bounds_were_read<'a>(
    bounded: impl Iterator<Item = &'a Shift> + Clone,
    variables: &Variables,
    remarks: &mut Remarks,
) {
    let names = |step: Step| {
        let sources = bounded
            .clone()
            .filter(|shift| shift.step == step)
            .map(|shift| shift.source);
        let names = crate::second_order::distinct(sources)
            .into_iter()
            .map(|source| quoted(variables.name(source)));
        Some(listed(&Vec::from_iter(names))).filter(|names| !names.is_empty())
    };
    remarks
        .assumptions
        .extend(names(Step::HalfWidth).map(|names| {
        format!(
            "With no divisor, the size of {names} is taken as the half-width of its distribution."
        )
    }));
    remarks.assumptions.extend(names(Step::Standard).map(|names| {
        format!("The size of {names} is taken as a standard uncertainty, as the header says, and not as a half-width.")
    }));
    remarks.warnings.extend(names(Step::PlusMinus).map(|names| {
        format!("{names}: taken as ±1σ, but a ± with a bounded distribution usually gives its limits; if so, say `at=limits`, by writing `limits` in a column `at`")
    }));
}
