//! The steps from a density to its moments, read off the rules that gave them.

use super::pieces::Knots;
use super::series::{Rule, Series};
use super::smooth::Recurrence;
use super::{Kernel, Moments, Piece, Shape, polynomial};
use crate::{Equation, Result, Step};
use momex_algebra::{Field, Formula, Value, Var};

/// Collects steps, with symbols for the density's variable and for a general order.
struct Writer<'a> {
    field: &'a mut Field,
    steps: Vec<Step>,
    z: Var,
    n: Value,
    /// Its letter, plain and raised. Sentences and subscripts are written with `#` and `ⁿ` for these.
    order: (&'static str, &'static str),
}

impl Moments {
    /// How the moments of the input `name` are derived. Its mean exists.
    pub fn working(&mut self, field: &mut Field, name: &str) -> Result<Vec<Step>> {
        let law = self.law.clone();
        let mut known = vec![self.mean(field)?];
        known.extend(self.central(field, 2).ok().flatten());
        let symbols = known.iter().flat_map(|value| field.symbols(value));
        let taken: Vec<_> = symbols
            .map(|symbol| field.name(symbol))
            .chain([name.to_owned()])
            .collect();
        let is_taken = |letter: &str| taken.iter().any(|name| name.eq_ignore_ascii_case(letter));
        let standard = if is_taken("Z") { "W" } else { "Z" };
        let order = if is_taken("n") {
            ("r", "ʳ")
        } else {
            ("n", "ⁿ")
        };
        let (z, n) = (
            field.symbol(&standard.to_lowercase()),
            Value::variable(field.symbol(order.0)),
        );
        let scaled = weighted(field.formula(&law.scale)?, Formula::name(standard));
        let location = Some(field.formula(&law.location)?).filter(|_| !law.location.is_zero());
        let placed = Equation::named(
            name,
            Formula::sum(location.into_iter().chain([scaled]).collect()),
        );
        let mut writer = Writer {
            field,
            steps: Vec::new(),
            z,
            n,
            order,
        };
        writer.say(format!("Set the location and scale aside by writing {name} in a standard variable {standard}."), vec![placed]);
        let Some([about_zero, about_mean]) = self.series(writer.field)? else {
            writer.say(format!("{standard} has mean 0. It has no density here, so its other moments are given or are symbols."), Vec::new());
            return Ok(writer.steps);
        };
        writer.shape(&law.shape, about_zero, standard, "M")?;
        let mean = about_zero.moment(writer.field, 1)?;
        let shown = vec![Equation::named("M[1]", writer.field.formula(&mean)?)];
        match &about_mean.rule {
            _ if mean.is_zero() => writer.say(format!("The first moment is 0, so these are also the central moments of {standard}."), shown),
            Rule::Knots(knots, distances) => {
                writer.say(format!("With # = 1 this is the mean of {standard}."), shown);
                writer.knot_sum("Measuring the knots from the mean instead of from 0 gives the central moments.", knots, distances, "C")?;
            }
            Rule::Recurrence(recurrence) => {
                writer.say(format!("With # = 0 this gives the mean of {standard}."), shown);
                writer.recurrence("The same argument, with D and P written in powers of the distance from the mean, links the central moments, starting from C₀ = 1 and C₁ = 0.", recurrence, "C")?;
            }
            _ => writer.say(format!("With # = 1 this is the mean of {standard}. The binomial theorem then turns moments about 0 into moments about the mean."), shown),
        }
        Ok(writer.steps)
    }
}

