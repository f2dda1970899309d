//! Warnings about settings that are valid but unlikely to work.

mod aliasing;
mod resonance;
mod sensor;

pub use sensor::advise_on_sensor;

use super::noise_factor;
use super::text::rounded;
use crate::{Design, Rule, Settings};
use core::f64::consts::TAU;
use core::fmt;

/// The noise factor that earns a warning: five times what `kepler` has at any n.
const LOUD: f64 = 50.0;
/// The turns that the slowest dither needs to fill the cube, roughly.
const TURNS: f64 = 10.0;
/// The steps an input below which the self-scaling rule has hardly begun.
const STEPS_AN_INPUT: u64 = 10;

/// One warning.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Advice {
    /// The setting to change.
    pub field: &'static str,
    /// What is wrong and what to do, complete without the field's name.
    pub message: String,
    /// Whether the run may well work all the same, if less well or only if it goes on for longer.
    pub mild: bool,
}

impl fmt::Display for Advice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Warnings about running `design` with `settings`, at most one of each kind.
///
/// Settings that [`Settings::resolved`] refuses get none. Without `steps`, the run is taken to
/// be long enough.
///
/// ```
/// let mut settings = es_core::Settings::new(vec![0.0, 0.0]);
/// settings.amplitude = Some(0.1.into());
/// settings.gain = Some(0.01.into());
/// settings.omega = Some(0.1);
/// settings.frequencies = Some(vec![1.0, 2.0]);
///
/// let advice = es_core::analysis::advise(&settings, &es_designs::Sinusoidal);
/// assert_eq!(advice[0].field, "frequencies");
/// ```
pub fn advise(settings: &Settings, design: &dyn Design) -> Vec<Advice> {
    let Ok(settings) = settings.resolved() else {
        return Vec::new();
    };
    let n = settings.start.len();
    // The bounded law has a dither of its own.
    let design = Some(design).filter(|_| settings.rule != Some(Rule::Bounded));
    let mut advice = Vec::new();
    if let Some(tones) = Tones::new(&settings) {
        let equal = resonance::equal(&tones);
        let short = tones.too_short(equal.is_none());
        advice.extend(equal.or_else(|| resonance::low_order(&tones)));
        advice.extend(aliasing::check(&tones, design));
        advice.extend(short);
        advice.extend(tones.washed_out(settings.washout.unwrap_or(0.0)));
    } else {
        advice.extend(settings.steps.and_then(|steps| too_few_steps(steps, n)));
    }
    advice.extend(design.and_then(|design| noisy(design, n)));
    advice
}

fn noisy(design: &dyn Design, n: usize) -> Option<Advice> {
    let factor = noise_factor(design, n);
    let size = match factor {
        ..=LOUD => return None,
        _ if factor.is_finite() => format!("by {}", rounded(factor)),
        _ => "by more than can be computed".into(),
    };
    let message = format!(
        "with {n} inputs, design `{}` multiplies the power of noise and ripple {size}; \
         use `kepler`, whose noise factor stays below 10",
        design.name()
    );
    Some(Advice { field: "design", message, mild: false })
}

fn too_few_steps(steps: u64, n: usize) -> Option<Advice> {
    let needed = STEPS_AN_INPUT * n as u64;
    (steps < needed).then(|| Advice {
        field: "steps",
        mild: true,
        message: format!(
            "the run is too short for the self-scaling rule to find its scale: it has {steps} of \
             the {needed} steps ({STEPS_AN_INPUT} an input) that this takes; allow about {}",
            5 * needed
        ),
    })
}

/// The fixed-gain law's dither.
struct Tones {
    /// Each input's ω̂ and its number from 1, slowest first.
    sorted: Vec<(f64, usize)>,
    omega: f64,
    dt: f64,
    steps: f64,
}

impl Tones {
    fn new(resolved: &Settings) -> Option<Self> {
        let mut sorted: Vec<_> = resolved.frequencies.as_ref()?.iter().copied().zip(1..).collect();
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let steps = resolved.steps.map_or(f64::INFINITY, |steps| steps as f64);
        Some(Self { sorted, omega: resolved.omega?, dt: resolved.dt?, steps })
    }

    /// The steps in one turn at a relative frequency.
    fn period(&self, frequency: f64) -> f64 {
        TAU / (self.omega * frequency * self.dt)
    }

    fn too_short(&self, distinct: bool) -> Option<Advice> {
        let (slowest, input) = self.sorted[0];
        let mut needed = TURNS * self.period(slowest);
        let mut reason = format!("input {input} to make {TURNS} turns");
        let gaps = self.sorted.windows(2).map(|f| (f[1].0 - f[0].0, f[0].1, f[1].1));
        if let Some((gap, i, j)) = gaps.min_by(|a, b| a.0.total_cmp(&b.0))
            && distinct
            && self.period(gap) > needed
        {
            needed = self.period(gap);
            reason = format!("the close frequencies of inputs {i} and {j} to drift a turn apart");
        }
        (self.steps < needed).then(|| Advice {
            field: "steps",
            mild: true,
            message: format!(
                "the run is too short for the dither to fill the cube: it takes {:.0} steps for \
                 {reason}, and the run has {}; run longer, or raise `omega`",
                needed.ceil(),
                self.steps
            ),
        })
    }

    fn washed_out(&self, washout: f64) -> Option<Advice> {
        let slowest = self.omega * self.sorted[0].0;
        (washout > slowest).then(|| Advice {
            field: "washout",
            mild: false,
            message: format!(
                "the washout at {} rad/s removes most of the slowest dither's signal, at {} \
                 rad/s; lower it to {} or less",
                rounded(washout),
                rounded(slowest),
                rounded(slowest / 10.0)
            ),
        })
    }
}
