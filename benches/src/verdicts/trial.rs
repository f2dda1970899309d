//! One run, drawn at random: a cost, a rule, and a circumstance that may make it go wrong.

use super::outcome::Plant;
use super::shapes::{FRESH, Shape, TUNED};
use es_core::{Constraint, Goal, Hold, Rule, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::fmt;

/// Even seeds draw from the first list, and odd seeds from the second, which is meant to go wrong.
#[rustfmt::skip]
const CIRCUMSTANCES: [&[&str]; 2] = [
    &[
        "plain", "plain", "noise", "noise", "held", "optimum at a bound", "constraint", "dropouts",
        "spikes", "cliff", "quantised", "idle input", "start at the optimum", "failing region",
        "blackout",
    ],
    &[
        "cut short", "cut short", "far", "heavy noise", "heavy noise", "late", "slow", "short hold",
        "light weight", "crawl", "faint dither", "huge dither", "late jump", "warming up",
        "coarse sensor", "dark", "hasty",
    ],
];

/// A run that is ready to be made.
#[derive(Clone)]
pub struct Trial {
    pub(super) seed: u64,
    pub(super) shape: Shape,
    circumstance: &'static str,
    pub(super) settings: Settings,
    pub(super) steps: u64,
    /// The optimum, and the rows of the map from an offset from it to the shape's coordinates.
    pub(super) centre: Vec<f64>,
    pub(super) map: Vec<Vec<f64>>,
    /// The input whose cost is the first gap. It is the start, unless the start is the optimum.
    pub(super) afar: Vec<f64>,
    pub(super) plant: Plant,
}

/// A number whose logarithm is uniform.
fn between(random: &mut ChaCha8Rng, low: f64, high: f64) -> f64 {
    low * (high / low).powf(random.random())
}

impl Trial {
    /// The trial with this number, on a shape that is `fresh` or that the verdict was tuned on.
    pub fn new(seed: u64, fresh: bool) -> Self {
        let random = &mut ChaCha8Rng::seed_from_u64(2 * seed + u64::from(fresh));
        let mut pick = |count: usize| random.random_range(0..count);
        use Rule::{Bounded, Fitted, FixedGain, SelfScaling};
        let rule =
            [SelfScaling, SelfScaling, SelfScaling, FixedGain, FixedGain, Bounded, Fitted][pick(7)];
        let n = [1, 2, 2, 3, 5, 10, 20][pick(if rule == SelfScaling { 7 } else { 5 })];
        let list = CIRCUMSTANCES[seed as usize % 2];
        let (shape, circumstance) =
            (if fresh { FRESH } else { TUNED }[pick(6)], list[pick(list.len())]);

        // A reflection turns the axes, which are then stretched by up to 3.
        let unit = between(random, 1e-2, 1e2);
        let [mirror, way, centre] = [(); 3].map(|()| direction(random, n));
        let row = |i: usize| {
            let stretch = 3f64.powf(i as f64 / n as f64) / unit;
            (0..n).map(|j| stretch * (f64::from(i == j) - 2.0 * mirror[i] * mirror[j])).collect()
        };
        let centre: Vec<f64> = centre.iter().map(|x| 3.0 * unit * x).collect();
        let side = way[0].signum();
        let mut settings =
            Settings::new((0..n).map(|i| centre[i] + side * unit * way[i]).collect());
        let amplitude = unit * between(random, 0.07, 0.4) / (n as f64).sqrt();
        (settings.rule, settings.seed, settings.amplitude) =
            (Some(rule), seed, Some(amplitude.into()));
        settings.goal = if random.random() { Goal::Minimize } else { Goal::Maximize };
        let steps = match rule {
            SelfScaling => between(random, 60.0, 400.0) * (n + 1) as f64,
            Fitted => between(random, 10.0, 20.0) * (n + 2) as f64,
            _ => between(random, 3000.0, 12000.0),
        };
        let scale = settings.goal.sign() * between(random, 1e-3, 1e3);
        let plant =
            Plant { scale, offset: scale * random.random_range(-5.0..5.0), ..Plant::default() };
        let (steps, map) = (steps as u64, (0..n).map(row).collect());
        let afar = settings.start.clone();
        let mut trial =
            Self { seed, shape, circumstance, settings, steps, centre, map, afar, plant };
        trial.complete(random, unit, amplitude);
        trial
    }

    /// Chooses the gain, if the rule has one, and brings the circumstance about.
    fn complete(&mut self, random: &mut ChaCha8Rng, unit: f64, mut amplitude: f64) {
        let (rule, n) = (self.rule(), self.centre.len());
        let has_gain = matches!(rule, Rule::FixedGain | Rule::Bounded);
        let mut draw = |low, high| between(random, low, high);
        let (settings, plant, edge) = (&mut self.settings, &mut self.plant, self.centre[0]);
        let mut speed = draw(6.0, 20.0) / self.steps as f64;
        let mut omega = if rule == Rule::Bounded { 0.36 } else { 0.7 };
        let mut length = 1.0;
        match self.circumstance {
            "noise" => plant.noise = draw(1e-3, 3e-2),
            "heavy noise" => plant.noise = draw(0.1, 5.0),
            "held" if has_gain => (plant.lag, omega) = (draw(0.2, 1.0), omega / 2.0),
            "held" => {
                (plant.lag, plant.delay) = (draw(1.0, 8.0), draw(0.5, 4.0) as usize);
                (settings.hold, plant.noise) = (Some(Hold::Auto), draw(1e-4, 3e-3));
                length = 4.0 + 3.0 * plant.lag + plant.delay as f64;
            }
            "optimum at a bound" => {
                let open = (-1e3 * unit, 1e3 * unit);
                let bounds = (0..n).map(|i| if i == 0 { (edge, open.1) } else { open });
                (settings.bounds, plant.tilt) = (Some(bounds.collect()), draw(0.1, 1.0) / unit);
            }
            "constraint" | "light weight" => {
                plant.tilt = draw(0.3, 1.0) / unit;
                let ratio =
                    if self.seed.is_multiple_of(2) { draw(2.0, 6.0) } else { draw(0.05, 0.5) };
                let weight = ratio * plant.tilt * plant.scale.abs();
                settings.constraints = vec![match ratio > 4.0 {
                    true => Constraint::unweighted("g", Some(edge), None),
                    false => Constraint::new("g", Some(edge), None, weight),
                }];
            }
            "dropouts" => plant.dropouts = draw(0.02, 0.3),
            "spikes" => (plant.spikes, plant.noise) = (draw(0.003, 0.02), draw(1e-4, 3e-3)),
            "cliff" => (plant.cliff, plant.tilt) = (draw(2.0, 30.0), 0.3 / unit),
            "quantised" => plant.quantum = draw(1e-4, 3e-3),
            "idle input" if n > 1 => self.map.iter_mut().for_each(|row| row[n - 1] = 0.0),
            "start at the optimum" => {
                settings.start.clone_from(&self.centre);
                plant.noise = if self.seed.is_multiple_of(4) { draw(1e-4, 1e-2) } else { 0.0 };
            }
            "failing region" => (plant.cliff, plant.tilt) = (f64::NAN, 0.1 / unit),
            "blackout" => (plant.blackout, plant.noise, length) = (0.4, draw(1e-3, 1e-2), 1.7),
            "hasty" if has_gain => speed *= draw(30.0, 3000.0),
            "hasty" => {
                settings.min_amplitude = Some({
                    amplitude *= draw(1.0, 8.0);
                    amplitude.into()
                })
            }
            "cut short" => length = draw(0.02, 0.3),
            "far" => (amplitude, speed) = (amplitude / draw(30.0, 1000.0), speed / 20.0),
            "late" => plant.delay = draw(1.0, 12.0) as usize,
            "slow" => plant.lag = draw(3.0, 100.0),
            "short hold" => {
                (plant.lag, plant.delay) = (draw(5.0, 30.0), draw(1.0, 8.0) as usize);
                length = if has_gain { 1.0 } else { draw(2.0, 7.0).floor() };
                settings.hold = (!has_gain).then_some(Hold::Seconds(length));
            }
            "crawl" if has_gain => speed /= draw(10.0, 1e4),
            "crawl" => {
                settings.max_move = Some((unit / self.steps as f64 / draw(0.5, 10.0)).into())
            }
            "faint dither" => {
                (amplitude, plant.noise) = (amplitude / draw(10.0, 300.0), draw(0.01, 0.1))
            }
            "huge dither" => (amplitude, length) = (amplitude * draw(10.0, 1e3), draw(0.1, 1.0)),
            "late jump" => plant.jump = draw(0.3, 1.0),
            "warming up" => (plant.warming, plant.lag) = (draw(3.0, 100.0), draw(10.0, 100.0)),
            "coarse sensor" => plant.quantum = draw(0.1, 1.0),
            "dark" => (plant.ceiling, plant.noise) = (Some(draw(0.05, 0.7)), draw(1e-3, 0.05)),
            _ => {}
        }
        self.steps = (self.steps as f64 * length) as u64;
        (settings.amplitude, settings.steps) = (Some(amplitude.into()), Some(self.steps));
        if has_gain {
            let gain = speed * unit * unit / plant.scale.abs();
            // The bounded law's mean speed is gain × amplitude² × omega / 2 times the slope.
            let bounded = 2.0 * gain / (amplitude * amplitude * omega);
            settings.gain = Some(if rule == Rule::Bounded { bounded } else { gain }.into());
            settings.omega = Some(omega);
        }
    }

    /// The rule that it runs.
    pub fn rule(&self) -> Rule {
        self.settings.rule.expect("every trial names its rule")
    }

    /// Whether its circumstance is meant to make it go wrong.
    pub fn is_hostile(&self) -> bool {
        self.seed % 2 == 1
    }

    /// Whether it takes only milliseconds.
    pub fn is_quick(&self) -> bool {
        self.rule() != Rule::Fitted || self.centre.len() <= 2 && self.steps <= 80
    }
}

/// A random unit vector.
fn direction(random: &mut ChaCha8Rng, n: usize) -> Vec<f64> {
    let vector: Vec<f64> = (0..n).map(|_| random.sample(StandardNormal)).collect();
    let length = vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    vector.iter().map(|x| x / length).collect()
}

impl fmt::Display for Trial {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { seed, shape: (shape, _), circumstance, steps, .. } = self;
        let (rule, n) = (self.rule(), self.centre.len());
        write!(f, "{seed}, {rule}, {shape}, {circumstance}, {n} inputs, {steps} steps")
    }
}
