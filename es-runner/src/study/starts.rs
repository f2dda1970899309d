//! A study's starts, the same for every design and setting.

use super::limit::count_of_runs;
use crate::document::Node;
use crate::{Result, Scenario};
use es_core::PerInput;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

pub(super) enum Starts {
    /// The scenario's.
    Own,
    Listed(Vec<Vec<f64>>, Node),
    /// Uniform over the part of `low` to `high` that is within the bounds.
    Random {
        count: u64,
        low: PerInput,
        high: PerInput,
        seed: u64,
        node: Node,
    },
}

impl Starts {
    pub(super) fn read(study: &Node) -> Result<Self> {
        match (study.get("starts"), study.get("random_starts")) {
            (None, None) => Ok(Self::Own),
            (Some(_), Some(node)) => Err(node.error("give `starts` or `random_starts`, not both")),
            (Some(node), None) => match node.matrix("starts")? {
                starts if starts.is_empty() => Err(node.error("`starts` is empty")),
                starts => Ok(Self::Listed(starts, node.clone())),
            },
            (None, Some(node)) => {
                let fields = node.record("`random_starts`", &["count", "low", "high", "seed"])?;
                Ok(Self::Random {
                    count: fields.required("count", count_of_runs)?,
                    low: fields
                        .optional("low", Node::per_input)?
                        .unwrap_or(f64::NEG_INFINITY.into()),
                    high: fields.optional("high", Node::per_input)?.unwrap_or(f64::INFINITY.into()),
                    seed: fields.or_default("seed", Node::count)?,
                    node: node.clone(),
                })
            }
        }
    }

    pub(super) fn count(&self) -> u64 {
        match self {
            Self::Own => 1,
            Self::Listed(starts, _) => starts.len() as u64,
            Self::Random { count, .. } => *count,
        }
    }

    /// Checks that every start suits `scenario`.
    pub(super) fn check(&self, scenario: &Scenario) -> Result<()> {
        let (n, title) = (scenario.inputs(), &scenario.title);
        match self {
            Self::Own => Ok(()),
            Self::Listed(starts, node) => {
                let within = |(i, x): (usize, &f64)| {
                    x.is_finite() && (bound(scenario, i).0..=bound(scenario, i).1).contains(x)
                };
                let unfit = starts
                    .iter()
                    .position(|start| start.len() != n || !start.iter().enumerate().all(within));
                let message =
                    || format!("`starts`: {title} needs {n} finite numbers, within its bounds");
                unfit.map_or(Ok(()), |k| Err(node.nearest(&[k.to_string()]).error(message())))
            }
            Self::Random { low, high, node, .. } => {
                let ranges = ranges(low, high, scenario);
                let sound = |side: &PerInput| {
                    side.to_vec(n).len() == n && !side.to_vec(n).iter().any(|x| x.is_nan())
                };
                if !sound(low) || !sound(high) {
                    return Err(node.error(format!(
                        "`random_starts`: `low` and `high` need one number, or {n} for {title}"
                    )));
                }
                if !ranges.iter().all(|(low, high)| low <= high && (high - low).is_finite()) {
                    return Err(node.error(format!("`random_starts` needs a finite range from `low` up to `high`, within the bounds of {title}")));
                }
                Ok(())
            }
        }
    }

    /// Start `k` for `scenario`.
    pub(super) fn get(&self, k: u64, scenario: &Scenario) -> Vec<f64> {
        match self {
            Self::Own => scenario.settings.start.clone(),
            Self::Listed(starts, _) => starts[k as usize].clone(),
            Self::Random { low, high, seed, .. } => {
                // A stream each, so that a shard can make its own starts alone. Counting down
                // keeps clear of the streams of phases and noise.
                let mut random = ChaCha8Rng::seed_from_u64(*seed);
                random.set_stream(u64::MAX - k);
                let draw = |(low, high): (f64, f64)| {
                    (low + (high - low) * random.random::<f64>()).min(high)
                };
                ranges(low, high, scenario).into_iter().map(draw).collect()
            }
        }
    }
}

fn bound(scenario: &Scenario, i: usize) -> (f64, f64) {
    scenario.settings.bounds.as_ref().map_or((f64::NEG_INFINITY, f64::INFINITY), |bounds| bounds[i])
}

fn ranges(low: &PerInput, high: &PerInput, scenario: &Scenario) -> Vec<(f64, f64)> {
    let n = scenario.inputs();
    let pairs = low.to_vec(n).into_iter().zip(high.to_vec(n)).take(n).enumerate();
    pairs
        .map(|(i, (low, high))| (low.max(bound(scenario, i).0), high.min(bound(scenario, i).1)))
        .collect()
}
