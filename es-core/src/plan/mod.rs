//! Validated settings, with the defaults filled in.

mod check;
mod gain;
mod stages;

pub(crate) use gain::GainPlan;
pub(crate) use stages::HoldPlan;

use crate::guards::Guards;
use crate::limits::Limits;
use crate::objective::Merit;
use crate::outputs::Outputs;
use crate::{Goal, Objective, Rule, Settings, SettingsError};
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
    pub(crate) steps: Option<u64>,
    pub(crate) phases: Option<Vec<f64>>,
    pub(crate) max_skips: u64,
    /// The stages, in the chain's order and as they are before the first step.
    pub(crate) outputs: Outputs,
    pub(crate) guards: Option<Guards>,
    pub(crate) hold: Option<HoldPlan>,
    pub(crate) merit: Merit,
    pub(crate) outlier_limit: Option<f64>,
    pub(crate) rule: RulePlan,
    pub(crate) limits: Limits,
}

#[derive(Clone)]
pub(crate) enum RulePlan {
    FixedGain(GainPlan),
    SelfScaling(ScalingPlan),
    Fitted(ScalingPlan),
    Bounded(GainPlan),
}

impl RulePlan {
    pub(crate) fn name(&self) -> Rule {
        match self {
            Self::FixedGain(_) => Rule::FixedGain,
            Self::SelfScaling(_) => Rule::SelfScaling,
            Self::Fitted(_) => Rule::Fitted,
            Self::Bounded(_) => Rule::Bounded,
        }
    }
}

#[derive(Clone)]
pub(crate) struct ScalingPlan {
    pub(crate) min_amplitude: Vec<f64>,
    pub(crate) max_amplitude: Vec<f64>,
    pub(crate) seed: u64,
}

impl Plan {
    pub(crate) fn new(settings: &Settings) -> Result<Self> {
        Self::with_objective(settings, None)
    }

    pub(crate) fn with_objective(
        settings: &Settings,
        objective: Option<Objective>,
    ) -> Result<Self> {
        let n = settings.start.len();
        if !(1..=Settings::MAX_INPUTS).contains(&n) {
            let problem = format!("needs 1 to {} numbers, not {n}", Settings::MAX_INPUTS);
            return Err(SettingsError::new("start", problem));
        }
        let check = Check { settings, n };
        let start = check.list("start", &settings.start, Range::Finite)?;
        check.bounds()?;
        let limits = check.limits()?;
        let amplitude = check.amplitude(&limits)?;
        let dt = Range::Positive.check("dt", settings.dt.unwrap_or(1.0))?;
        check.limits_on_outputs()?;
        if objective.as_ref().is_some_and(|objective| objective.outputs().is_empty()) {
            return Err(SettingsError::new("objective", "must read at least one measured output"));
        }
        let rule = match (check.rule(objective.is_some())?, &settings.gain) {
            (Rule::Bounded, Some(gain)) => RulePlan::Bounded(check.bounded(gain, &amplitude, dt)?),
            (_, Some(gain)) => RulePlan::FixedGain(check.fixed_gain(gain, &amplitude)?),
            (Rule::Fitted, None) => RulePlan::Fitted(check.self_scaling(&amplitude, &limits)?),
            (_, None) => RulePlan::SelfScaling(check.self_scaling(&amplitude, &limits)?),
        };
        let (merit, mut outputs) = Merit::new(settings, objective);
        let phases = settings.phases.as_ref();
        Ok(Self {
            guards: Guards::new(&settings.trips, &settings.only_while, &start, &mut outputs),
            hold: check.hold(dt)?,
            outlier_limit: check.outlier_limit()?,
            max_skips: settings.max_skips.unwrap_or(Settings::DEFAULT_MAX_SKIPS),
            goal: settings.goal,
            steps: settings.steps,
            bounds: settings.bounds.clone(),
            phases: phases.map(|p| check.list("phases", p, Range::Finite)).transpose()?,
            reach: amplitude.iter().map(|a| RUNAWAY * a).collect(),
            start,
            amplitude,
            dt,
            outputs,
            merit,
            rule,
            limits,
        })
    }

    /// Input `i`'s bounds, infinite where it has none.
    pub(crate) fn range(&self, i: usize) -> (f64, f64) {
        (self.limits.0[i].low, self.limits.0[i].high)
    }

    /// The slowest dither's period in steps, for a law with a gain.
    pub(crate) fn period(&self) -> Option<f64> {
        let (RulePlan::FixedGain(law) | RulePlan::Bounded(law)) = &self.rule else { return None };
        let slowest = law.frequencies.iter().copied().fold(f64::INFINITY, f64::min);
        Some(core::f64::consts::TAU / (law.omega * slowest * self.dt))
    }

    /// Whether nothing stands between the plant and the rule but penalties of a given weight.
    pub(crate) fn is_lone_rule(&self) -> bool {
        let Merit { objective, terms, .. } = &self.merit;
        self.guards.is_none()
            && self.hold.is_none()
            && objective.is_none()
            && terms.iter().all(|term| !term.searched && !term.safe)
            && self.outlier_limit.is_none()
            && !self.limits.are_on()
    }

    /// Refuses `values` unless they are one finite number an input.
    pub(crate) fn check_input(&self, field: &'static str, values: &[f64]) -> Result<()> {
        check::numbers(field, values, self.start.len(), Range::Finite)
    }

    /// Refuses them outside the bounds too.
    pub(crate) fn check_inside(&self, field: &'static str, values: &[f64]) -> Result<()> {
        self.check_input(field, values)?;
        values.iter().enumerate().try_for_each(|(i, &x)| check::inside(field, i, x, self.range(i)))
    }

    pub(crate) fn to_settings(&self, given: &Settings) -> Settings {
        let mut settings = given.clone();
        settings.dt = Some(self.dt);
        settings.amplitude = Some(self.amplitude.clone().into());
        settings.rule = Some(self.rule.name());
        match &self.rule {
            RulePlan::Bounded(plan) => {
                settings.gain = Some(plan.gain.clone().into());
                settings.frequencies = Some(plan.frequencies.clone());
                settings.omega = Some(plan.omega);
            }
            RulePlan::FixedGain(plan) => {
                settings.gain = Some(plan.gain.clone().into());
                settings.frequencies = Some(plan.frequencies.clone());
                settings.washout = Some(plan.washout);
            }
            RulePlan::SelfScaling(plan) | RulePlan::Fitted(plan) => {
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
