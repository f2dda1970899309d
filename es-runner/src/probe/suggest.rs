//! From a probe's findings to the settings of the paper's law. docs/choosing-gains.md has the
//! same rules in words.

use crate::Scenario;
use es_core::{HoldFindings, PerInput, Settings};
use serde::Serialize;

/// Scenario fields with which the paper's law works on the probed plant.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Suggested {
    /// One number, unless the inputs need very different ones.
    pub gain: PerInput,
    /// In rad/s.
    pub omega: f64,
    /// In rad/s.
    pub washout: f64,
    /// In seconds.
    pub demodulation_delay: f64,
}

/// `x` to three digits, which is more than a step test can tell.
fn short(x: f64) -> f64 {
    format!("{x:.2e}").parse().unwrap_or(x)
}

impl Scenario {
    /// `probed` are the settings that the probe ran with.
    pub(super) fn suggest(
        &self,
        probed: &Settings,
        found: &HoldFindings,
        warnings: &mut Vec<String>,
    ) -> Option<Suggested> {
        let (dt, n, survey) = (self.dt(), self.inputs(), found.survey.as_ref()?);
        let amplitude = probed.resolved().ok()?.amplitude?.to_vec(n);
        // Unless they are given, the frequencies run from 1 to below 2.
        let default = vec![1.0, [1.0, 1.0, 1.42].get(n).copied().unwrap_or(1.9)];
        let frequencies = self.settings.frequencies.clone().unwrap_or(default);
        let extreme = |pick: fn(f64, f64) -> f64| frequencies.iter().copied().reduce(pick);
        let (slowest, fastest) = (extreme(f64::min)?, extreme(f64::max)?);

        let (delay, settling) = (found.delay?, found.settling?);
        // The fastest dither needs a dozen steps a period, and must not outrun the plant.
        let mut omega = (0.5 / dt).min(2.2 / (settling - delay)).min(1.5 / delay) / fastest;
        let (lag, skipped) = lag(found, dt)?;
        if skipped {
            // What skips the lag shifts the optimum, by the square of the dither's rate.
            omega *= 0.7;
        }
        if let Some(limits) = &probed.max_move {
            let each = limits.to_vec(n).into_iter().zip(&amplitude).map(|(most, a)| most / a);
            omega = each.fold(omega, |omega, share| omega.min(0.5 * share / (fastest * dt)));
        }
        let (omega, middle) = (short(omega), omega * (slowest * fastest).sqrt());
        let (rate, washout) = (omega * slowest, short(omega * slowest / 5.0));
        let turn = (middle * lag).atan() - (washout / middle).atan();
        let demodulation_delay = short((delay + turn / middle).max(0.0));

        // Each of these is a size of the cost. The gain is a²ω over the greatest.
        let both = |i: usize| survey.derivatives[i].map(|(slope, bend)| (slope, bend.abs()));
        let swings = (0..n).filter_map(|i| both(i).map(|(slope, _)| slope * amplitude[i]));
        let swing = swings.map(|swing| swing * swing).sum::<f64>().sqrt().max(survey.swing);
        let (low, high) = survey.extremes?;
        let noise = found.noise? * (rate * dt).sqrt();
        let common = (4.0 * swing).max((high - low) / 1.5).max(12.0 * noise);
        let gain = |i: usize| {
            let square = amplitude[i] * amplitude[i];
            // Where the curvature was not measured, all of the swing may have been curvature.
            let bend = both(i).map_or(3.0 * swing, |(_, bend)| square * bend);
            square * rate / common.max(8.0 * (n as f64).sqrt() * bend)
        };
        let free = || (0..n).filter(|&i| amplitude[i] > 0.0);
        let least = free().map(gain).reduce(f64::min).filter(|gain| gain.is_normal())?;
        let alike = free().all(|i| gain(i) <= 2.0 * least);
        let gains: Vec<f64> =
            (0..n).map(|i| short(if alike { least } else { gain(i).max(least) })).collect();

        // Near an optimum, an input's error shrinks with the time constant 1 / (gain × curvature).
        let curved = |i: usize| both(i).filter(|(_, c)| c * amplitude[i].powi(2) > 0.05 * swing);
        let times = free().filter_map(|i| curved(i).map(|(_, bend)| 4.0 / (gains[i] * bend)));
        let steps = short(times.fold(60.0 / rate, f64::max) / dt).ceil();
        if steps > self.steps as f64 {
            warnings.push(format!("with these settings, a run needs about {steps} steps"));
        }
        let given = &self.settings;
        if given.min_amplitude.is_some() || given.max_amplitude.is_some() || given.average.is_some()
        {
            warnings.push(
                "with a `gain`, remove `min_amplitude`, `max_amplitude` and `average`".into(),
            );
        }
        let gain = if alike { gains[0].into() } else { gains.into() };
        Some(Suggested { gain, omega, washout, demodulation_delay })
    }
}

/// The time constant of the single lag that turns a slow dither as the plant does, after its delay,
/// and whether a part of the response skips it.
fn lag(found: &HoldFindings, dt: f64) -> Option<(f64, bool)> {
    let delay = found.delay?;
    // A reading comes at the end of its step, which takes about half a step off a lag.
    let tail = dt / (dt / found.lag?).exp_m1();
    let after = || found.response.iter().filter(|(time, _)| *time > delay);
    let jumps = after().next()?.1.abs() > 0.25 + (after().next()?.0 - delay) / tail;
    if tail > 0.0 && (jumps || after().any(|(_, share)| !(-0.15..1.15).contains(share))) {
        // Part of the response skips the lag. Demodulating by the lag alone keeps that part from
        // passing for a slope.
        return Some((tail, true));
    }
    // The area between the response and its end.
    let width = found.response.get(1)?.0 - found.response[0].0;
    let area = after().map(|(_, share)| (1.0 - share) * width).sum::<f64>();
    Some(((area + (1.0 - found.response.last()?.1) * tail).max(0.0), false))
}
