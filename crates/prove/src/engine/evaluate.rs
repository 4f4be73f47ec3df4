//! From nodes to values, without recursion, as definitions may be chained without end.

use super::{Engine, Outcome};
use momex_algebra::{Field, Value};
use momex_syntax::{Function, Node, NodeId};
use std::collections::BTreeSet;

impl Engine<'_> {
    pub fn known(&self, node: NodeId) -> Option<&Value> {
        self.values
            .get(&node)
            .or_else(|| self.shared.values.get(&node))
    }

    pub fn evaluate(&mut self, root: NodeId) -> Outcome<Value> {
        let mut pending = vec![(root, None)];
        while let Some((node, operands)) = pending.pop() {
            if self.known(node).is_some() {
                continue;
            }
            let Some(operands): Option<Vec<NodeId>> = operands else {
                let operands = self.operands(node);
                self.field.spend(30 + 60 * operands.len() as u64)?;
                pending.push((node, Some(operands.clone())));
                pending.extend(operands.into_iter().rev().map(|operand| (operand, None)));
                continue;
            };
            let values: Vec<Value> = operands
                .iter()
                .filter_map(|&operand| self.known(operand).cloned())
                .collect();
            let value = self
                .apply(node, &values)
                .map_err(|stop| stop.at(self.program.span(node)))?;
            self.values.insert(node, value);
        }
        Ok(self.known(root).cloned().unwrap_or_else(|| 0.into()))
    }

    fn operands(&self, node: NodeId) -> Vec<NodeId> {
        let mut operands = Vec::new();
        match self.program.node(node) {
            Node::Input(index) => operands.extend(&self.program.inputs[index as usize].arguments),
            // A long product is taken whole, so that its partial products are not kept.
            Node::Multiply(mut left, right) => {
                operands.push(right);
                while let (Node::Multiply(next, right), None) =
                    (self.program.node(left), self.known(left))
                {
                    operands.push(right);
                    left = next;
                }
                operands.push(left);
                operands.reverse();
            }
            _ => self
                .program
                .for_each_operand(node, |operand| operands.push(operand)),
        }
        operands
    }

    pub(super) fn apply(&mut self, node: NodeId, operands: &[Value]) -> Outcome<Value> {
        let (program, field) = (self.program, &mut self.field);
        Ok(match program.node(node) {
            Node::Number(index) => program.numbers[index as usize].clone().into(),
            Node::Pi => field.pi()?,
            Node::Symbol(index) => {
                Value::variable(field.symbol(&program.symbols[index as usize].name))
            }
            Node::Input(index) => self.law(index).map(|law| self.input_with(index, law))?,
            Node::Sum { .. } => field.sum(operands)?,
            Node::Negate(_) => -&operands[0],
            Node::Multiply(..) => field.product(operands)?,
            Node::Divide(..) => field.div(&operands[0], &operands[1])?,
            Node::Power(..) => field.power(&operands[0], &operands[1])?,
            Node::Call(function, _) => call(field, function, &operands[0])?,
            Node::Atan2(..) => field.atan2(&operands[0], &operands[1])?,
            Node::Quantity(index) => self.quantity(program.quantities[index as usize], operands)?,
        })
    }

    /// The nodes that one is computed from, itself included, in order. What lies within a quantity
    /// is left out unless it is asked for.
    pub fn subgraph(&self, root: NodeId, within_quantities: bool) -> BTreeSet<NodeId> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![root]);
        while let Some(node) = pending.pop() {
            if found.insert(node)
                && (within_quantities || !matches!(self.program.node(node), Node::Quantity(_)))
            {
                self.program
                    .for_each_operand(node, |operand| pending.push(operand));
            }
        }
        found
    }
}

fn call(field: &mut Field, function: Function, argument: &Value) -> momex_algebra::Result<Value> {
    match function {
        Function::Sqrt => field.sqrt(argument),
        Function::Exp => field.exp(argument),
        Function::Log => field.log(argument),
        Function::Log10 => {
            let (own, ten) = (field.log(argument)?, field.log(&10.into())?);
            field.div(&own, &ten)
        }
        Function::Sin => field.sin(argument),
        Function::Cos => field.cos(argument),
        Function::Tan => field.tan(argument),
        Function::Asin => field.asin(argument),
        Function::Acos => field.acos(argument),
        Function::Atan => field.atan(argument),
        Function::Sinh => Ok(field.sinh_cosh(argument)?.0),
        Function::Cosh => Ok(field.sinh_cosh(argument)?.1),
        Function::Tanh => {
            let (sinh, cosh) = field.sinh_cosh(argument)?;
            field.div(&sinh, &cosh)
        }
        Function::Abs => field.abs(argument),
    }
}
