//! Which results the inputs leave undetermined, or without existence.

use super::quadratic::{Quadratic, distinct};
use crate::variables::Variables;
use momex_prove::inputs::Missing;
use momex_tables::listed;

/// For the first four cumulants, whether each is known, and the reasons for those that are not.
pub struct Known {
    pub orders: [bool; 4],
    /// How many exist, whether or not they are determined.
    pub existing: usize,
    pub reasons: Vec<String>,
}

const RESULTS: [&str; 4] = ["mean", "sd", "skewness", "kurtosis"];

pub fn known(quadratic: &Quadratic, variables: &Variables) -> Known {
    let (inputs, coupled) = (quadratic.inputs(), quadratic.coupled());
    let mut causes: Vec<(Cause, [bool; 4], Vec<&str>)> = Vec::new();
    let mut note = |cause: Cause, spoiled: [bool; 4], input: u32| {
        let name: &str = variables.name(input);
        match causes
            .iter_mut()
            .find(|known| (&known.0, known.1) == (&cause, spoiled))
        {
            Some(known) => known.2.push(name),
            None => causes.push((cause, spoiled, vec![name])),
        }
    };
    for &input in inputs
        .iter()
        .filter(|&&input| !variables.shape(input).is_complete())
    {
        let role = Role {
            linear: quadratic.a(input) != 0.0,
            squared: quadratic.b(input, input) != 0.0,
            coupled: coupled.binary_search(&input).is_ok(),
        };
        let moments = &variables.shape(input).moments;
        let lacking = |order: usize| -> Vec<(usize, Missing)> {
            let needed = (1..=8).filter(|&moment| role.needs(order, moment));
            needed
                .filter_map(|moment| Some((moment, moments[moment].err()?)))
                .collect()
        };
        let lacking = [1, 2, 3, 4].map(lacking);
        let mut all = lacking.concat();
        all.sort_unstable_by_key(|moment| moment.0);
        all.dedup();
        if !all.is_empty() {
            note(
                Cause::Moments(all),
                lacking.map(|moments| !moments.is_empty()),
                input,
            );
        }
    }
    let loose = variables
        .correlations
        .among(&inputs)
        .filter(|(_, link)| !link.jointly_normal);
    let loose = distinct(loose.flat_map(|(input, link)| [input, link.other]));
    let variance = !loose.is_empty() && intersects(&exposed(quadratic, variables), &inputs);
    loose
        .into_iter()
        .for_each(|input| note(Cause::Correlation, [false, variance, true, true], input));

    let mut known = Known {
        orders: [true; 4],
        existing: 4,
        reasons: Vec::new(),
    };
    for (cause, mut spoiled, names) in causes {
        // The sd divides the third and fourth cumulants.
        (spoiled[2], spoiled[3]) = (spoiled[2] || spoiled[1], spoiled[3] || spoiled[1]);
        known
            .orders
            .iter_mut()
            .zip(spoiled)
            .for_each(|(order, spoiled)| *order &= !spoiled);
        if matches!(&cause, Cause::Moments(moments) if moments[0].1 == Missing::DoesNotExist) {
            known.existing = known
                .existing
                .min(spoiled.iter().take_while(|&&s| !s).count());
        }
        known.reasons.push(cause.sentence(spoiled, &names));
    }
    known
}

/// The inputs whose covariance with this quadratic would need a joint moment of third or fourth
/// order, which a mere correlation does not fix.
pub fn exposed(quadratic: &Quadratic, variables: &Variables) -> Vec<u32> {
    let correlations = &variables.correlations;
    if correlations.is_empty() {
        return Vec::new();
    }
    let within = quadratic
        .square
        .iter()
        .filter(|&&(i, j, _)| correlations.joined(i, j));
    let curved = distinct(within.flat_map(|&(i, j, _)| [i, j]));
    let links = curved.iter().flat_map(|&input| correlations.links(input));
    distinct(
        links
            .filter(|link| !link.jointly_normal)
            .map(|link| link.other),
    )
}

/// Whether the first list has anything in the second, which ascends.
pub fn intersects(first: &[u32], second: &[u32]) -> bool {
    first
        .iter()
        .any(|input| second.binary_search(input).is_ok())
}

/// The terms in which an input stands.
struct Role {
    linear: bool,
    squared: bool,
    coupled: bool,
}

impl Role {
    /// Whether the output's cumulant of an order depends on one of the input's moments.
    fn needs(&self, order: usize, moment: usize) -> bool {
        match (self.squared, self.coupled, self.linear) {
            (true, false, false) => moment <= 2 * order && moment.is_multiple_of(2),
            (true, ..) => moment <= 2 * order,
            (false, true, _) => moment <= order,
            (false, false, _) => moment == order,
        }
    }
}

#[derive(PartialEq)]
enum Cause {
    Moments(Vec<(usize, Missing)>),
    Correlation,
}

impl Cause {
    fn sentence(&self, spoiled: [bool; 4], inputs: &[&str]) -> String {
        let results: Vec<&str> = RESULTS
            .into_iter()
            .zip(spoiled)
            .filter(|r| r.1)
            .map(|r| r.0)
            .collect();
        let (is, does) = if results.len() == 1 {
            ("is", "does")
        } else {
            ("are", "do")
        };
        let has = if inputs.len() == 1 { "has" } else { "have" };
        let (results, inputs) = (listed(&results), listed(inputs));
        match self {
            Self::Correlation => format!(
                "the second-order {results} {is} not determined: {inputs} are not all normal, \
                 so their correlation fixes a covariance and no higher joint moment"
            ),
            Self::Moments(moments) if moments[0].1 == Missing::DoesNotExist => format!(
                "the second-order {results} {does} not exist: {inputs} {has} no moment of order {}",
                moments[0].0
            ),
            Self::Moments(moments) if moments[0].1 == Missing::TooLarge => format!(
                "the second-order {results} {is} not given: the moment of order {} of {inputs} is too large, or was not found",
                moments[0].0
            ),
            Self::Moments(moments) => {
                let name = |&(order, _): &(usize, Missing)| match order {
                    1..=4 => format!("`{}`", RESULTS[order - 1]),
                    _ => format!("`m{order}`"),
                };
                let needed = moments.iter().map(name).collect::<Vec<_>>().join(", ");
                format!(
                    "the second-order {results} {is} not determined without {needed} of {inputs}"
                )
            }
        }
    }
}
