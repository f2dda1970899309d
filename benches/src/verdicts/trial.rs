//! One run, drawn at random: a cost, a rule, and a circumstance that may make it go wrong.

use super::shapes::{FRESH, Shape, TUNED};
use super::{RIGHT, WRONG};
use es_core::verdict::{Ending, Record, Verdict};
use es_core::{Constraint, Controller, Goal, Hold, Rule, Settings, Status};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use std::{collections::VecDeque, fmt};

/// Even seeds draw from the first list, and odd seeds from the second, which is meant to go wrong.
#[rustfmt::skip]
const CIRCUMSTANCES: [&[&str]; 2] = [
    &[
        "plain", "plain", "noise", "noise", "held", "optimum at a bound", "constraint", "dropouts",
        "spikes", "cliff", "quantised", "idle input",
    ],
    &[
        "cut short", "cut short", "far", "heavy noise", "heavy noise", "late", "slow", "short hold",
        "light weight", "crawl", "faint dither", "huge dither", "late jump", "warming up",
        "coarse sensor", "dark",
    ],
];

/// A run that is ready to be made.
#[derive(Clone)]
pub struct Trial {
    seed: u64,
    shape: Shape,
    circumstance: &'static str,
    settings: Settings,
    steps: u64,
    /// The optimum, and the rows of the map from an offset from it to the shape's coordinates.
    centre: Vec<f64>,
    map: Vec<Vec<f64>>,
    plant: Plant,
}

/// What stands between the shape and a reading. Costs are in first gaps, and times in steps.
#[derive(Clone, Default)]
struct Plant {
    /// The reading is `offset + scale × cost`.
    offset: f64,
    scale: f64,
    /// A slope along the first input, which presses the optimum against a bound or a constraint.
    tilt: f64,
    cliff: f64,
    /// The share of the way from the start by which the optimum moves, near the end of the run.
    jump: f64,
    /// No cost is greater than this.
    ceiling: Option<f64>,
    lag: f64,
    delay: usize,
    warming: f64,
    noise: f64,
    quantum: f64,
    dropouts: f64,
    spikes: f64,
}

/// How a trial went.
#[derive(Debug)]
pub struct Outcome {
    /// The share of the first gap that the answer leaves, counting a broken constraint as a gap.
    pub left: f64,
    /// What was said of it.
    pub verdict: Verdict,
}

impl Outcome {
    /// 0 for a right answer, 2 for a wrong one, and 1 between.
    pub fn class(&self) -> usize {
        if self.left <= RIGHT { 0 } else { 2 - usize::from(self.left <= WRONG) }
    }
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
        let mut trial = Self { seed, shape, circumstance, settings, steps, centre, map, plant };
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
                let ratio = if self.seed % 2 == 0 { draw(2.0, 6.0) } else { draw(0.05, 0.5) };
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

    /// Whether it takes only milliseconds.
    pub fn is_quick(&self) -> bool {
        self.rule() != Rule::Fitted || self.centre.len() <= 2 && self.steps <= 80
    }

    /// The steady cost above the optimum, which has moved by `jump` of the way to the start.
    fn height(&self, x: &[f64], jump: f64) -> f64 {
        let optimum = |j: usize| self.centre[j] + jump * (self.settings.start[j] - self.centre[j]);
        let along = |row: &Vec<f64>| (0..x.len()).map(|j| row[j] * (x[j] - optimum(j))).sum();
        (self.shape.1)(&self.map.iter().map(along).collect::<Vec<f64>>())
    }

    /// Makes the run, and judges it.
    pub fn run(&self) -> Outcome {
        let (plant, start, edge) = (&self.plant, &self.settings.start, self.centre[0]);
        let first = self.height(start, 0.0);
        let cost = |x: &[f64], jump: f64| {
            let cliff = if x[0] < edge { plant.cliff } else { 0.0 };
            self.height(x, jump) / first + plant.tilt * (x[0] - edge) + cliff
        };
        let design = es_designs::find("kepler").expect("it is built in");
        let mut controller = Controller::new(&self.settings, design).expect("trials are valid");
        let mut record = Record::new(controller.settings(), self.steps);
        if plant.lag == 0.0 && plant.delay == 0 && self.seed % 4 < 2 {
            record = record.sparse(plant.noise + plant.quantum + plant.dropouts > 0.0);
        }
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut state = cost(start, 0.0) + plant.warming;
        let mut pipe = VecDeque::from(vec![state; plant.delay]);
        while controller.steps() < self.steps && controller.status() == Status::Running {
            let (x, late) = (controller.ask(), 20 * controller.steps() >= 19 * self.steps);
            let steady = cost(x, if late { plant.jump } else { 0.0 });
            let steady = plant.ceiling.map_or(steady, |ceiling| steady.min(ceiling));
            state = if plant.lag > 0.0 {
                steady + (state - steady) * (-1.0 / plant.lag).exp()
            } else {
                steady
            };
            pipe.push_back(state);
            let mut reading = pipe.pop_front().unwrap_or(state);
            reading += plant.noise * random.sample::<f64, _>(StandardNormal);
            if random.random_bool(plant.spikes) {
                reading += random.random_range(-3.0..3.0);
            }
            if plant.quantum > 0.0 {
                reading = (reading / plant.quantum).round() * plant.quantum;
            }
            let lost = random.random_bool(plant.dropouts);
            let outputs =
                [if lost { f64::NAN } else { plant.offset + plant.scale * reading }, x[0]];
            record.observe(&controller, &outputs);
            controller.tell_outputs(&outputs);
        }
        let answer = controller.estimate();
        // Beyond a constraint, what the tilt gains counts as a loss instead.
        let gap = cost(answer, plant.jump) + 2.0 * plant.tilt * (edge - answer[0]).max(0.0);
        let verdict = record.judge(&controller, Ending::Finished, None);
        Outcome { left: gap / cost(start, 0.0), verdict }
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
