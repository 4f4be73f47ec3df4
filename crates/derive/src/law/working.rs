//! The steps from a density to its moments, read off the rules that gave them.

use super::pearson::Recurrence;
use super::pieces::Knots;
use super::series::{Method, Series};
use super::{Branch, Law, Moments, Shape, polynomial};
use crate::integral::in_words;
use crate::step::split_subscripts;
use crate::{Equation, Ledger, Names, Result, Step};
use momex_algebra::{Field, Formula, Value, Var};

/// Collects the steps for one input.
pub(crate) struct Writer<'a> {
    field: &'a mut Field,
    names: &'a mut Names,
    steps: &'a mut Vec<Step>,
    input: String,
    /// The standard variable, which is the input itself if that has no location or scale.
    standard: Formula,
}

impl<'a> Writer<'a> {
    /// Starts with the input's distribution, unless that has been given before.
    pub fn new(
        field: &'a mut Field,
        names: &'a mut Names,
        steps: &'a mut Vec<Step>,
        input: Var,
        law: &Law,
    ) -> Result<Self> {
        let (input, is_standard) = (
            field.name(input),
            law.location.is_zero() && law.scale == 1.into(),
        );
        let (stem, subscripts) = split_subscripts(&input);
        let standard = if is_standard {
            input.clone()
        } else {
            names.of(&format!("standard {stem}"), &["Z", "W", "V", "U"]) + subscripts
        };
        let mut writer = Self {
            field,
            names,
            steps,
            standard: Formula::name(standard),
            input,
        };
        let branches = law.shape.branches().unwrap_or_default();
        let z = writer.names.of("variable", &["z", "w", "t"]);
        branches
            .iter()
            .for_each(|branch| writer.field.relabel(branch.variable(), Formula::name(&z)));
        if writer.names.is_new(format!("density {}", writer.input)) {
            if !is_standard {
                writer.set_aside(law)?;
            }
            for branch in &branches {
                writer.density(branch, branches.len() > 1)?;
            }
            if branches.is_empty() {
                writer.say(format!("{} has no density here, so its moments are those that were given, or are symbols.", writer.standard), Vec::new());
            }
        }
        Ok(writer)
    }

    fn say(&mut self, sentence: impl Into<String>, equations: Vec<Equation>) {
        self.steps.push(Step::new(sentence, equations));
    }

    fn set_aside(&mut self, law: &Law) -> Result<()> {
        let mut offset = Formula::name(&self.input);
        if !law.location.is_zero() {
            let terms = match self.field.formula(&-&law.location)? {
                Formula::Sum(terms) => terms,
                only => vec![only],
            };
            offset = Formula::Sum([vec![offset], terms].concat());
        }
        let right = match self.field.formula(&law.scale)? {
            scale if scale == Formula::whole(1) => offset,
            Formula::Quotient(..) => weighted(
                self.field
                    .pow(&law.scale, -1)
                    .and_then(|rate| self.field.formula(&rate))?,
                offset,
            ),
            scale => offset.over(scale),
        };
        let sentence = format!(
            "Set the location and scale of {} aside, in a standard variable {}.",
            self.input, self.standard
        );
        self.say(sentence, vec![Equation::new(self.standard.clone(), right)]);
        Ok(())
    }

    fn density(&mut self, branch: &Branch, is_mixed: bool) -> Result<()> {
        let (integral, z) = (&branch.density.integral, self.field.name(branch.variable()));
        let area = branch
            .density
            .polynomial_pieces()
            .map(|pieces| Knots::new(self.field, pieces))
            .transpose()?
            .map(|knots| knots.area);
        let mut equations = Vec::new();
        for piece in &integral.pieces {
            let value = self
                .field
                .div(&piece.value, area.as_ref().unwrap_or(&1.into()))?;
            let infinite = [
                Formula::Negative(Box::new(Formula::name("∞"))),
                Formula::name("∞"),
            ];
            let [lower, upper] = [0, 1].map(|side| {
                piece.ends[side]
                    .as_ref()
                    .map_or(Ok(infinite[side].clone()), |end| self.field.formula(end))
            });
            equations.push(Equation {
                left: Formula::Call("f", vec![Formula::name(&z)]),
                right: self.field.formula(&value)?,
                between: Some((lower?, upper?)),
            });
        }
        let what = if integral.is_sum {
            "probability at each whole number"
        } else {
            "density"
        };
        let how = if area.is_some() {
            "f, which is scaled to have an area of 1"
        } else {
            "in proportion to f"
        };
        let mut sentence = match branch.map.as_variable() == Some(branch.variable()) && !is_mixed {
            true => format!("The {what} of {} is {how}.", self.standard),
            false => format!(
                "{} is {}, where the {what} of {z} is {how}.",
                self.standard,
                self.field.formula(&branch.map)?
            ),
        };
        if is_mixed {
            sentence = format!(
                "With probability {}, {sentence}",
                self.field.formula(&branch.weight)?
            );
        }
        self.say(sentence, equations);
        Ok(())
    }

