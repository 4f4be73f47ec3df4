//! The working of a quantity, written from the notes that were taken in finding it.

use super::{Ensemble, Note, Powers, deviation};
use crate::integral::in_words;
use crate::law::Writer;
use crate::step::split_subscripts;
use crate::{Equation, Names, Result, Shape, Step};
use momex_algebra::{Field, Formula, Value, Var};

/// No more distributions than this are worked through for one quantity. They are sought among so many of its inputs.
const MAX_EXPLAINED_LAWS: usize = 6;
const MAX_COMPARED_INPUTS: usize = 100;
const MAX_SHOWN_TERMS: usize = 60;

struct Narrator<'a> {
    ensemble: Ensemble,
    field: Field,
    /// The same field, in which each input's symbol is printed as its deviation.
    deviations: Field,
    names: &'a mut Names,
    /// The expressions that were asked about, as the user named them.
    subjects: &'a [(Value, Formula)],
    /// The names of the parts that have been defined.
    parts: Vec<(Value, Formula)>,
    steps: Vec<Step>,
}

impl Ensemble {
    /// How the results since the last call were found. This changes no result and no condition.
    pub fn working(
        &mut self,
        field: &Field,
        names: &mut Names,
        subjects: &[(Value, Formula)],
    ) -> Vec<Step> {
        let notes = self.notes.as_mut().map(std::mem::take).unwrap_or_default();
        let mut field = field.clone();
        field.allow(Field::USUAL_WORK);
        let ensemble = Self {
            notes: None,
            ..self.clone()
        };
        let mut narrator = Narrator {
            ensemble,
            deviations: field.clone(),
            field,
            names,
            subjects,
            parts: Vec::new(),
            steps: Vec::new(),
        };
        if narrator.narrate(&notes).is_err() {
            narrator.steps.push(Step::new(
                "The remaining steps are too long to show.",
                Vec::new(),
            ));
        }
        narrator.steps
    }
}

