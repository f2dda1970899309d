//! What each setting must satisfy, and its default.

use super::{GainPlan, Result, ScalingPlan};
use crate::frequencies::default_frequencies;
use crate::{PerInput, Settings, SettingsError};
use alloc::{format, vec::Vec};

/// The self-scaling rule's default least dither, in first amplitudes.
const TINY: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) enum Range {
    Finite,
    NotNegative,
    Positive,
}

impl Range {
    pub(super) fn check(self, field: &'static str, value: f64) -> Result<f64> {
        let (within, wanted) = match self {
            Self::Finite => (true, "a finite number"),
            Self::NotNegative => (value >= 0.0, "zero or a positive number"),
            Self::Positive => (value >= f64::MIN_POSITIVE, "a positive number"),
        };
        if within && value.is_finite() {
            return Ok(value);
        }
        Err(SettingsError::new(field, format!("must be {wanted}, not {value:?}")))
    }
}

pub(super) struct Check<'a> {
    pub(super) settings: &'a Settings,
    pub(super) n: usize,
}

impl Check<'_> {
    fn length(&self, field: &'static str, found: usize) -> Result<()> {
        if found == self.n {
            return Ok(());
        }
        let problem =
            format!("needs one entry an input: it has {found}, and `start` has {}", self.n);
        Err(SettingsError::new(field, problem))
    }

    pub(super) fn list(
        &self,
        field: &'static str,
        values: &[f64],
        range: Range,
    ) -> Result<Vec<f64>> {
        self.length(field, values.len())?;
        let entry = |(i, value): (usize, &f64)| range.check(field, *value).map_err(|e| e.at(i));
        values.iter().enumerate().map(entry).collect()
    }

    fn width(&self, i: usize) -> f64 {
        let bounds = self.settings.bounds.as_ref();
        bounds.map_or(f64::INFINITY, |bounds| bounds[i].1 - bounds[i].0)
    }

    /// Amplitudes of any kind: positive, and then zero on inputs that the bounds pin.
    fn sizes(&self, field: &'static str, given: &PerInput) -> Result<Vec<f64>> {
        let sizes = given.to_vec(self.n);
        self.length(field, sizes.len())?;
        let size = |i: usize| match self.width(i) {
            0.0 => Range::NotNegative.check(field, sizes[i]).map(|_| 0.0),
            _ => Range::Positive.check(field, sizes[i]),
        };
        (0..self.n).map(|i| size(i).map_err(|e| e.at(i))).collect()
    }

    pub(super) fn bounds(&self) -> Result<()> {
        let Some(bounds) = &self.settings.bounds else {
            return Ok(());
        };
        self.length("bounds", bounds.len())?;
        for (i, (&(low, high), &x)) in bounds.iter().zip(&self.settings.start).enumerate() {
            if low > high || low.is_nan() || high.is_nan() {
                let problem =
                    format!("must be (low, high), but input {} has ({low}, {high})", i + 1);
                return Err(SettingsError::new("bounds", problem).at(i));
            }
            if x < low || x > high {
                let problem =
                    format!("is outside `bounds`: input {} is {x}, not in [{low}, {high}]", i + 1);
                return Err(SettingsError::new("start", problem).at(i));
            }
        }
        Ok(())
    }

    pub(super) fn amplitude(&self) -> Result<Vec<f64>> {
        let amplitude = match &self.settings.amplitude {
            Some(given) => self.sizes("amplitude", given)?,
            None => (0..self.n).map(|i| self.width(i) / 10.0).collect(),
        };
        for (i, (&a, &x)) in amplitude.iter().zip(&self.settings.start).enumerate() {
            if a.is_infinite() {
                let problem = "is required, unless every input has finite `bounds`";
                return Err(SettingsError::new("amplitude", problem));
            }
            if a > 0.0 && x + a == x {
                let problem = format!(
                    "is too small to change input {}: {x:e} + {a:e} rounds to {x:e}",
                    i + 1
                );
                return Err(SettingsError::new("amplitude", problem).at(i));
            }
        }
        Ok(amplitude)
    }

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
        let given = [
            ("min_amplitude", s.min_amplitude.is_some()),
            ("max_amplitude", s.max_amplitude.is_some()),
        ];
        unused(&given, "has no effect with `gain`: remove one of the two")?;
        self.fits("amplitude", amplitude)?;
        let gain = self.list("gain", &gain.to_vec(self.n), Range::Positive)?;
        let omega =
            s.omega.ok_or_else(|| SettingsError::new("omega", "is required with `gain`"))?;
        let omega = Range::Positive.check("omega", omega)?;
        let frequencies = match &s.frequencies {
            Some(given) => self.list("frequencies", given, Range::Positive)?,
            None => default_frequencies(self.n),
        };
        let slowest = omega * frequencies.iter().copied().fold(f64::INFINITY, f64::min);
        let or = |field, given: Option<f64>, default| {
            Range::NotNegative.check(field, given.unwrap_or(default))
        };
        Ok(GainPlan {
            gain,
            omega,
            frequencies,
            washout: or("washout", s.washout, slowest / 20.0)?,
            lowpass: or("lowpass", s.lowpass, 0.0)?,
            delay: or("demodulation_delay", s.demodulation_delay, 0.0)?,
            shrink: s
                .final_amplitude
                .as_ref()
                .map(|last| self.shrink(last, amplitude))
                .transpose()?,
        })
    }

    fn shrink(&self, last: &PerInput, amplitude: &[f64]) -> Result<(Vec<f64>, u64)> {
        let last = self.sizes("final_amplitude", last)?;
        ordered("final_amplitude", "must not exceed `amplitude`", &last, amplitude)?;
        let steps = self.settings.steps;
        let steps = steps.ok_or_else(|| SettingsError::new("final_amplitude", "needs `steps`"))?;
        Ok((last, steps.max(2) - 1))
    }

    pub(super) fn self_scaling(&self, amplitude: &[f64]) -> Result<ScalingPlan> {
        let s = self.settings;
        let given = [
            ("omega", s.omega.is_some()),
            ("frequencies", s.frequencies.is_some()),
            ("washout", s.washout.is_some()),
            ("lowpass", s.lowpass.is_some()),
            ("demodulation_delay", s.demodulation_delay.is_some()),
            ("final_amplitude", s.final_amplitude.is_some()),
        ];
        unused(&given, "has no effect without `gain`: add a gain, or remove it")?;
        let or = |field, given: &Option<PerInput>, factor: f64| match given {
            Some(given) => self.sizes(field, given),
            None => Ok(amplitude.iter().map(|a| factor * a).collect()),
        };
        let min_amplitude = or("min_amplitude", &s.min_amplitude, TINY)?;
        let max_amplitude = or("max_amplitude", &s.max_amplitude, 2.0)?;
        ordered("min_amplitude", "must not exceed `amplitude`", &min_amplitude, amplitude)?;
        ordered("max_amplitude", "must be at least `amplitude`", amplitude, &max_amplitude)?;
        Ok(ScalingPlan { min_amplitude, max_amplitude, seed: s.seed })
    }
}

fn unused(fields: &[(&'static str, bool)], problem: &str) -> Result<()> {
    let given = fields.iter().find(|(_, given)| *given);
    given.map_or(Ok(()), |(field, _)| Err(SettingsError::new(field, problem)))
}

fn ordered(field: &'static str, rule: &str, low: &[f64], high: &[f64]) -> Result<()> {
    let Some(i) = low.iter().zip(high).position(|(low, high)| low > high) else {
        return Ok(());
    };
    let problem = format!("{rule}, but on input {} {} > {}", i + 1, low[i], high[i]);
    Err(SettingsError::new(field, problem).at(i))
}
