//! Ranking contenders fairly: each at its own best setting, chosen on some trials and scored on
//! the others.

use super::results::{CellRuns, Results};
use super::row::Outcome;
use super::schedule::LAST;
use super::standings::{Point, Ranking, Score, Standing};
use super::statistics::Sorted;
use crate::Status;
use std::collections::BTreeMap;

impl Results {
    /// One ranking for each scenario.
    pub(super) fn rank(&self) -> Vec<Ranking> {
        let cells: Vec<_> = self.cells.iter().collect();
        let rank = |scenario: &[(&[u32; 3], &CellRuns)]| {
            let first = scenario[0].1;
            let designs = || scenario.chunk_by(|a, b| a.0[1] == b.0[1]);
            let held_out = designs().any(|cells| cells.len() > 1)
                && first.outcomes.iter().any(|run| run.trial > 0);
            let standing = |cells: &[(_, &CellRuns)]| {
                self.standing(&cells.iter().map(|cell| cell.1).collect::<Vec<_>>(), held_out)
            };
            let known = scenario.iter().all(|(_, cell)| cell.outcomes[0].optimum_known);
            Ranking {
                scenario: first.labels[0].clone(),
                gap_to: if known { "optimum" } else { "best-seen" },
                held_out,
                tolerance: first.outcomes[0].tolerance,
                designs: in_order(designs().map(standing).collect()),
            }
        };
        cells.chunk_by(|a, b| a.0[0] == b.0[0]).map(rank).collect()
    }

    fn gaps(&self, runs: &[&Outcome], k: usize) -> Sorted {
        runs.iter().map(|run| self.gap(run, k)).collect()
    }

