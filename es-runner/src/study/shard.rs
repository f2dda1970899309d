//! Dividing a study's runs among machines.

use es_core::lanes::LANES;
use std::fmt;

/// One of several parts of a study, parsed from text such as `2/8`. Shards take turns at short
/// stretches of runs, so that each gets its share of the slow scenarios.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shard {
    pub(super) index: u64,
    pub(super) count: u64,
}

impl Shard {
    pub(super) const WHOLE: Self = Self { index: 1, count: 1 };

    /// The stretches' length: a batch, unless that leaves a shard fewer than four of them.
    fn stretch(count: u64, total: u64) -> u64 {
        1 << (total / count / 4).clamp(1, LANES as u64).ilog2()
    }

    /// Its runs, in order, in a study of `total`.
    pub(super) fn runs(self, total: u64) -> impl Iterator<Item = u64> + Send {
        (0..total).filter(move |run| Self::of(*run, self.count, total) == self)
    }

    /// The shard, of `count`, that has `run`.
    pub(super) fn of(run: u64, count: u64, total: u64) -> Self {
        Self { index: run / Self::stretch(count, total) % count + 1, count }
    }

    /// The shard whose runs begin with the sorted `runs`, where they are enough to tell. Rows
    /// do not name their shard, so that they are the same however a study was divided.
    pub(super) fn recognise(runs: &[u64], total: u64) -> Option<Self> {
        let stretch = 1 + runs.windows(2).position(|pair| pair[1] != pair[0] + 1)?;
        let count = (runs[stretch] - runs[0]) / stretch as u64;
        let shard = Self::of(runs[0], count.max(1), total);
        shard.runs(total).take(runs.len()).eq(runs.iter().copied()).then_some(shard)
    }
}

impl std::str::FromStr for Shard {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let numbers = text
            .split_once('/')
            .and_then(|(i, n)| Some((i.trim().parse().ok()?, n.trim().parse().ok()?)));
        match numbers {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("write i/n with i from 1 to n, such as 2/8"),
        }
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}/{}", self.index, self.count)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shards_are_balanced_and_can_be_told_from_their_runs() {
        for (total, count) in [(12, 3), (100, 7), (1024, 2), (5000, 16), (20_000, 3)] {
            for index in 1..=count {
                let shard = Shard { index, count };
                let runs: Vec<_> = shard.runs(total).collect();
                assert!((runs.len() as f64 * count as f64 / total as f64 - 1.0).abs() <= 0.25);
                assert_eq!(Shard::recognise(&runs, total), Some(shard));
            }
        }
    }
}
