//! Turns a graph into few instructions over few registers.

use crate::graph::{Graph, Id, Node};
use crate::op::Op;

/// `target = base + scale·op(slope·a + shift, b)`.
///
/// A pass over a batch's registers costs more than the arithmetic in it, so each instruction
/// takes in the sums and constant factors around its operation. Unused parts are 1 and −0,
/// which change no bit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub(crate) op: Op,
    pub(crate) target: u32,
    pub(crate) base: u32,
    pub(crate) a: u32,
    pub(crate) b: u32,
    pub(crate) scale: f64,
    pub(crate) slope: f64,
    pub(crate) shift: f64,
}

/// Instructions over places. A place is a register's number, or a variable's with its bits flipped.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub(crate) instructions: Vec<Instruction>,
    pub(crate) registers: u32,
    /// Registers that are filled once.
    pub(crate) constants: Vec<(u32, f64)>,
    /// The register of `t`, if it is used.
    pub(crate) time: Option<u32>,
    pub(crate) results: Vec<u32>,
}

impl Program {
    /// Computes the nodes `results` of `graph`.
    pub(crate) fn new(graph: &mut Graph, results: &[Id]) -> Self {
        let zero = graph.constant(-0.0);
        let fuser = Fuser { graph, zero, uses: count_uses(graph, results) };
        // Working back from the results finds each node's last reader first.
        let mut last_reader = vec![None; graph.nodes.len()];
        results.iter().for_each(|&id| last_reader[id as usize] = Some(Id::MAX));
        let mut instructions = Vec::new();
        for id in (0..graph.nodes.len() as Id).rev() {
            if last_reader[id as usize].is_some() && fuser.is_operation(id) {
                let instruction = fuser.fuse(id);
                for read in [instruction.base, instruction.a, instruction.b] {
                    last_reader[read as usize].get_or_insert(id);
                }
                instructions.push(instruction);
            }
        }
        instructions.reverse();
        let mut program = Self { instructions, ..Self::default() };
        let register = program.allocate(&fuser, last_reader);
        program.results = results.iter().map(|&id| register[id as usize]).collect();
        program
    }

    /// Rewrites the instructions from nodes to places, and returns each node's place.
    fn allocate(&mut self, fuser: &Fuser, mut last_reader: Vec<Option<Id>>) -> Vec<u32> {
        let mut fresh = || {
            self.registers += 1;
            self.registers - 1
        };
        let mut register = vec![0; last_reader.len()];
        for id in (0..register.len()).filter(|&id| last_reader[id].is_some()) {
            match fuser.graph.nodes[id] {
                Node::Variable(index) => register[id] = !index,
                Node::Time => register[id] = *self.time.insert(fresh()),
                Node::Constant(bits) => {
                    register[id] = fresh();
                    self.constants.push((register[id], f64::from_bits(bits)));
                }
                _ => {}
            }
        }
        let mut free = Vec::new();
        for instruction in &mut self.instructions {
            let id = instruction.target;
            for read in [&mut instruction.base, &mut instruction.a, &mut instruction.b] {
                let last = last_reader[*read as usize].take_if(|last| *last == id).is_some();
                if last && fuser.is_operation(*read) {
                    free.push(register[*read as usize]);
                }
                *read = register[*read as usize];
            }
            instruction.target = free.pop().unwrap_or_else(&mut fresh);
            register[id as usize] = instruction.target;
        }
        register
    }
}

fn count_uses(graph: &Graph, results: &[Id]) -> Vec<u32> {
    let mut uses = vec![0; graph.nodes.len()];
    results.iter().for_each(|&id| uses[id as usize] += 1);
    for (id, node) in graph.nodes.iter().enumerate().rev() {
        if uses[id] > 0 {
            node.arguments().for_each(|argument| uses[argument as usize] += 1);
        }
    }
    uses
}

struct Fuser<'a> {
    graph: &'a Graph,
    zero: Id,
    uses: Vec<u32>,
}

impl Fuser<'_> {
    fn is_operation(&self, id: Id) -> bool {
        matches!(self.graph.nodes[id as usize], Node::Unary(..) | Node::Binary(..))
    }

    /// The instruction for `target`, with nodes in place of registers.
    fn fuse(&self, target: Id) -> Instruction {
        // A value that something else reads as well is worth computing once.
        let own = |id: Id| id == target || (self.uses[id as usize] == 1 && self.is_operation(id));
        let peel = |op: Op, id: Id, neutral: f64| {
            self.graph.with_constant(op, id).filter(|_| own(id)).unwrap_or((id, neutral))
        };
        let (base, term) = match self.graph.nodes[target as usize] {
            Node::Binary(Op::Add, a, b) if own(b) => (a, b),
            Node::Binary(Op::Add, a, b) => (b, a),
            _ => (self.zero, target),
        };
        let (core, scale) = peel(Op::Multiply, term, 1.0);
        let (op, a, b) = match self.graph.nodes[core as usize] {
            Node::Unary(op, a) if own(core) => (op, a, self.zero),
            Node::Binary(op, a, b) if own(core) => (op, a, b),
            _ => (Op::Identity, core, self.zero),
        };
        let (a, shift) = peel(Op::Add, a, -0.0);
        let (a, slope) = peel(Op::Multiply, a, 1.0);
        Instruction { op, target, base, a, b, scale, slope, shift }
    }
}