impl Writer<'_> {
    fn say(&mut self, sentence: impl Into<String>, equations: Vec<Equation>) {
        let sentence = sentence
            .into()
            .replace('#', self.order.0)
            .replace('ⁿ', self.order.1);
        self.steps.push(Step::new(sentence, equations));
    }

    fn member(&self, moment: &str, order: &str) -> Formula {
        Formula::name(format!("{moment}[{}]", order.replace('#', self.order.0)))
    }

    fn of_z(&self, function: &'static str) -> Formula {
        Formula::Call(function, vec![Formula::name(self.field.name(self.z))])
    }

    fn polynomial(&mut self, coefficients: &[Value]) -> Result<Formula> {
        let value = polynomial(self.field, coefficients, self.z)?;
        Ok(self.field.formula(&value)?)
    }

    fn shape(
        &mut self,
        shape: &Shape,
        series: &Series,
        variable: &str,
        moment: &str,
    ) -> Result<()> {
        let own = self.member(moment, "#");
        match (shape, &series.rule) {
            (Shape::Pieces(pieces), Rule::Knots(knots, distances)) => {
                self.pieces(pieces, knots, variable)?;
                let sentence = format!(
                    "Each jump of the k-th derivative at a knot t adds (−1)ᵏ⁺¹ · jump · tⁿ⁺ᵏ⁺¹ · #!/(# + k + 1)! to the #-th moment of {variable} about 0."
                );
                self.knot_sum(&sentence, knots, distances, moment)
            }
            (Shape::Smooth(kernel), Rule::Recurrence(recurrence)) => {
                self.kernel(kernel, recurrence, variable, moment)
            }
            (Shape::Halves { half: kernel, .. }, Rule::Halves { half, minus, plus }) => {
                let widths = (self.field.formula(minus)?, self.field.formula(plus)?);
                self.say(format!("Each side of {variable} is a positive variable V, stretched by {} below 0 and by {} above it.", widths.0, widths.1), Vec::new());
                self.shape(&Shape::Smooth(kernel.clone()), half, "V", "H")?;
                let next = self.field.add(&self.n, &1.into())?;
                let sides = Formula::Sum(vec![
                    self.raised(plus, &next)?,
                    Formula::Negative(Box::new(self.raised(&-minus, &next)?)),
                ]);
                let width = self.field.add(minus, plus)?;
                let right = Formula::Product(vec![sides, self.member("H", "#")])
                    .over(self.field.formula(&width)?);
                self.say("The two sides have the same height at 0, so each has a probability in proportion to its width. Adding them gives the moments about 0.", vec![Equation::new(own, right)]);
                Ok(())
            }
            (Shape::Stretched(parts), Rule::Product(factors)) => {
                self.say(format!("{variable} is the product of two independent variables: U on [−1, 1], and the half-width V."), Vec::new());
                self.shape(&parts[0], &factors[0], "U", "A")?;
                self.shape(&parts[1], &factors[1], "V", "B")?;
                let product = Formula::Product(vec![self.member("A", "#"), self.member("B", "#")]);
                self.say(
                    "Moments of independent factors multiply.",
                    vec![Equation::new(own, product)],
                );
                Ok(())
            }
            (_, Rule::GeneratingFunction(kernel, spread)) => {
                let (density, shown) = (self.density(kernel)?, self.field.formula(spread)?);
                self.say(
                    format!(
                        "{variable} is exp({shown} · G), where G has a density in proportion to f."
                    ),
                    vec![density],
                );
                let t = self.field.mul(spread, &self.n)?;
                let general = kernel.generating_function(self.field, &t)?;
                let right = self.field.formula(&general)?;
                self.say(format!("The #-th power of {variable} adds a term linear in G to the exponent. Completing the square only moves the peak and raises it, and the rise is the moment about 0."), vec![Equation::new(own, right)]);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn pieces(&mut self, pieces: &[Piece], knots: &Knots, variable: &str) -> Result<()> {
        let mut equations = Vec::new();
        for piece in pieces {
            let given = polynomial(self.field, &piece.coefficients, self.z)?;
            let density = self.field.div(&given, &knots.area)?;
            let between = Some((
                self.field.formula(&piece.lower)?,
                self.field.formula(&piece.upper)?,
            ));
            equations.push(Equation {
                left: self.of_z("f"),
                right: self.field.formula(&density)?,
                between,
            });
        }
        self.say(format!("The density of {variable} is a polynomial on each piece, divided by the total area so that it integrates to 1."), equations);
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
        self.say("Integrate by parts until the polynomials are used up. All that is left are the jumps at the knots: jump(k, t) is the rise of the k-th derivative of f at t.", jumps);
        Ok(())
    }

    fn knot_sum(
        &mut self,
        sentence: &str,
        knots: &Knots,
        distances: &[Value],
        moment: &str,
    ) -> Result<()> {
        let mut terms = Vec::new();
        for (jump, distance) in knots
            .jumps
            .iter()
            .zip(distances)
            .filter(|entry| !entry.1.is_zero())
        {
            let (mut weight, mut top) = (jump.size.clone(), self.n.clone());
            for _ in 0..=jump.derivative {
                top = self.field.add(&top, &1.into())?;
                weight = -&self.field.div(&weight, &top)?;
            }
            let power = self.raised(distance, &top)?;
            terms.push(weighted(self.field.formula(&weight)?, power));
        }
        self.say(
            sentence,
            vec![Equation::new(self.member(moment, "#"), Formula::sum(terms))],
        );
        Ok(())
    }

    fn density(&mut self, kernel: &Kernel) -> Result<Equation> {
        let mut factors = Vec::new();
        for (base, power) in kernel.powers.iter().filter(|entry| !entry.1.is_zero()) {
            let base = polynomial(self.field, base, self.z)?;
            factors.push(Formula::Call(
                "pow",
                vec![
                    self.field.expanded_formula(&base)?,
                    self.field.formula(power)?,
                ],
            ));
        }
        if !kernel.exponent.is_empty() {
            factors.push(Formula::Call(
                "exp",
                vec![self.polynomial(&kernel.exponent)?],
            ));
        }
        let [low, high] = kernel
            .support
            .clone()
            .map(|end| end.map_or(Ok(Formula::name("∞")), |end| self.field.formula(&end)));
        let low = if kernel.support[0].is_some() {
            low?
        } else {
            Formula::Negative(Box::new(low?))
        };
        Ok(Equation {
            left: self.of_z("f"),
            right: Formula::product(factors),
            between: Some((low, high?)),
        })
    }

    fn kernel(
        &mut self,
        kernel: &Kernel,
        recurrence: &Recurrence,
        variable: &str,
        moment: &str,
    ) -> Result<()> {
        let density = self.density(kernel)?;
        self.say(
            format!("The density of {variable} is in proportion to f."),
            vec![density],
        );
        if let Some(tail) = kernel.tail_index(self.field)? {
            let limit = Equation::named("T", self.field.formula(&tail)?);
            self.say(
                "Far out, f falls as the power −(T + 1), so the #-th moment exists only if # < T.",
                vec![limit],
            );
        }
        let pair = vec![
            Equation::new(self.of_z("D"), self.polynomial(&recurrence.d)?),
            Equation::new(self.of_z("P"), self.polynomial(&recurrence.p)?),
        ];
        self.say(
            "Differentiating shows that (D f)′ = P f, for these polynomials.",
            pair,
        );
        let z = self.field.name(self.z);
        let sentence = format!(
            "The derivative of {z}ⁿ D f integrates to 0, because that product vanishes at both ends. This links the moments about 0, starting from 1 at order 0."
        );
        self.recurrence(&sentence, recurrence, moment)?;
        if kernel.at_cut.is_some() {
            let first = recurrence.next(self.field, &[1.into()])?;
            let first = Equation::named(format!("{moment}[1]"), self.field.formula(&first)?);
            self.say("For # = 0 alone the product does not vanish at the cut, and the normalised density there gives the first moment.", vec![first]);
        }
        Ok(())
    }

    fn recurrence(&mut self, sentence: &str, recurrence: &Recurrence, moment: &str) -> Result<()> {
        let mut terms = Vec::new();
        for (weight, order) in recurrence
            .weights(self.field, &self.n)?
            .iter()
            .zip(["#", "#-1"])
            .filter(|entry| !entry.0.is_zero())
        {
            terms.push(weighted(
                self.field.formula(weight)?,
                self.member(moment, order),
            ));
        }
        self.say(
            sentence,
            vec![Equation::new(
                self.member(moment, "#+1"),
                Formula::sum(terms),
            )],
        );
        Ok(())
    }

    fn raised(&mut self, base: &Value, exponent: &Value) -> Result<Formula> {
        if *base == 1.into() {
            return Ok(Formula::whole(1));
        }
        Ok(Formula::Call(
            "pow",
            vec![self.field.formula(base)?, self.field.formula(exponent)?],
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
