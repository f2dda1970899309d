//! The settings of the stages around the rule, and the choice of the rule.

use super::Result;
use super::check::{Check, Range, unused};
use crate::limits::{InputLimits, Limits};
use crate::{Hold, PerInput, Rule, SettingsError};
use alloc::{format, vec, vec::Vec};

/// The most steps in a hold, or readings in an average.
const LONGEST_HOLD: f64 = 1e15;
/// The most inputs that the fitted rule takes when asked. A step costs their cube and more.
const MOST_FITTED: usize = 50;

#[derive(Clone)]
pub(crate) struct HoldPlan {
    /// The steps until the first reading that counts, or `None` to find them.
    pub(crate) fixed: Option<u64>,
    /// The readings to average, at least 1.
    pub(crate) average: u64,
    /// Whether only to test the plant.
    pub(crate) probe: bool,
}

impl Check<'_> {
    pub(super) fn rule(&self, has_objective: bool) -> Result<Rule> {
        let s = self.settings;
        let safe = s.constraints.iter().position(|constraint| constraint.safe);
        let rule = s.rule.unwrap_or_else(|| s.default_rule(has_objective));
        let refuse = |field, problem| Err(SettingsError::new(field, problem));
        match (rule, s.gain.is_some(), safe) {
            (Rule::FixedGain | Rule::Bounded, false, _) => {
                refuse("gain", format!("is required with `rule: {rule}`"))
            }
            (Rule::SelfScaling | Rule::Fitted, true, _) => {
                refuse("gain", format!("has no effect with `rule: {rule}`: remove one of the two"))
            }
            (Rule::SelfScaling | Rule::Bounded, _, Some(i)) => {
                let problem = format!(
                    "has `safe` on `{:.60}`, which the rule {rule} would not enforce: choose \
                     `rule: Fitted`, or `rule: FixedGain` with a `gain`",
                    s.constraints[i].output
                );
                Err(SettingsError::new("constraints", problem).at(i))
            }
            (Rule::Fitted, ..) if self.n > MOST_FITTED => {
                refuse("rule", format!("Fitted takes at most {MOST_FITTED} inputs, not {}", self.n))
            }
            _ => Ok(rule),
        }
    }

    /// Checks `constraints`, `trips` and `only_while`.
    pub(super) fn limits_on_outputs(&self) -> Result<()> {
        let s = self.settings;
        for (i, constraint) in s.constraints.iter().enumerate() {
            constraint.validate().map_err(|error| error.at(i))?;
        }
        for (field, limits) in [("trips", &s.trips), ("only_while", &s.only_while)] {
            for (i, limit) in limits.iter().enumerate() {
                limit.validate(field).map_err(|error| error.at(i))?;
            }
        }
        Ok(())
    }

    pub(super) fn hold(&self, dt: f64) -> Result<Option<HoldPlan>> {
        let s = self.settings;
        if s.gain.is_some() {
            let given = [("hold", s.hold.is_some()), ("average", s.average.is_some())];
            unused(
                &given,
                "has no effect with `gain`, whose dither never waits: remove one of the two",
            )?;
        }
        let steps = |field, steps: f64| {
            let problem = || format!("must give 1 to {LONGEST_HOLD:e} steps, not {steps:?}");
            let within = (1.0..=LONGEST_HOLD).contains(&steps);
            within.then_some(steps as u64).ok_or_else(|| SettingsError::new(field, problem()))
        };
        let fixed = match s.hold {
            None => Some(1),
            Some(Hold::Auto | Hold::Probe) => None,
            Some(Hold::Seconds(seconds)) => {
                // The slack makes 0.3 s three steps of 0.1 s, whichever way the quotient rounds.
                let exact = Range::Positive.check("hold", seconds)? / dt * (1.0 - 1e-12);
                Some(steps("hold", libm::ceil(exact).max(1.0))?)
            }
        };
        let average = steps("average", s.average.unwrap_or(1) as f64)?;
        let probe = s.hold == Some(Hold::Probe);
        Ok(((fixed, average) != (Some(1), 1)).then_some(HoldPlan { fixed, average, probe }))
    }

    pub(super) fn outlier_limit(&self) -> Result<Option<f64>> {
        let Some(limit) = self.settings.outlier_limit else { return Ok(None) };
        let problem = if self.settings.gain.is_none() {
            "has no effect without `gain`: the other rules resist wild readings by themselves"
                .into()
        } else if !(limit > 1.0 && limit.is_finite()) {
            format!("must be a number above 1, such as 5, not {limit:?}")
        } else {
            return Ok(Some(limit));
        };
        Err(SettingsError::new("outlier_limit", problem))
    }

    pub(super) fn limits(&self) -> Result<Limits> {
        let s = self.settings;
        let each = |given: &Option<PerInput>, default| {
            given.as_ref().map_or_else(|| vec![default; self.n], |given| given.to_vec(self.n))
        };
        let resolution = self.list("resolution", &each(&s.resolution, 0.0), Range::NotNegative)?;
        let max_move =
            self.list("max_move", &each(&s.max_move, f64::INFINITY), Range::PositiveOrOpen)?;
        let input = |i: usize| {
            let (start, (low, high)) = (s.start[i], self.range(i));
            let (resolution, max_move) = (resolution[i], max_move[i]);
            let refuse = |field, problem| Err(SettingsError::new(field, problem).at(i));
            for (field, size) in [("resolution", resolution), ("max_move", max_move)] {
                if size > 0.0 && start + size == start {
                    return refuse(field, format!("is too small to change input {}", i + 1));
                }
            }
            let limits = InputLimits { start, low, high, resolution, max_move };
            if max_move < resolution {
                let sizes = format!("on input {} {max_move} < {resolution}", i + 1);
                refuse("max_move", format!("must be at least `resolution`, but {sizes}"))
            } else if resolution > 0.0
                && low < high
                && [-resolution, resolution]
                    .iter()
                    .all(|cell| limits.nearest(start + cell) == start)
            {
                refuse(
                    "resolution",
                    format!("leaves input {} no value in its bounds but the start", i + 1),
                )
            } else {
                Ok(limits)
            }
        };
        (0..self.n).map(input).collect::<Result<Vec<_>>>().map(Limits)
    }
}
