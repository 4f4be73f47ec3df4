//! Taylor polynomials, and the operations that keep an expression from having one.

use super::{Engine, Outcome, Stop};
use momex_algebra::{Fault, Relation, Value};
use momex_derive::Failure;
use momex_syntax::{Function, Node, NodeId};

impl Engine<'_> {
    /// The operations under a node that are undefined somewhere, with operands that are random.
    fn partial_operations(&self, root: NodeId) -> Vec<(NodeId, Vec<Value>)> {
        let partial = |node| {
            let operands = match self.program.node(node) {
                Node::Call(
                    Function::Sqrt
                    | Function::Log
                    | Function::Log10
                    | Function::Asin
                    | Function::Acos,
                    a,
                ) => vec![a],
                Node::Power(a, b) if self.known(b)?.as_integer().is_none() => vec![a, b],
                _ => return None,
            };
            let values: Vec<Value> = operands
                .into_iter()
                .map(|operand| self.known(operand).cloned())
                .collect::<Option<_>>()?;
            self.is_random(&values[0]).then_some((node, values))
        };
        self.subgraph(root, false)
            .into_iter()
            .filter_map(partial)
            .collect()
    }

    pub(super) fn has_partial_function(&self, root: NodeId) -> bool {
        !self.partial_operations(root).is_empty()
    }

    pub(super) fn taylor(&mut self, node: NodeId, y: &Value, order: u32) -> Outcome<Value> {
        self.has_taylor = true;
        let mut expand = || -> momex_derive::Result<Value> {
            for (operation, operands) in self.partial_operations(node) {
                self.confine_means(operation, &operands, order)?;
            }
            let means = self.ensemble.means(&mut self.field, y)?;
            Ok(self.field.taylor(y, &means, order)?)
        };
        expand().map_err(|failure| match failure {
            Failure::Algebra(fault) if !fault.is_limit() => Stop::Undecided(format!("there is no Taylor expansion of order {order}: the expression or a derivative of it is not defined at the inputs' means")),
            other => other.into(),
        })
    }

    /// Narrows the domain to where an operation is real at the inputs' means, and notes that as a
    /// condition, as for a moment that exists in only part of the domain.
    fn confine_means(
        &mut self,
        operation: NodeId,
        operands: &[Value],
        order: u32,
    ) -> momex_derive::Result<()> {
        let mut at_means = Vec::new();
        for operand in operands {
            let means = self.ensemble.means(&mut self.field, operand)?;
            at_means.push(self.field.substitute(operand, &means)?);
        }

        let is_inverse_sine = matches!(
            self.program.node(operation),
            Node::Call(Function::Asin | Function::Acos, _)
        );
        let room = match is_inverse_sine {
            true => {
                let square = self.field.pow(&at_means[0], 2)?;
                self.field.sub(&1.into(), &square)?
            }
            false => at_means[0].clone(),
        };
        if order > 0 && !self.field.holds(&room, Relation::NonNegative) {
            let condition = self.field.comparison(&room, Relation::Positive)?;
            if !self.field.assume(&room, Relation::Positive)? {
                return Err(Fault::DivisionByZero.into());
            }
            self.expandable.push(condition);
        }
        match self.apply(operation, &at_means) {
            Err(Stop::Bad(_)) => Err(Fault::DivisionByZero.into()),
            _ => Ok(()),
        }
    }
}
