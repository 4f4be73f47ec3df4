//! `--ignore` for a model: each input that it names is held at its mean.

use momex_prove::inputs::Inputs;
use momex_syntax::{Diagnostic, Node, Program};
use momex_tables::{Ignore, Remarks};

pub fn hold_at_means(
    program: &mut Program,
    ignore: &Ignore,
    remarks: &mut Remarks,
) -> Result<(), Diagnostic> {
    ignore.report(program.inputs.iter().map(|input| &*input.name), remarks);
    let held: Vec<bool> = program
        .inputs
        .iter()
        .map(|input| ignore.matches(&input.name))
        .collect();
    if !held.contains(&true) {
        return Ok(());
    }
    let inputs = Inputs::new(program)?;
    let mean = |place: usize| {
        let input = inputs.get(place as u32);
        (program.inputs[place].node, input.expansion_point())
    };
    let means: Vec<_> = (0..held.len())
        .filter(|&place| held[place])
        .map(mean)
        .collect();
    drop(inputs);
    for (node, mean) in means {
        program.nodes[node as usize] = Node::Number(program.numbers.len() as u32);
        program.numbers.push(mean);
    }
    program
        .correlations
        .retain(|pair| !held[pair.first as usize] && !held[pair.second as usize]);
    Ok(())
}
