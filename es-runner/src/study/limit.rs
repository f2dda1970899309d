//! The limit on a study's size.

use crate::document::Node;
use crate::{Error, Result};

/// The outcomes of this many runs still fit in memory.
pub(super) const MAX_RUNS: u64 = 2_000_000;

/// A number of starts or seeds.
pub(super) fn count_of_runs(node: &Node, name: &str) -> Result<u64> {
    match node.number(name) {
        Ok(count) if count > MAX_RUNS as f64 => Err(too_many(node, count)),
        _ => node.positive_count(name),
    }
}

pub(super) fn too_many(node: &Node, runs: f64) -> Error {
    let runs = if runs < 1e12 { runs.to_string() } else { format!("{runs:.1e}") };
    node.error(format!("this makes {runs} runs, and the limit is {MAX_RUNS} for a study"))
        .hint("use fewer starts, seeds or settings, or split the study by scenario")
}