impl Narrator<'_> {
    fn narrate(&mut self, notes: &[Note]) -> Result<()> {
        self.new_inputs(notes)?;
        self.distributions(notes)?;
        self.input_moments(notes)?;
        for note in notes {
            if let Note::Centred { value } = note {
                self.centred(value)?;
            }
        }
        self.joint_moments(notes)?;
        self.parts_and_wholes(notes)
    }

    fn say(&mut self, sentence: impl Into<String>, equations: Vec<Equation>) {
        let sentence = sentence.into();
        match self.steps.last_mut() {
            Some(last) if last.sentence == sentence => last.equations.extend(equations),
            _ if equations.is_empty() => {}
            _ => self.steps.push(Step::new(sentence, equations)),
        }
    }

    fn named(&mut self, value: &Value) -> Result<Formula> {
        match self.subjects.iter().find(|subject| subject.0 == *value) {
            Some(subject) => Ok(subject.1.clone()),
            None => Ok(self.field.formula(value)?),
        }
    }

    fn equation(
        &mut self,
        quantity: &'static str,
        of: &Formula,
        order: Option<u32>,
        value: &Value,
    ) -> Result<Equation> {
        Ok(Equation::quantity(
            quantity,
            of,
            order,
            self.field.formula(value)?,
        ))
    }

    fn new_inputs(&mut self, notes: &[Note]) -> Result<()> {
        for note in notes {
            match note {
                Note::WrittenOut { input, value } => {
                    let equation =
                        Equation::named(self.field.name(*input), self.field.formula(value)?);
                    self.say(
                        "Write it in inputs that are independent, and whose parameters are fixed.",
                        vec![equation],
                    );
                }
                Note::Combination { input, value } => {
                    let meaning = self.field.formula(value)?;
                    let name = Formula::name(
                        self.names
                            .of(&format!("combination {meaning}"), &["G", "H"]),
                    );
                    self.field.relabel(*input, name.clone());
                    let sentence = "A linear combination of jointly normal inputs is normal, and two that are uncorrelated are independent. Take these as the inputs.";
                    self.say(sentence, vec![Equation::new(name, meaning)]);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Each input's density, and the rule for its moments if they were needed.
    fn distributions(&mut self, notes: &[Note]) -> Result<()> {
        let mut inputs: Vec<(Var, bool)> = Vec::new();
        for note in notes {
            let (own, needs_moments) = match note {
                Note::RawOfInput { input, .. } => (vec![*input], true),
                Note::Centred { value } => (self.ensemble.inputs_of(&self.field, value), true),
                Note::Integrated { value, .. } | Note::Located { value } => {
                    (self.ensemble.ancestry(&self.field, value), false)
                }
                _ => continue,
            };
            inputs.extend(
                own.into_iter()
                    .take(MAX_COMPARED_INPUTS)
                    .map(|input| (input, needs_moments)),
            );
        }
        let (mut explained, mut alike) = (Vec::<Var>::new(), Vec::new());
        for (input, needs_moments) in inputs {
            match explained
                .iter()
                .find(|&&known| self.ensemble.law(known) == self.ensemble.law(input))
            {
                Some(&known) if known != input => alike.push((known, input)),
                None if explained.len() == MAX_EXPLAINED_LAWS => {}
                known => {
                    explained.extend(known.is_none().then_some(input));
                    let moments = self.ensemble.moments(input)?;
                    let mut writer = Writer::new(
                        &mut self.field,
                        self.names,
                        &mut self.steps,
                        input,
                        &moments.law,
                    )?;
                    if needs_moments {
                        writer.moments(moments)?;
                    }
                }
            }
        }
        alike.sort_unstable();
        alike.dedup();
        for same in alike.chunk_by(|a, b| a.0 == b.0) {
            let mut others: Vec<_> = same.iter().map(|entry| self.field.name(entry.1)).collect();
            if others.len() > 3 {
                others.splice(1..others.len() - 1, ["…".to_owned()]);
            }
            let sentence = format!(
                "The distribution of {} is also that of {}.",
                self.field.name(same[0].0),
                others.join(", ")
            );
            if self.names.is_new(sentence.clone()) {
                self.steps.push(Step::new(sentence, Vec::new()));
            }
        }
        Ok(())
    }

    fn input_moments(&mut self, notes: &[Note]) -> Result<()> {
        let (mut means, mut central, mut raw, mut is_by_binomial) =
            (Vec::new(), Vec::new(), Vec::new(), false);
        for note in notes {
            match note {
                Note::Centred { value } => {
                    means.extend(self.ensemble.means(&mut self.field, value)?)
                }
                Note::Product { group } if let [only] = group[..] => {
                    is_by_binomial |= self.ensemble.inputs[&only.0].is_integrated();
                    central.push((only, self.ensemble.products[group].clone()));
                }
                Note::RawOfInput { input, order } => {
                    let moment =
                        self.ensemble
                            .raw(&mut self.field, &Value::variable(*input), *order)?;
                    raw.push(self.equation(
                        "raw",
                        &Formula::name(self.field.name(*input)),
                        Some(*order),
                        &moment,
                    )?);
                }
                _ => {}
            }
        }
        means.sort_by_key(|entry| entry.0);
        means.dedup();
        central.sort_by_key(|entry| entry.0);
        let mut equations = Vec::new();
        for (input, mean) in &means {
            equations.push(self.equation(
                "mean",
                &Formula::name(self.field.name(*input)),
                None,
                mean,
            )?);
        }
        for ((input, order), moment) in central
            .iter()
            .filter(|entry| self.ensemble.unknown_in(&self.field, &entry.1).is_none())
            .collect::<Vec<_>>()
        {
            equations.push(self.equation(
                "central",
                &Formula::name(self.field.name(*input)),
                Some(*order),
                moment,
            )?);
        }
        let start = if is_by_binomial {
            "The binomial theorem moves the moments to the mean. Restore"
        } else {
            "Put in each order that is needed, and restore"
        };
        self.say(format!("{start} the location and scale: a central moment takes the scale to the power of its order."), equations);
        self.say(
            "Put in the order, and restore the location and scale by the binomial theorem.",
            raw,
        );
        Ok(())
    }

    fn deviation_name(&mut self, input: Var) -> Formula {
        let name = self.field.name(input);
        let (stem, subscripts) = split_subscripts(&name);
        let short = Formula::name(
            self.names
                .of(&format!("deviation {stem}"), &[&format!("d{stem}")])
                + subscripts,
        );
        self.deviations.relabel(input, short.clone());
        short
    }

    /// A polynomial in the deviations of its inputs, as independent parts.
    fn centred(&mut self, value: &Value) -> Result<()> {
        let Some(centred) = self
            .ensemble
            .centred
            .get(value)
            .filter(|_| value.as_variable().is_none())
            .cloned()
        else {
            return Ok(());
        };
        self.deviations = self.field.clone();
        let inputs = self.ensemble.inputs_of(&self.field, value);
        let definitions = inputs
            .into_iter()
            .map(|input| Equation::new(self.deviation_name(input), deviation(&self.field, input)))
            .collect();
        self.say(
            "Write each input as its mean plus a deviation, whose mean is 0.",
            definitions,
        );
        let name = self.named(value)?;
        let (stem, mut equations) = (
            self.names.of(&format!("parts {name}"), &["W", "V", "U"]),
            Vec::new(),
        );
        for (place, part) in centred.parts.iter().enumerate() {
            let label = Formula::name(if centred.parts.len() > 1 {
                format!("{stem}[{}]", place + 1)
            } else {
                stem.clone()
            });
            equations.push(Equation::new(
                label.clone(),
                self.in_deviations(&part.deviation)?,
            ));
            self.parts.push((part.deviation.clone(), label));
        }
        let whole = Formula::sum(
            equations
                .iter()
                .map(|equation| equation.left.clone())
                .collect(),
        );
        equations.push(self.equation("mean", &name, None, &centred.mean)?);
        equations.push(Equation::new(
            name.clone().minus(Formula::Call("mean", vec![name])),
            whole,
        ));
        self.say(
            "Multiply out, and take the mean term by term. What is left over has mean 0.",
            equations,
        );
        Ok(())
    }

    fn in_deviations(&mut self, value: &Value) -> Result<Formula> {
        let (terms, mut shown) = (
            self.ensemble.degrees(&mut self.deviations, value)?.0,
            Vec::new(),
        );
        for term in terms.iter().rev().take(MAX_SHOWN_TERMS) {
            shown.push(
                self.deviations
                    .sum_of_terms([term])
                    .and_then(|term| self.deviations.formula(&term))?,
            );
        }
        shown.extend((terms.len() > MAX_SHOWN_TERMS).then(|| Formula::name("…")));
        Ok(Formula::sum(shown))
    }

    /// The means of products of inputs that are not independent.
    fn joint_moments(&mut self, notes: &[Note]) -> Result<()> {
        let mut groups: Vec<&Powers> = notes
            .iter()
            .filter_map(|note| {
                if let Note::Product { group } = note {
                    Some(group)
                } else {
                    None
                }
            })
            .collect();
        let degree = |group: &Powers| group.iter().map(|entry| entry.1).sum::<u32>();
        groups.retain(|group| {
            group.len() > 1
                && self
                    .ensemble
                    .unknown_in(&self.field, &self.ensemble.products[*group])
                    .is_none()
        });
        groups.sort_by_key(|&group| (degree(group), group));
        for group in groups {
            let factors = group
                .iter()
                .map(|&(input, power)| deviation(&self.field, input).to_power(power))
                .collect();
            let equation = self.equation(
                "mean",
                &Formula::product(factors),
                None,
                &self.ensemble.products[group].clone(),
            )?;
            let sentence = match degree(group) {
                2 => {
                    "The covariance of two correlated inputs is their correlation times their sds."
                }
                _ => {
                    "For jointly normal inputs, the mean of a product of deviations is the sum, over all ways of pairing them, of the products of the pairs' covariances. This is Isserlis's theorem."
                }
            };
            self.say(sentence, vec![equation]);
        }
        Ok(())
    }

    fn part_name(&self, deviation: &Value) -> Option<Formula> {
        self.parts
            .iter()
            .find(|part| part.0 == *deviation)
            .map(|part| part.1.clone())
    }

    fn parts_and_wholes(&mut self, notes: &[Note]) -> Result<()> {
        let is_split = notes.iter().any(|note| matches!(note, Note::Added { .. }));
        let has_dependent = self
            .ensemble
            .inputs
            .values()
            .any(|input| input.law.shape == Shape::Dependent);
        let mut added = Vec::new();
        for note in notes {
            match note {
                Note::Expanded { deviation, order, central } if let Some(part) = self.part_name(deviation) => {
                    let equation = self.equation("mean", &part.to_power(*order), None, central)?;
                    let rule = if has_dependent { "each joint moment is a symbol of its own" } else { "the means of independent factors multiply" };
                    self.say(format!("Multiply out each power, and take the mean term by term: {rule}."), vec![equation]);
                }
                Note::Contracted { deviation, order, cumulant } if let Some(part) = self.part_name(deviation) => {
                    let equation = self.equation("cumulant", &part, Some(*order), cumulant)?;
                    let sentence = "This part is quadratic in independent inputs, so its powers are not multiplied out. By Leonov and Shiryaev's rule, each of its cumulants is a sum of contractions of its coefficients with the inputs' cumulants, which come from the central moments above.";
                    self.say(sentence, vec![equation]);
                }
                Note::Added { deviation, order, cumulant } if let Some(part) = self.part_name(deviation) => added.push(self.equation("cumulant", &part, Some(*order), cumulant)?),
                Note::Integrated { value, mean, moves } => {
                    let (of, how) = (self.named(value)?, in_words(&mut self.field, self.names, moves)?);
                    let equation = self.equation("mean", &of, None, mean)?;
                    let split = if self.ensemble.ancestry(&self.field, value).len() > 1 { "Split it into independent factors, and integrate each against its density." } else { "Integrate it against the density." };
                    self.say(format!("{split}{how}"), vec![equation]);
                }
                Note::Entropy { is_sum, moves } => {
                    let (total, how) = (if *is_sum { "sum" } else { "integral" }, in_words(&mut self.field, self.names, moves)?);
                    self.steps.push(Step::new(format!("The entropy needs the {total} of f log f. A change of variable adds the mean logarithm of its slope.{how}"), Vec::new()));
                }
                Note::Quantile { by_symmetry } => {
                    let sentence = if *by_symmetry { "The density is symmetric, so its centre is the median." } else { "Integrate the density to get the distribution function, and solve for the probability." };
                    self.steps.push(Step::new(sentence, Vec::new()));
                }
                Note::Mode => self.steps.push(Step::new("The logarithmic derivative of the density shows that it rises to one point, and falls from there.", Vec::new())),
                _ => {}
            }
        }
        if is_split {
            self.say("The parts are independent, so their cumulants add.", added);
        }
        for note in notes {
            let (value, order, sentence) = match note {
                Note::FromRaw { value, order } => (
                    value,
                    *order,
                    "The binomial theorem moves these moments to the mean.",
                ),
                Note::IndependentParts { value, order } => (
                    value,
                    *order,
                    "Its parts are independent, so their cumulants add, and the central moments follow from the sums.",
                ),
                Note::Central { value, order } if value.as_variable().is_none() && *order > 1 => {
                    (value, *order, "The central moments follow.")
                }
                _ => continue,
            };
            let (of, central) = (
                self.named(value)?,
                self.ensemble.central(&mut self.field, value, order)?,
            );
            let equation = self.equation("central", &of, Some(order), &central)?;
            self.say(sentence, vec![equation]);
        }
        Ok(())
    }
}
