//! The steps from a polynomial to its moments, read off what was kept in finding them.

use super::{Ensemble, Powers, deviation};
use crate::{Equation, Result, Step};
use momex_algebra::{Field, Formula, Value, Var};
use std::collections::BTreeSet;

/// No more equations than this are shown in one step.
const MAX_EQUATIONS: usize = 24;
const MAX_SHOWN_TERMS: usize = 60;

impl Ensemble {
    /// How the moments of one input are derived. Its mean exists.
    pub fn working_of_input(&mut self, field: &mut Field, input: Var) -> Result<Vec<Step>> {
        let name = field.name(input);
        self.moments(input)?.working(field, &name)
    }

    /// How the mean of `y` and its central moments of these orders come from those of its inputs.
    pub fn working(
        &mut self,
        field: &mut Field,
        y: &Value,
        name: &Formula,
        orders: &[u32],
    ) -> Result<Vec<Step>> {
        let highest = orders.iter().copied().max().unwrap_or(1);
        let (mean, mut parts) = self.with_centred(field, y, highest, |_, _, centred| {
            Ok((centred.mean.clone(), centred.parts.clone()))
        })?;
        let mut steps = Vec::new();
        let mut relabelled = field.clone();
        let mut definitions = Vec::new();
        for (input, centre) in self.means(field, y)? {
            let short = Formula::name(format!("d{}", field.name(input)));
            definitions.push(Equation::new(short.clone(), deviation(field, input)));
            definitions.push(Equation::new(
                Formula::Call("mean", vec![Formula::name(field.name(input))]),
                field.formula(&centre)?,
            ));
            relabelled.relabel(input, short);
        }
        steps.push(abridged(
            "Write each input as its mean plus a deviation, whose mean is 0.",
            definitions,
        ));
        let own_mean = Formula::Call("mean", vec![name.clone()]);
        let mut needed = BTreeSet::<Powers>::new();
        needed.extend(
            parts
                .iter()
                .flat_map(|part| &part.terms)
                .map(|term| term.0.clone()),
        );
        let split = parts.len() > 1;
        let label = |place: usize| {
            if split {
                Formula::name(format!("W[{}]", place + 1))
            } else {
                Formula::name("W")
            }
        };
        let mut rewritten = vec![Equation::new(own_mean.clone(), field.formula(&mean)?)];
        rewritten.push(Equation::new(
            name.clone().minus(own_mean),
            Formula::sum((0..parts.len()).map(label).collect()),
        ));
        let mut powers = Vec::new();
        for (place, part) in parts.iter_mut().enumerate().take(MAX_EQUATIONS) {
            rewritten.push(Equation::new(
                label(place),
                self.in_deviations(&mut relabelled, &part.deviation)?,
            ));
            for order in (2..=highest).filter(|order| split || orders.contains(order)) {
                if split {
                    let cumulant = part.cumulant(self, field, order)?;
                    powers.push(Equation::new(
                        Formula::Call("cumulant", vec![label(place), Formula::whole(order)]),
                        field.formula(&cumulant)?,
                    ));
                } else {
                    let central = part.central(self, field, order)?;
                    powers.push(Equation::new(
                        Formula::Call("mean", vec![label(place).to_power(order)]),
                        field.formula(&central)?,
                    ));
                }
                if !self.suits_contraction(&part.terms, order) {
                    let power = field.pow(&part.deviation, order.into())?;
                    needed.extend(
                        self.degrees(field, &power)?
                            .0
                            .into_iter()
                            .map(|term| term.0),
                    );
                }
            }
        }
        steps.push(abridged(
            "Multiply out, and take the mean term by term. What is left over has mean 0.",
            rewritten,
        ));
        let mut products = Vec::new();
        let groups: BTreeSet<Powers> = needed
            .into_iter()
            .flat_map(|powers| self.independent_groups(powers, std::slice::from_ref))
            .collect();
        for (group, known) in groups
            .iter()
            .filter_map(|group| Some((group, self.products.get(group)?)))
        {
            let product = group
                .iter()
                .map(|&(input, power)| Formula::name(relabelled.name(input)).to_power(power));
            products.push(Equation::new(
                Formula::Call("mean", vec![Formula::product(product.collect())]),
                field.formula(known)?,
            ));
        }
        if !products.is_empty() {
            steps.push(abridged("The mean of a product of independent factors is the product of their means, so only these are needed.", products));
        }
        if !powers.is_empty() {
            let sentence = match split {
                true => {
                    "The parts are independent, so their cumulants add, and the central moments follow from the sums."
                }
                false => "Multiply out each power, and put those means in.",
            };
            steps.push(abridged(sentence, powers));
        }
        Ok(steps)
    }

    fn in_deviations(&self, field: &mut Field, value: &Value) -> Result<Formula> {
        let terms = self.degrees(field, value)?.0;
        let mut shown = Vec::new();
        for term in terms.iter().rev().take(MAX_SHOWN_TERMS) {
            let term = field.sum_of_terms([term])?;
            shown.push(field.formula(&term)?);
        }
        shown.extend((terms.len() > MAX_SHOWN_TERMS).then(|| Formula::name("…")));
        Ok(Formula::sum(shown))
    }
}

fn abridged(sentence: &str, mut equations: Vec<Equation>) -> Step {
    let all = equations.len();
    equations.truncate(MAX_EQUATIONS);
    let note = if all > MAX_EQUATIONS {
        format!(" The first {MAX_EQUATIONS} of {all} are shown.")
    } else {
        String::new()
    };
    Step::new(format!("{sentence}{note}"), equations)
}
