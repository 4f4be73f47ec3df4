//! Orders instructions so that each value is made just before its first use, and reuses registers.
//! A sum of any length then needs three of them.

use super::instruction::Instruction;

/// A value before it has a register.
#[derive(Clone, Copy, Debug)]
pub(super) enum Slot {
    Source(u32),
    Computed(Instruction, [u32; 2]),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Step {
    Supply {
        source: u32,
        target: u32,
    },
    /// The target is never an operand.
    Compute {
        instruction: Instruction,
        operands: [u32; 2],
        target: u32,
    },
    Receive {
        output: u32,
        from: u32,
    },
}

/// The steps that compute the outputs, and how many registers they use. A constant output has no
/// slot, and is never received.
pub(super) fn order(
    slots: &[Slot],
    outputs: impl Iterator<Item = Option<u32>> + Clone,
) -> (Vec<Step>, usize) {
    let mut uses = vec![0u32; slots.len()];
    outputs
        .clone()
        .flatten()
        .for_each(|slot| uses[slot as usize] += 1);
    for (index, slot) in slots.iter().enumerate().rev() {
        if let (Slot::Computed(_, operands), 1..) = (slot, uses[index]) {
            operands
                .iter()
                .for_each(|&operand| uses[operand as usize] += 1);
        }
    }
    let mut steps = Vec::with_capacity(slots.len() + outputs.clone().count());
    let mut registers: Vec<Option<u32>> = vec![None; slots.len()];
    let (mut free, mut count) = (Vec::new(), 0);
    let mut consume = |slot: u32, registers: &[Option<u32>], free: &mut Vec<u32>| {
        let register = registers[slot as usize].expect("operands are scheduled first");
        uses[slot as usize] -= 1;
        if uses[slot as usize] == 0 {
            free.push(register);
        }
        register
    };
    for (output, result) in (0..).zip(outputs) {
        let Some(result) = result else { continue };
        let mut pending = Vec::from_iter(registers[result as usize].is_none().then_some(result));
        while let Some(&next) = pending.last() {
            let slot = slots[next as usize];
            if let Slot::Computed(_, operands) = slot
                && let Some(&missing) = operands.iter().find(|&&a| registers[a as usize].is_none())
            {
                pending.push(missing);
                continue;
            }
            pending.pop();
            let target = free.pop().unwrap_or(count);
            count = count.max(target + 1);
            registers[next as usize] = Some(target);
            steps.push(match slot {
                Slot::Source(source) => Step::Supply { source, target },
                Slot::Computed(instruction, operands) => {
                    let operands = operands.map(|operand| consume(operand, &registers, &mut free));
                    Step::Compute {
                        instruction,
                        operands,
                        target,
                    }
                }
            });
        }
        steps.push(Step::Receive {
            output,
            from: consume(result, &registers, &mut free),
        });
    }
    (steps, count as usize)
}
