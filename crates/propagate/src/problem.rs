//! What is common to models, budgets and tables once they are read.

use super::draft::Draft;
use super::second_order::{self, Expansion, Quadratic};
use super::simulation::Simulation;
use super::variables::Variables;
use crate::covariance::Covariance;
use crate::limits::TooManyMixedTerms;
use crate::options::Options;
use crate::result::{Contribution, Kind, Output, Propagation};
use crate::{density, gum, limits, verdict};
use momex_syntax::{Error, Refusal, Source};
use momex_syntax::{nearest, quoted};
use momex_tables::hepdata::layout::Layout;
use momex_tables::{Remarks, listed};
use rayon::prelude::*;

pub struct Problem {
    pub variables: Variables,
    pub drafts: Vec<Draft>,
    pub simulation: Option<Simulation>,
    pub layout: Option<Layout>,
}

impl Problem {
    pub fn solve(
        mut self,
        kind: Kind,
        source: &Source,
        options: &Options,
        mut remarks: Remarks,
    ) -> Result<Propagation, Error> {
        let (variables, refusal) = (&self.variables, |limit: TooManyMixedTerms| {
            limit.in_file(source)
        });
        self.drafts
            .par_iter_mut()
            .try_for_each(|draft| draft.expand(variables, options))
            .map_err(refusal)?;
        if let Some(simulation) = self.simulation {
            simulation.run(&mut self.drafts, options, &mut remarks);
        }
        // With `--trials 0`, the user has chosen not to look elsewhere.
        let is_nowhere =
            |draft: &Draft| draft.undefined.is_some() && draft.output.monte_carlo.is_none();
        if options.trials != Some(0) && self.drafts.iter().all(is_nowhere) {
            self.drafts
                .iter_mut()
                .find_map(|draft| draft.undefined.take())
                .map_or(Ok(()), Err)?;
        }
        let untried = options
            .trials
            .map_or(kind != Kind::Model, |trials| trials == 0);
        for draft in &mut self.drafts {
            verdict::judge(draft);
            // Many of a table's points are only numbers, such as limits or correction factors.
            if kind == Kind::Table && draft.output.second_order.sd == Some(0.0) {
                draft.warnings.clear();
            }
        }
        let named = self.drafts.iter().flat_map(|draft| {
            draft
                .warnings
                .iter()
                .map(|warning| (&*draft.output.name, &**warning))
        });
        remarks.warn_of_outputs(named);
        remarks
            .warnings
            .extend(verdict::non_monotonic(&self.drafts, variables));
        remarks
            .assumptions
            .extend(density::note_on_missing(&self.drafts, variables, untried));
        let (outputs, expansions): (Vec<_>, Vec<_>) = self
            .drafts
            .into_iter()
            .map(|draft| (draft.output, draft.expansion))
            .unzip();
        let covariance = covariance(&outputs, expansions, variables, options).map_err(refusal)?;
        if let Some((first, second)) = covariance.undetermined_pair() {
            remarks.warnings.push(format!(
                "some covariances, such as that of {} and {}, are not determined: they need \
                 third or fourth joint moments that the inputs do not give",
                outputs[first].name, outputs[second].name
            ));
        }
        Ok(Propagation {
            kind,
            outputs,
            covariance,
            coverage: options.coverage,
            warnings: remarks.warnings,
            assumptions: remarks.assumptions,
            is_from_hepdata: false,
            layout: self.layout,
        })
    }
}

