//! A cost that the controller computes from what was measured.

use crate::error::{BuildError, quoted};
use crate::graph::Graph;
use crate::names::Names;
use crate::parser::{check_length, parse};
use crate::program::Program;
use es_core::Objective;
use std::sync::{Mutex, PoisonError};

/// Formulas that need at most this many numbers keep them on the stack.
const ON_STACK: usize = 48;

/// Reads `text` as a cost. Every name in it that is not one of `inputs`, `pi` or a function is a
/// measured output. An objective has no time, so `t` is a name like any other.
///
/// Computing the cost allocates nothing.
///
/// ```
/// let objective = es_formula::objective("abs(dx) + abs(dy) + 0.1*k^2", &["k".into()])?;
/// assert_eq!(objective.outputs(), ["dx", "dy"]);
/// assert_eq!(objective.cost(&[10.0], &[-1.0, 2.0]), 13.0);
/// # Ok::<(), es_formula::BuildError>(())
/// ```
pub fn objective(text: &str, inputs: &[String]) -> Result<Objective, BuildError> {
    let mut graph = Graph::default();
    let mut names = Names::new(&mut graph);
    names.measured = Some(Vec::new());
    // An input whose name no formula can spell, such as `Q1:SET`, is harmless here.
    for name in inputs {
        let earlier = names.set(name, graph.variable());
        if earlier.is_some_and(|id| graph.value(id).is_none()) {
            return Err(BuildError::new(format!("two inputs are named {}", quoted(name))));
        }
    }
    check_length(text.len())?;
    let cost = parse(text, &mut graph, &mut names)?;
    let program = Program::new(&mut graph, &[cost]);
    let outputs = names.measured.unwrap_or_default();
    let counts = (inputs.len(), outputs.len());
    let size = program.registers as usize + counts.0 + counts.1;
    let large = Mutex::new(vec![[0.0]; if size > ON_STACK { size } else { 0 }]);
    Ok(Objective::new(outputs, move |input: &[f64], outputs: &[f64]| {
        if (input.len(), outputs.len()) != counts {
            f64::NAN
        } else if size <= ON_STACK {
            compute(&program, input, outputs, &mut [[0.0]; ON_STACK])
        } else {
            let mut room = large.lock().unwrap_or_else(PoisonError::into_inner);
            compute(&program, input, outputs, &mut room)
        }
    }))
}

fn compute(program: &Program, input: &[f64], outputs: &[f64], room: &mut [[f64; 1]]) -> f64 {
    let (registers, variables) = room.split_at_mut(program.registers as usize);
    variables.iter_mut().zip(input.iter().chain(outputs)).for_each(|(to, x)| *to = [*x]);
    let mut cost = [[0.0]];
    program.load_constants(registers);
    program.run(registers, 0.0, variables, &mut cost);
    cost[0][0]
}
