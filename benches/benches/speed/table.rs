//! Timing several contenders in turn, so that all meet the same load on the machine.

use criterion::{Criterion, SamplingMode};
use std::time::Duration;

/// Something timed: its name, the steps in one call, and the call, which returns its seconds.
pub(crate) struct Side<'a> {
    name: String,
    steps: u64,
    call: Box<dyn FnMut() -> f64 + 'a>,
}

pub(crate) fn side<'a>(name: &str, steps: u64, call: impl FnMut() -> f64 + 'a) -> Side<'a> {
    Side { name: name.into(), steps, call: Box::new(call) }
}

pub(crate) struct Tables {
    criterion: Criterion,
    pub(crate) text: String,
}

impl Tables {
    pub(crate) fn new() -> Self {
        let criterion = Criterion::default()
            .sample_size(10)
            .warm_up_time(Duration::from_millis(1))
            .measurement_time(Duration::from_millis(200))
            .nresamples(2000);
        Self { criterion: criterion.configure_from_args(), text: String::new() }
    }

    /// Adds a table of each side's median time, and of its median speed beside the first side's.
    /// Criterion records the second side.
    pub(crate) fn add(&mut self, title: &str, mut sides: Vec<Side>) {
        let mut rounds: Vec<Vec<f64>> = Vec::new();
        let mut group = self.criterion.benchmark_group("speed");
        group.sampling_mode(SamplingMode::Flat).bench_function(title, |bencher| {
            bencher.iter_custom(|calls| {
                let round = |_| {
                    let seconds: Vec<f64> = sides.iter_mut().map(|side| (side.call)()).collect();
                    let each = seconds.iter().zip(&sides);
                    rounds.push(each.map(|(all, side)| 1e9 * all / side.steps as f64).collect());
                    seconds[1]
                };
                Duration::from_secs_f64((0..calls).map(round).sum())
            });
        });
        group.finish();
        // A filter on the command line has left this table out.
        if rounds.is_empty() {
            return;
        }
        let median = |of: &dyn Fn(&Vec<f64>) -> f64| {
            let mut values: Vec<_> = rounds.iter().map(of).collect();
            values.sort_by(f64::total_cmp);
            values[values.len() / 2]
        };
        self.text +=
            &format!("\n| {title} | ns a step | times as fast as the first |\n|---|---|---|\n");
        for (i, side) in sides.iter().enumerate() {
            let (time, speed) = (median(&|round| round[i]), median(&|round| round[0] / round[i]));
            self.text += &format!("| {} | {time:.2} | {speed:.2} |\n", side.name);
        }
    }
}