    /// The rule for the moments, the first time; and those that were integrated one by one, each time.
    pub fn moments(&mut self, moments: &mut Moments) -> Result<()> {
        let (Some(about_zero), Shape::Density(_) | Shape::Mixture(_)) =
            (moments.about_zero.clone(), &moments.law.shape)
        else {
            return Ok(());
        };
        if let Method::Integrals(branches) = &about_zero.method {
            return self.integrals(&about_zero, branches[0].density.integral.is_sum);
        }
        let (letter, z) = (
            self.names.of("order", &["n", "r", "k"]),
            self.names.of("variable", &["z"]),
        );
        let (n, standard) = (
            Value::variable(self.field.symbol(&letter)),
            self.standard.clone(),
        );
        if self.names.is_new(format!("raw {}", self.input)) {
            match &about_zero.method {
                Method::Knots(knots, distances) => self.knots(knots, distances, &n, &z)?,
                Method::Recurrence(recurrence) => self.pearson(recurrence, &n, &z)?,
                Method::Integrals(_) => {}
            }
        }
        if about_zero.known.len() > 1 && self.names.is_new(format!("mean {}", self.input)) {
            let mean = moments.standard_mean(self.field, &mut Ledger::default())?;
            let equations = vec![Equation::quantity(
                "mean",
                &standard,
                None,
                self.field.formula(&mean)?,
            )];
            let which = if matches!(about_zero.method, Method::Knots(..)) {
                1
            } else {
                0
            };
            let rest = if mean.is_zero() {
                " It is 0, so the moments about 0 are also the central moments."
            } else {
                ""
            };
            self.say(
                format!("With {letter} = {which}, this gives the mean.{rest}"),
                equations,
            );
        }
        match moments
            .about_mean
            .as_ref()
            .filter(|_| self.names.is_new(format!("central {}", self.input)))
            .map(|series| &series.method)
        {
            Some(Method::Knots(knots, distances)) => {
                let equation = self.knot_sum("central", knots, distances, &n)?;
                self.say(
                    "Measuring from the mean instead of from 0 gives the central moments.",
                    vec![equation],
                );
            }
            Some(Method::Recurrence(recurrence)) => {
                let equation = self.recurrence("central", recurrence, &n)?;
                self.say("The same argument, in powers of the distance from the mean, links the central moments. They start from 1 and 0.", vec![equation]);
            }
            _ => {}
        }
        Ok(())
    }

    fn integrals(&mut self, series: &Series, is_sum: bool) -> Result<()> {
        let mut equations = Vec::new();
        for (order, moment) in (0..).zip(&series.known).skip(1) {
            if self.names.is_new(format!("order {order} {}", self.input)) {
                equations.push(Equation::quantity(
                    "raw",
                    &self.standard,
                    Some(order),
                    self.field.formula(moment)?,
                ));
            }
        }
        if !equations.is_empty() {
            let (total, how) = (
                if is_sum { "sum" } else { "integral" },
                in_words(self.field, self.names, &series.moves)?,
            );
            self.say(format!("Each moment about 0 is the {total} of f times a power of {}, over the {total} of f.{how}", self.standard), equations);
        }
        Ok(())
    }

