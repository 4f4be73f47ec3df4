//! Any text gives a program in dependency order, or a fault that lies within the text.
#![no_main]

use momex_syntax::{Diagnostic, NodeId, Program, read, read_distribution, read_markdown};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let one = |program| vec![program];
    for outcome in [
        read(text).map(one),
        read_distribution(text).map(one),
        read_markdown(text),
    ] {
        match outcome {
            Ok(programs) => programs.iter().for_each(|program| examine(program, text)),
            Err(fault) => locate(&fault, text),
        }
    }
});

fn examine(program: &Program, text: &str) {
    for id in 0..program.nodes.len() as NodeId {
        program.for_each_operand(id, |operand| assert!(operand < id));
        program.span(id).of(text);
    }
    for input in &program.inputs {
        assert!(input.arguments.iter().all(|&node| node < input.node));
    }
    let faults = program.claims.iter().filter_map(|c| c.body.as_ref().err());
    faults.for_each(|fault| locate(fault, text));
}

/// Slicing panics outside the text, or within a character.
fn locate(fault: &Diagnostic, text: &str) {
    fault.span.of(text);
    for (span, _) in &fault.related {
        span.of(text);
    }
}
