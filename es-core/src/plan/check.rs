//! What each setting must satisfy, and its default.

use super::{Result, ScalingPlan};
use crate::limits::Limits;
use crate::{PerInput, Settings, SettingsError};
use alloc::{format, vec::Vec};

/// The self-scaling rule's default least dither, in first amplitudes.
const TINY: f64 = 1e-12;

#[derive(Clone, Copy)]
pub(super) enum Range {
    Finite,
    NotNegative,
    Positive,
    /// Infinity too, for no limit.
    PositiveOrOpen,
}

impl Range {
    pub(super) fn check(self, field: &'static str, value: f64) -> Result<f64> {
        let (within, wanted) = match self {
            Self::Finite => (true, "a finite number"),
            Self::NotNegative => (value >= 0.0, "zero or a positive number"),
            Self::Positive => (value >= f64::MIN_POSITIVE, "a positive number"),
            Self::PositiveOrOpen if value == f64::INFINITY => return Ok(value),
            Self::PositiveOrOpen => (value >= f64::MIN_POSITIVE, "a positive number, or inf"),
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
    pub(super) fn list(
        &self,
        field: &'static str,
        values: &[f64],
        range: Range,
    ) -> Result<Vec<f64>> {
        numbers(field, values, self.n, range).map(|()| values.to_vec())
    }

    pub(super) fn range(&self, i: usize) -> (f64, f64) {
        let open = (f64::NEG_INFINITY, f64::INFINITY);
        self.settings.bounds.as_ref().map_or(open, |bounds| bounds[i])
    }

    pub(super) fn width(&self, i: usize) -> f64 {
        self.range(i).1 - self.range(i).0
    }

    /// Amplitudes of any kind: positive, and then zero on inputs that the bounds pin.
    pub(super) fn sizes(&self, field: &'static str, given: &PerInput) -> Result<Vec<f64>> {
        let sizes = given.to_vec(self.n);
        length(field, sizes.len(), self.n)?;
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
        length("bounds", bounds.len(), self.n)?;
        for (i, (&(low, high), &x)) in bounds.iter().zip(&self.settings.start).enumerate() {
            if low > high || low.is_nan() || high.is_nan() {
                let problem =
                    format!("must be (low, high), but input {} has ({low}, {high})", i + 1);
                return Err(SettingsError::new("bounds", problem).at(i));
            }
            inside("start", i, x, (low, high))?;
        }
        Ok(())
    }

    pub(super) fn amplitude(&self, limits: &Limits) -> Result<Vec<f64>> {
        let amplitude = match &self.settings.amplitude {
            Some(given) => self.sizes("amplitude", given)?,
            None => {
                // Less than one cell of a grid would change nothing.
                let cell = |i: usize| limits.0[i].resolution.min(self.width(i) / 2.0);
                (0..self.n).map(|i| (self.width(i) / 10.0).max(cell(i))).collect()
            }
        };
        for (i, (&a, &x)) in amplitude.iter().zip(&self.settings.start).enumerate() {
            if a.is_infinite() {
                let problem = "is required, unless every input has finite `bounds`";
                return Err(SettingsError::new("amplitude", problem));
            }
            let cell = limits.0[i].resolution;
            if self.settings.gain.is_some() && a > 0.0 && 2.0 * a < cell {
                let problem = format!(
                    "must be at least half of `resolution`, but on input {} it is {a} beside {cell}",
                    i + 1
                );
                return Err(SettingsError::new("amplitude", problem).at(i));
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

    pub(super) fn self_scaling(&self, amplitude: &[f64], limits: &Limits) -> Result<ScalingPlan> {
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
        let or = |field, given: &Option<PerInput>, default: fn(f64, f64) -> f64| match given {
            Some(given) => self.sizes(field, given),
            None => Ok(amplitude.iter().zip(&s.start).map(|(a, x)| default(*a, *x)).collect()),
        };
        // The start sets the scale too, so that an absurd amplitude can still shrink far enough.
        let min_amplitude =
            or("min_amplitude", &s.min_amplitude, |a, x| TINY * a.min(x.abs().max(1.0)))?;
        let mut max_amplitude = or("max_amplitude", &s.max_amplitude, |a, _| 2.0 * a)?;
        for (i, most) in max_amplitude.iter_mut().enumerate() {
            let cell = limits.0[i].resolution;
            if *most > 0.0 && *most < cell {
                let problem = format!(
                    "must be at least `resolution`, but on input {} {most} < {cell}",
                    i + 1
                );
                if s.max_amplitude.is_some() {
                    return Err(SettingsError::new("max_amplitude", problem).at(i));
                }
                *most = cell;
            }
        }
        ordered("min_amplitude", "must not exceed `amplitude`", &min_amplitude, amplitude)?;
        ordered("max_amplitude", "must be at least `amplitude`", amplitude, &max_amplitude)?;
        Ok(ScalingPlan { min_amplitude, max_amplitude, seed: s.seed })
    }
}

fn length(field: &'static str, found: usize, n: usize) -> Result<()> {
    if found == n {
        return Ok(());
    }
    let problem = format!("needs one entry an input: it has {found}, and `start` has {n}");
    Err(SettingsError::new(field, problem))
}

pub(super) fn numbers(field: &'static str, values: &[f64], n: usize, range: Range) -> Result<()> {
    length(field, values.len(), n)?;
    let entry =
        |(i, value): (usize, &f64)| range.check(field, *value).map(drop).map_err(|e| e.at(i));
    values.iter().enumerate().try_for_each(entry)
}

pub(super) fn inside(field: &'static str, i: usize, x: f64, (low, high): (f64, f64)) -> Result<()> {
    if (low..=high).contains(&x) {
        return Ok(());
    }
    let problem = format!("is outside `bounds`: input {} is {x}, not in [{low}, {high}]", i + 1);
    Err(SettingsError::new(field, problem).at(i))
}

pub(super) fn unused(fields: &[(&'static str, bool)], problem: &str) -> Result<()> {
    let given = fields.iter().find(|(_, given)| *given);
    given.map_or(Ok(()), |(field, _)| Err(SettingsError::new(field, problem)))
}

pub(super) fn ordered(field: &'static str, rule: &str, low: &[f64], high: &[f64]) -> Result<()> {
    let Some(i) = low.iter().zip(high).position(|(low, high)| low > high) else {
        return Ok(());
    };
    let problem = format!("{rule}, but on input {} {} > {}", i + 1, low[i], high[i]);
    Err(SettingsError::new(field, problem).at(i))
}
