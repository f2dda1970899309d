//! Finds v/abs(v), so that it switches and chatters as sign(v) does.

use crate::graph::{Graph, Id, Node};
use crate::op::Op;

/// How many products deep a factor is looked for.
const DEPTH: u32 = 4;

/// Rewrites each c·v/|v| and c·|v|/v as c·sign(v). A node may then come before its arguments.
pub(super) fn reveal_signs(graph: &mut Graph) {
    for id in 0..graph.nodes.len() {
        if let Node::Binary(Op::Divide, above, below) = graph.nodes[id]
            && let Some((rest, factor)) = split(graph, above, below, DEPTH)
        {
            let sign = graph.unary(Op::Sign, inside_abs(graph, factor).unwrap_or(factor));
            graph.nodes[id] = Node::Binary(Op::Multiply, sign, rest);
        }
    }
}

/// The v of |v| or √(v²).
fn inside_abs(graph: &Graph, id: Id) -> Option<Id> {
    match graph.nodes[id as usize] {
        Node::Unary(Op::Abs, v) => Some(v),
        Node::Unary(Op::Sqrt, square) => match graph.nodes[square as usize] {
            Node::Unary(Op::Square, v) => Some(v),
            _ => None,
        },
        _ => None,
    }
}

/// The rest of `product`, and the factor of it that differs from `divisor` only in sign.
fn split(graph: &mut Graph, product: Id, divisor: Id, depth: u32) -> Option<(Id, Id)> {
    if inside_abs(graph, divisor) == Some(product) || inside_abs(graph, product) == Some(divisor) {
        return Some((graph.constant(1.0), product));
    }
    let Node::Binary(Op::Multiply, a, b) = graph.nodes[product as usize] else { return None };
    let depth = depth.checked_sub(1)?;
    [(a, b), (b, a)].into_iter().find_map(|(one, other)| {
        let (rest, factor) = split(graph, one, divisor, depth)?;
        Some((graph.binary(Op::Multiply, rest, other), factor))
    })
}
