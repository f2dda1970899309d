//! How soon a run reaches the optimum of a plant with delay and lag.

mod cases;
mod drawn;
mod model;
mod unseen;

pub use cases::{YARDSTICKS, standard};
pub use drawn::drawn;
pub use unseen::unseen;

use es_core::{Controller, Hold, Plant, Rule, Settings};
use es_plants::{Sensor, SensorSettings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// A run has arrived once its estimate's steady gap stays within this share of the first.
const ARRIVED: f64 = 0.01;

/// A plant, its sensor, and the run's settings but for the rule and the hold.
pub struct Case {
    /// Its row in the table.
    pub name: String,
    /// The start, the amplitude, `dt` and `steps`.
    pub settings: Settings,
    plant: Box<dyn Fn() -> Box<dyn Plant> + Sync>,
    sensor: SensorSettings,
    faults: Faults,
}

/// What else happens to a reading.
#[derive(Clone, Copy, Default)]
struct Faults {
    /// It is rounded to a multiple of this.
    quantum: f64,
    /// The chances that it is missing, and that it is 20 too high.
    missing: f64,
    wild: f64,
}

impl Faults {
    /// `draw` is drawn evenly from 0 to 1.
    fn spoil(self, cost: f64, draw: f64) -> f64 {
        match draw {
            _ if draw < self.missing => f64::NAN,
            _ if draw > 1.0 - self.wild => cost + 20.0,
            _ if self.quantum > 0.0 => (cost / self.quantum).round() * self.quantum,
            _ => cost,
        }
    }
}

/// How one run went.
pub struct Run {
    /// The time from which it had arrived, or infinity if it was lost: if that is in its last fifth.
    pub time: f64,
    /// The controller as it ended.
    pub controller: Controller,
}

impl Case {
    /// One run.
    pub fn run(&self, rule: Rule, hold: Hold, seed: u64) -> Run {
        let mut settings = self.settings.clone();
        (settings.rule, settings.hold, settings.seed) = (Some(rule), Some(hold), seed);
        let (dt, steps) = (settings.dt.unwrap_or(1.0), settings.steps.expect("a length"));
        let design = es_designs::find("kepler").expect("a built-in design");
        let mut controller = Controller::new(&settings, design).expect("valid settings");
        let mut sensor = Sensor::new(&self.sensor, dt, seed).expect("a valid sensor");
        let (mut plant, mut random) = ((self.plant)(), ChaCha8Rng::seed_from_u64(seed));

        // Where the optimum moves, the last one counts.
        let end = steps as f64 * dt;
        let best = plant.optimum(end).expect("a known optimum").cost;
        let gap = |plant: &mut dyn Plant, x: &[f64]| {
            plant.steady_cost(end, x).map_or(f64::INFINITY, |cost| (cost - best).abs())
        };
        let near = ARRIVED * gap(&mut *plant, &settings.start);
        let (mut estimate, mut there, mut away_until) = (settings.start.clone(), false, 0);
        for step in 0..steps {
            let measured = plant.step(step as f64 * dt, dt, controller.ask());
            let mut cost = [measured.map_or(f64::NAN, |outputs| outputs[0])];
            sensor.read(&mut cost);
            controller.tell(self.faults.spoil(cost[0], random.random()));
            if controller.estimate() != estimate {
                estimate.copy_from_slice(controller.estimate());
                there = gap(&mut *plant, &estimate) <= near;
            }
            if !there {
                away_until = if controller.diverged() { steps } else { step + 1 };
            }
            if away_until == steps {
                break;
            }
        }
        let lost = 5 * away_until > 4 * steps;
        Run { time: if lost { f64::INFINITY } else { (away_until + 1) as f64 * dt }, controller }
    }

    /// The best of twelve fixed holds for the self-scaling rule, in seconds, and its median time.
    /// They are spread geometrically from one step to a sixtieth of the run.
    pub fn best_hold(&self, seeds: u64) -> (f64, f64) {
        let longest = self.settings.steps.expect("a length") as f64 / 60.0;
        let trial = |i: i32| {
            let steps = longest.powf(f64::from(i) / 11.0).round().max(f64::from(i + 1));
            let hold = steps * self.settings.dt.unwrap_or(1.0);
            let time = |seed| self.run(Rule::SelfScaling, Hold::Seconds(hold), seed).time;
            (hold, median((0..seeds).map(time)))
        };
        (0..12).map(trial).min_by(|a, b| a.1.total_cmp(&b.1)).expect("twelve trials")
    }
}

/// The middle value, or the upper of two.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

/// The geometric mean.
pub fn geometric_mean(values: &[f64]) -> f64 {
    (values.iter().map(|value| value.ln()).sum::<f64>() / values.len() as f64).exp()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each standard plant's median time as a share of its yardstick, and the runs that were lost.
    fn ratios(rule: Rule, seeds: u64) -> (Vec<f64>, usize) {
        let mut lost = 0;
        let ratio = |(case, best): (&Case, f64)| {
            let times = (0..seeds).map(|seed| case.run(rule, Hold::Auto, seed).time);
            median(times.inspect(|time| lost += usize::from(time.is_infinite()))) / best
        };
        (standard().iter().zip(YARDSTICKS).map(ratio).collect(), lost)
    }

    #[test]
    fn the_automatic_hold_meets_its_targets() {
        let (ratios, lost) = ratios(Rule::SelfScaling, 9);
        assert!(lost <= 2 && ratios.iter().all(|&ratio| ratio <= 2.5), "{lost} lost, {ratios:?}");
        assert!(geometric_mean(&ratios) < 1.0, "{ratios:?}");
    }

    #[test]
    fn the_fitted_rule_beats_the_best_fixed_hold() {
        let (ratios, lost) = ratios(Rule::Fitted, 1);
        assert!(lost == 0 && geometric_mean(&ratios) < 1.0, "{lost} lost, {ratios:?}");
    }

    #[test]
    fn few_plants_drawn_at_random_are_lost() {
        let lost =
            |&number: &u64| drawn(number).run(Rule::SelfScaling, Hold::Auto, 0).time.is_infinite();
        let lost: Vec<u64> = (10_000..10_300).filter(lost).collect();
        assert!(lost.len() <= 5, "{lost:?}");
    }
}