impl Draft {
    fn expand(
        &mut self,
        variables: &Variables,
        options: &Options,
    ) -> Result<(), TooManyMixedTerms> {
        momex_interrupt::checkpoint();
        let Some(expansion) = &self.expansion else {
            return Ok(());
        };
        let uncorrelated = expansion.quadratic.uncorrelated(variables)?;
        let known = expansion.describe(&uncorrelated, variables, &mut self.output)?;
        if expansion.exact {
            self.existing = known.existing;
        }
        self.warnings.extend(known.reasons);
        self.output.density = density::of_expansion(expansion, &uncorrelated, variables, options);
        let evaluated = gum::evaluate(
            expansion,
            variables,
            self.output.first_order.sd,
            options.coverage,
        )?;
        self.output.gum = evaluated.gum;
        if evaluated.mixes_dof {
            self.warnings.push(
                "correlated inputs differ in their degrees of freedom, which the Welch–Satterthwaite \
                 formula does not allow for; the GUM's result gives them the least among them"
                    .into(),
            );
        }
        if self.output.second_order.sd.is_none() {
            self.output.first_order_contributions =
                first_order_contributions(expansion, variables, &self.output);
        }
        if let (Some(order), true) = (options.order, expansion.exact) {
            self.output.higher_order = Some((order, self.output.second_order));
        }
        Ok(())
    }
}

/// They add up to first order's variance, or else to the GUM's.
fn first_order_contributions(
    expansion: &Expansion,
    variables: &Variables,
    output: &Output,
) -> Vec<Contribution> {
    let linear = match output.first_order.sd {
        Some(_) => Some(expansion.quadratic.linear_part()),
        None => gum::linear_terms(expansion, variables),
    };
    linear.map_or(Vec::new(), |linear| {
        second_order::linear_contributions(&linear, expansion.scale, variables)
    })
}

fn covariance(
    outputs: &[Output],
    expansions: Vec<Option<Expansion>>,
    variables: &Variables,
    options: &Options,
) -> Result<Covariance, TooManyMixedTerms> {
    let sds: Vec<f64> = outputs
        .iter()
        .map(|output| output.second_order.sd.unwrap_or(f64::NAN))
        .collect();
    if !options.covariance {
        return Ok(Covariance::new(sds, Vec::new()));
    }
    let standardised = |(expansion, &sd): (Option<Expansion>, &f64)| match expansion {
        Some(mut expansion) if sd > 0.0 => {
            expansion.quadratic.divide(sd / expansion.scale);
            expansion.quadratic
        }
        _ => Quadratic::default(),
    };
    let quadratics: Vec<Quadratic> = expansions.into_iter().zip(&sds).map(standardised).collect();
    second_order::covariance(&quadratics, sds, variables)
}

/// The places among `names` of the outputs that were asked for, in that order, or else `usual`.
pub fn select(
    names: &[&str],
    usual: Vec<usize>,
    source: &Source,
    options: &Options,
) -> Result<Vec<usize>, Error> {
    let mut chosen = if options.outputs.is_empty() {
        usual.clone()
    } else {
        Vec::new()
    };
    for wanted in &options.outputs {
        let found = names
            .iter()
            .position(|name| name == wanted)
            .map(|place| vec![place]);
        // The name of a family, or of a table's variable, stands for all its members.
        let is_member = |&place: &usize| {
            let rest = names[place].strip_prefix(wanted.as_str());
            rest.is_some_and(|rest| rest.trim_start().starts_with('['))
        };
        let mut found = found.unwrap_or_else(|| (0..names.len()).filter(is_member).collect());
        let number = wanted.parse::<usize>().ok().filter(|_| found.is_empty());
        found.extend(number.and_then(|number| usual.get(number.checked_sub(1)?)));
        if found.is_empty() {
            let help = match nearest(wanted, names.iter().copied()) {
                _ if number.is_some() => format!("the rows are numbered from 1 to {}", usual.len()),
                Some(name) => format!("did you mean {}?", quoted(name)),
                None => format!(
                    "the names are {}",
                    listed(&names.iter().map(|n| quoted(n)).collect::<Vec<_>>())
                ),
            };
            let message = format!("`--output`: there is no output named {}", quoted(wanted));
            return Err(Error::in_file(source.name(), message).with_help(help));
        }
        chosen.extend(found);
    }
    let mut seen = vec![false; names.len()];
    chosen.retain(|&place| !std::mem::replace(&mut seen[place], true));
    if chosen.len() > limits::OUTPUTS {
        let message = format!(
            "there are {} outputs, over the limit of {}",
            chosen.len(),
            limits::OUTPUTS
        );
        return Err(Error::in_file(source.name(), message).with_help("choose some with `--output`"));
    }
    Ok(chosen)
}
