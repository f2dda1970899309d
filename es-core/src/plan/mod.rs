//! Validated settings, with the defaults filled in.

mod check;

use crate::{Goal, Settings, SettingsError};
use alloc::{format, vec::Vec};
use check::{Check, Range};

type Result<T> = core::result::Result<T, SettingsError>;

/// An estimate this many first amplitudes from the start has diverged.
const RUNAWAY: f64 = 1e9;

#[derive(Clone)]
pub(crate) struct Plan {
    pub(crate) start: Vec<f64>,
    /// Positive, except that it is 0 for an input whose bounds are equal.
    pub(crate) amplitude: Vec<f64>,
    /// How far each input may go from its start before the run has diverged.
    pub(crate) reach: Vec<f64>,
    pub(crate) goal: Goal,
    pub(crate) bounds: Option<Vec<(f64, f64)>>,
    pub(crate) dt: f64,
    pub(crate) phases: Option<Vec<f64>>,
    pub(crate) rule: RulePlan,
}

#[derive(Clone)]
pub(crate) enum RulePlan {
    FixedGain(GainPlan),
    SelfScaling(ScalingPlan),
}

#[derive(Clone)]
pub(crate) struct GainPlan {
    pub(crate) gain: Vec<f64>,
    pub(crate) omega: f64,
    pub(crate) frequencies: Vec<f64>,
    /// Cut-offs, with 0 for off.
    pub(crate) washout: f64,
    pub(crate) lowpass: f64,
    pub(crate) delay: f64,
    /// The final amplitudes, and the step that reaches them.
    pub(crate) shrink: Option<(Vec<f64>, u64)>,
}

#[derive(Clone)]
pub(crate) struct ScalingPlan {
    pub(crate) min_amplitude: Vec<f64>,
    pub(crate) max_amplitude: Vec<f64>,
    pub(crate) seed: u64,
}

impl Plan {
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        let n = settings.start.len();
        if !(1..=Settings::MAX_INPUTS).contains(&n) {
            let problem = format!("needs 1 to {} numbers, not {n}", Settings::MAX_INPUTS);
            return Err(SettingsError::new("start", problem));
        }
        let check = Check { settings, n };
        let start = check.list("start", &settings.start, Range::Finite)?;
        check.bounds()?;
        let amplitude = check.amplitude()?;
        let phases = settings.phases.as_ref();
        Ok(Self {
            start,
            goal: settings.goal,
            bounds: settings.bounds.clone(),
            dt: Range::Positive.check("dt", settings.dt.unwrap_or(1.0))?,
            phases: phases.map(|p| check.list("phases", p, Range::Finite)).transpose()?,
            rule: match &settings.gain {
                Some(gain) => RulePlan::FixedGain(check.fixed_gain(gain, &amplitude)?),
                None => RulePlan::SelfScaling(check.self_scaling(&amplitude)?),
            },
            reach: amplitude.iter().map(|a| RUNAWAY * a).collect(),
            amplitude,
        })
    }

    pub(crate) fn to_settings(&self, given: &Settings) -> Settings {
        let mut settings = given.clone();
        settings.dt = Some(self.dt);
        settings.amplitude = Some(self.amplitude.clone().into());
        match &self.rule {
            RulePlan::FixedGain(plan) => {
                settings.gain = Some(plan.gain.clone().into());
                settings.frequencies = Some(plan.frequencies.clone());
                settings.washout = Some(plan.washout);
            }
            RulePlan::SelfScaling(plan) => {
                settings.min_amplitude = Some(plan.min_amplitude.clone().into());
                settings.max_amplitude = Some(plan.max_amplitude.clone().into());
            }
        }
        settings
    }
}

/// Whether `estimate` is within `reach` of `start`, which it is not if it is NaN.
#[inline(always)]
pub(crate) fn in_reach(estimate: impl Iterator<Item = f64>, start: &[f64], reach: &[f64]) -> bool {
    estimate
        .zip(start)
        .zip(reach)
        .fold(true, |all, ((x, start), reach)| all & ((x - start).abs() <= *reach))
}
