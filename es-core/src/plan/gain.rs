//! The settings of the laws that have a gain.

use super::Result;
use super::check::{Check, Range, ordered, unused};
use crate::frequencies::default_frequencies;
use crate::{PerInput, SettingsError};
use alloc::{format, vec::Vec};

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

impl Check<'_> {
    /// The fixed-gain law never clips its dither, so the dither must fit between the bounds.
    fn fits(&self, field: &'static str, sizes: &[f64]) -> Result<()> {
        // The slack lets 0.1 fit (0.1, 0.3), whose width rounds below 0.2.
        let Some(i) = (0..self.n).find(|&i| 2.0 * sizes[i] > self.width(i) * (1.0 + 1e-12)) else {
            return Ok(());
        };
        let problem = format!(
            "does not fit the bounds: input {} has {}, and half its width is {}",
            i + 1,
            sizes[i],
            self.width(i) / 2.0
        );
        Err(SettingsError::new(field, problem).at(i))
    }

    pub(super) fn fixed_gain(&self, gain: &PerInput, amplitude: &[f64]) -> Result<GainPlan> {
        let s = self.settings;
        self.fits("amplitude", amplitude)?;
        let law = self.unfiltered(gain, amplitude, s.omega, || default_frequencies(self.n))?;
        let slowest = law.omega * law.frequencies.iter().copied().fold(f64::INFINITY, f64::min);
        let or = |field, given: Option<f64>, default| {
            Range::NotNegative.check(field, given.unwrap_or(default))
        };
        Ok(GainPlan {
            washout: or("washout", s.washout, slowest / 20.0)?,
            lowpass: or("lowpass", s.lowpass, 0.0)?,
            delay: or("demodulation_delay", s.demodulation_delay, 0.0)?,
            ..law
        })
    }

    /// What both laws have.
    fn unfiltered(
        &self,
        gain: &PerInput,
        amplitude: &[f64],
        omega: Option<f64>,
        default_frequencies: impl FnOnce() -> Vec<f64>,
    ) -> Result<GainPlan> {
        let s = self.settings;
        let given = [
            ("min_amplitude", s.min_amplitude.is_some()),
            ("max_amplitude", s.max_amplitude.is_some()),
        ];
        unused(&given, "has no effect with `gain`: remove one of the two")?;
        let gain = self.list("gain", &gain.to_vec(self.n), Range::Positive)?;
        let omega = omega.ok_or_else(|| SettingsError::new("omega", "is required with `gain`"))?;
        let last = s.final_amplitude.as_ref();
        Ok(GainPlan {
            gain,
            omega: Range::Positive.check("omega", omega)?,
            frequencies: match &s.frequencies {
                Some(given) => self.list("frequencies", given, Range::Positive)?,
                None => default_frequencies(),
            },
            washout: 0.0,
            lowpass: 0.0,
            delay: 0.0,
            shrink: last.map(|last| self.shrink(last, amplitude)).transpose()?,
        })
    }

    fn shrink(&self, last: &PerInput, amplitude: &[f64]) -> Result<(Vec<f64>, u64)> {
        let last = self.sizes("final_amplitude", last)?;
        ordered("final_amplitude", "must not exceed `amplitude`", &last, amplitude)?;
        let steps = self.settings.steps;
        let steps = steps.ok_or_else(|| SettingsError::new("final_amplitude", "needs `steps`"))?;
        Ok((last, steps.max(2) - 1))
    }

    /// The defaults are those of `cernml-extremum-seeking`: frequencies spread evenly from 1 to
    /// 1.75, and ten steps to the fastest one's period. The law clips, so any amplitude fits.
    pub(super) fn bounded(&self, gain: &PerInput, amplitude: &[f64], dt: f64) -> Result<GainPlan> {
        let s = self.settings;
        let given = [
            ("washout", s.washout.is_some()),
            ("lowpass", s.lowpass.is_some()),
            ("demodulation_delay", s.demodulation_delay.is_some()),
        ];
        unused(&given, "has no effect with `rule: Bounded`, which has no filters: remove it")?;
        let spread = |i: usize| 1.0 + 0.75 * i as f64 / (self.n - 1).max(1) as f64;
        let omega = s.omega.unwrap_or(core::f64::consts::TAU / (10.0 * 1.75 * dt));
        self.unfiltered(gain, amplitude, Some(omega), || (0..self.n).map(spread).collect())
    }
}