    fn knots(&mut self, knots: &Knots, distances: &[Value], n: &Value, z: &str) -> Result<()> {
        let (general, letter) = (
            self.knot_sum("raw", knots, distances, n)?,
            self.field.formula(n)?,
        );
        if knots.jumps.iter().all(|jump| jump.derivative == 0) {
            self.say(format!("As f is flat, the moment of order {letter} is a plain integral: {z}^{letter} integrates to {z}^({letter} + 1)/({letter} + 1), taken between the ends."), vec![general]);
            return Ok(());
        }
        let mut jumps = Vec::new();
        for jump in &knots.jumps {
            let place = vec![
                Formula::whole(jump.derivative),
                self.field.formula(&jump.knot)?,
            ];
            jumps.push(Equation::new(
                Formula::Call("jump", place),
                self.field.formula(&jump.size)?,
            ));
        }
        self.say("Integrate by parts until the polynomials are used up. All that is left are the jumps at the knots: jump(j, t) is the rise of the j-th derivative of f at t.", jumps);
        self.say(format!("Each jump adds (−1)^(j + 1) · jump(j, t) · t^({letter} + j + 1) · {letter}!/({letter} + j + 1)! to the moment of order {letter} about 0."), vec![general]);
        Ok(())
    }

    fn of_order(&mut self, quantity: &'static str, n: &Value, offset: i64) -> Result<Formula> {
        let order = self.field.add(n, &offset.into())?;
        Ok(Formula::Call(
            quantity,
            vec![self.standard.clone(), self.field.formula(&order)?],
        ))
    }

    fn knot_sum(
        &mut self,
        quantity: &'static str,
        knots: &Knots,
        distances: &[Value],
        n: &Value,
    ) -> Result<Equation> {
        let mut terms = Vec::new();
        for (jump, distance) in knots
            .jumps
            .iter()
            .zip(distances)
            .filter(|entry| !entry.1.is_zero())
        {
            let (mut weight, mut top) = (jump.size.clone(), n.clone());
            for _ in 0..=jump.derivative {
                top = self.field.add(&top, &1.into())?;
                weight = -&self.field.div(&weight, &top)?;
            }
            let power = if *distance == 1.into() {
                Formula::whole(1)
            } else {
                Formula::Call(
                    "pow",
                    vec![self.field.formula(distance)?, self.field.formula(&top)?],
                )
            };
            terms.push(weighted(self.field.formula(&weight)?, power));
        }
        Ok(Equation::new(
            self.of_order(quantity, n, 0)?,
            Formula::sum(terms),
        ))
    }

    fn pearson(&mut self, recurrence: &Recurrence, n: &Value, z: &str) -> Result<()> {
        let (letter, variable) = (self.field.formula(n)?, self.field.symbol(z));
        if let Some(tail) = &recurrence.tail_index {
            let tail = self.field.formula(tail)?;
            self.say(format!("Far out, f falls as a power, and the moment of order {letter} exists only if {letter} < {tail}."), Vec::new());
        }
        let mut pair = Vec::new();
        for (name, coefficients) in [("D", &recurrence.d), ("P", &recurrence.p)] {
            let value = polynomial(self.field, coefficients, variable)?;
            pair.push(Equation::new(
                Formula::Call(name, vec![Formula::name(z)]),
                self.field.formula(&value)?,
            ));
        }
        self.say("Differentiating shows that (D f)′ = P f, for these polynomials. This is Pearson's equation.", pair);
        let equation = self.recurrence("raw", recurrence, n)?;
        self.say(format!("The derivative of {z}^{letter} D f integrates to 0, because that product vanishes at both ends. This links the moments about 0, starting from 1 at order 0."), vec![equation]);
        Ok(())
    }

    fn recurrence(
        &mut self,
        quantity: &'static str,
        recurrence: &Recurrence,
        n: &Value,
    ) -> Result<Equation> {
        let mut terms = Vec::new();
        for (weight, offset) in recurrence
            .weights(self.field, n)?
            .iter()
            .zip([0, -1])
            .filter(|entry| !entry.0.is_zero())
        {
            terms.push(weighted(
                self.field.formula(weight)?,
                self.of_order(quantity, n, offset)?,
            ));
        }
        Ok(Equation::new(
            self.of_order(quantity, n, 1)?,
            Formula::sum(terms),
        ))
    }
}

fn weighted(weight: Formula, factor: Formula) -> Formula {
    match weight {
        weight if factor == Formula::whole(1) => weight,
        Formula::Negative(size) => Formula::Negative(Box::new(weighted(*size, factor))),
        Formula::Product(factors) => {
            Formula::Product(factors.into_iter().chain([factor]).collect())
        }
        Formula::Quotient(above, below) if *above == Formula::whole(1) => factor.over(*below),
        weight if weight == Formula::whole(1) => factor,
        weight => Formula::Product(vec![weight, factor]),
    }
}
