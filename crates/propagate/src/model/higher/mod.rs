//! Taylor expansions above the second order.

mod expectation;
mod polynomial;
mod taylor;

use super::graph::Graph;
use crate::result::Moments;
use crate::second_order::scale_of;
use crate::variables::Variables;
use expectation::Expectation;
use momex_numeric::DoubleDouble;
use momex_syntax::NodeId;
use momex_tables::listed;
pub use polynomial::TooMuchWork;
use polynomial::Work;
use taylor::Taylor;

pub struct HigherOrder<'a> {
    graph: &'a Graph<'a>,
    variables: &'a Variables,
    sds: &'a [f64],
    order: u32,
    expectation: Expectation<'a>,
    work: Work,
}

impl<'a> HigherOrder<'a> {
    pub fn new(graph: &'a Graph, variables: &'a Variables, sds: &'a [f64], order: u32) -> Self {
        Self {
            graph,
            variables,
            sds,
            order,
            expectation: Expectation::new(variables),
            work: Work::default(),
        }
    }

    /// The moments of the output, which is the last of the nodes, and the reason for any that is missing.
    pub fn moments(
        &mut self,
        output: NodeId,
        nodes: &[NodeId],
    ) -> Result<(Moments, Option<String>), TooMuchWork> {
        let (order, variables) = (self.order, self.variables);
        let inputs = self.graph.inputs_among(nodes);
        if variables
            .correlations
            .among(&inputs)
            .any(|(_, link)| !link.jointly_normal)
        {
            let reason = format!(
                "order {order} is not determined: it needs joint moments of correlated inputs that are not normal"
            );
            return Ok((Moments::default(), Some(reason)));
        }
        let factors = &variables.correlations.factors(&inputs);
        let mut taylor = Taylor {
            graph: self.graph,
            sds: self.sds,
            factors,
            order: order as usize,
            work: &mut self.work,
        };
        let mut polynomial = taylor.expand(nodes)?;
        let scale = scale_of(polynomial.iter().map(|term| term.1.value()));
        polynomial
            .iter_mut()
            .for_each(|term| term.1 = term.1 / DoubleDouble::from(scale));
        let cumulants = self.expectation.cumulants(polynomial, &mut self.work)?;
        let known = cumulants.map(|cumulant| Some(cumulant).filter(|c| c.is_finite()));
        let moments = Moments::from_cumulants(self.graph.value(output), scale, known);
        let lacking = inputs
            .iter()
            .filter(|&&input| variables.shape(input).moments.iter().any(Result::is_err));
        let lacking: Vec<&str> = lacking.map(|&input| &**variables.name(input)).collect();
        let reason = known.contains(&None).then(|| match lacking[..] {
            [] => format!("order {order} is beyond the range of a double"),
            _ => format!(
                "order {order} needs moments of {} that do not exist or are not given",
                listed(&lacking)
            ),
        });
        Ok((moments, reason))
    }
}