    /// The cell with the least median gap on one `half` of the trials. One that loses a quarter
    /// of its runs is a last resort, since its median may well be lost on the other half.
    fn choose<'a>(&self, cells: &[&'a CellRuns], half: Option<u64>) -> &'a CellRuns {
        let merit = |cell: &CellRuns| {
            let runs = cell.half(half);
            // Medians tie at zero or infinity; then the rest of the spread decides.
            let [low, median, high] = self.gaps(&runs, LAST).quartiles();
            let lost = failures(&runs) + violations(&runs);
            let is_fragile = 4 * lost >= runs.len();
            (is_fragile, median, high, lost, low, worst_violation(&runs).unwrap_or(f64::INFINITY))
        };
        let merits = cells.iter().map(|cell| (merit(cell), *cell));
        merits
            .reduce(|best, next| if next.0 < best.0 { next } else { best })
            .map_or(cells[0], |best| best.1)
    }

    /// One contender's standing, from its cells.
    fn standing(&self, cells: &[&CellRuns], held_out: bool) -> Standing {
        let chosen = self.choose(cells, held_out.then_some(0));
        let runs = chosen.half(held_out.then_some(1));
        // Runs of one trial are not independent, so each trial counts once.
        let trials = self.medians(&runs, |run| run.trial);
        let samples: Vec<_> = runs.iter().map(|run| self.samples_to_tolerance(run)).collect();
        let solved = |by: u64| {
            samples.iter().filter(|needed| **needed <= by as f64).count() as f64 / runs.len() as f64
        };
        let point = |(k, samples)| Point {
            samples,
            gap: self.gaps(&runs, k).quartiles(),
            solved: solved(samples),
        };
        let checkpoints = chosen.outcomes[0].checkpoints();
        let mut curve: Vec<_> = checkpoints.into_iter().enumerate().map(point).collect();
        curve.dedup_by_key(|point| point.samples);
        let [low, _, high] = self.gaps(&runs, LAST).quartiles();
        let finished = runs.iter().filter(|run| run.status == Status::Finished);
        let (setting, settings) =
            (self.setting(chosen), Vec::from_iter(cells.iter().map(|cell| self.score(cell))));
        Standing {
            rank: 0,
            cell: chosen.outcomes[0].cell,
            design: chosen.labels[1].clone(),
            tie: Vec::new(),
            at_edge: super::cautions::at_edge(&setting, &settings),
            runs: runs.len(),
            failures: failures(&runs),
            violations: violations(&runs),
            worst_violation: worst_violation(&runs),
            median_gap: trials.median(),
            spread: [low, high],
            interval: trials.median_interval().map(|interval| self.widen(interval, &runs)),
            success: solved(checkpoints[LAST]),
            samples_to_tolerance: samples.iter().copied().collect::<Sorted>().median(),
            ripple: finished.map(|run| run.ripple).collect::<Sorted>().median(),
            setting,
            settings,
            curve,
        }
    }

    /// The median gap of each group of `runs`.
    fn medians(&self, runs: &[&Outcome], group: impl Fn(&Outcome) -> u64) -> Sorted {
        let mut runs = runs.to_vec();
        runs.sort_by_key(|run| group(run));
        runs.chunk_by(|a, b| group(a) == group(b))
            .map(|runs| self.gaps(runs, LAST).median())
            .collect()
    }

    /// Widens an interval by the errors that all trials share, and that their spread therefore hides.
    fn widen(&self, [low, high]: [f64; 2], runs: &[&Outcome]) -> [f64; 2] {
        // Every start meets the same few seeds, and a run soon forgets its start but not its noise.
        let seeds = self.medians(runs, |run| run.late.as_ref().map_or(0, |late| late.repeat));
        let [least, most] = seeds.median_interval().unwrap_or(seeds.range());
        let has_repeats =
            runs.iter().any(|run| run.late.as_ref().is_some_and(|late| late.repeat > 0));
        let [low, high] = if has_repeats { [low.min(least), high.max(most)] } else { [low, high] };
        // With the same dither, they may all settle on the same ripple. Its mean is known to two
        // standard errors of 256 samples, and nothing is known to better than rounding.
        let error =
            |run: &&Outcome| Some(run.late.as_ref()?.swing / 8.0 + 1e-14 * self.gap(run, 0));
        let errors: Sorted = runs.iter().filter_map(error).filter(|x| x.is_finite()).collect();
        let blur = Some(errors.median()).filter(|x| x.is_finite()).unwrap_or(0.0);
        [(low - blur).max(0.0), high + blur]
    }

    /// A field that only other contenders vary has an empty label.
    fn setting(&self, cell: &CellRuns) -> BTreeMap<String, String> {
        let pairs = self.grid.iter().cloned().zip(cell.labels[2..].iter().cloned());
        pairs.filter(|(_, value)| !value.is_empty()).collect()
    }

    fn score(&self, cell: &CellRuns) -> Score {
        let runs = cell.half(None);
        Score {
            setting: self.setting(cell),
            median_gap: self.gaps(&runs, LAST).median(),
            failures: failures(&runs),
            violations: violations(&runs),
        }
    }
}

fn failures(runs: &[&Outcome]) -> usize {
    runs.iter().filter(|run| run.status != Status::Finished).count()
}

fn violations(runs: &[&Outcome]) -> usize {
    runs.iter().filter(|run| run.is_broken()).count()
}

fn worst_violation(runs: &[&Outcome]) -> Option<f64> {
    runs.iter().filter_map(|run| run.late.as_ref()?.violation).reduce(f64::max)
}

/// Sorts by the median gap. A new rank begins at the first that is clearly beaten by one in the
/// present rank, so no member of a rank clearly beats another.
fn in_order(mut rest: Vec<Standing>) -> Vec<Standing> {
    rest.sort_by(|a, b| a.median_gap.total_cmp(&b.median_gap));
    let mut ranked = Vec::new();
    while !rest.is_empty() {
        let mut bar = f64::INFINITY;
        let keeps_up = |design: &&Standing| {
            let [low, high] = design.interval.unwrap_or([0.0, f64::INFINITY]);
            bar = bar.min(high);
            low <= bar
        };
        let names: Vec<_> = rest.iter().take_while(keeps_up).map(|d| d.design.clone()).collect();
        let rank = ranked.len() + 1;
        ranked.extend(rest.drain(..names.len().max(1)).map(|design| {
            let tie = names.iter().filter(|name| **name != design.design).cloned().collect();
            Standing { rank, tie, ..design }
        }));
    }
    ranked
}
