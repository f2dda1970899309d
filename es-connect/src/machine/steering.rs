//! Judging where a machine's inputs are, and how they may get to where they are wanted.

use super::link::{Channels, Reading};
use super::setpoint::{Grain, Setpoint, rounding};
use super::wiring::shown;
use crate::Setup;
use es_core::PerInput;

/// One input of a machine.
pub(super) struct Input {
    pub(super) label: String,
    readback: String,
    pub(super) setpoint: Setpoint,
    pub(super) bounds: (f64, f64),
    tolerance: f64,
    max_move: f64,
    resolution: f64,
}

impl Input {
    pub(super) fn new(
        i: usize,
        setpoint: Setpoint,
        labels: &Channels<String>,
        tolerance: Option<&PerInput>,
        setup: &Setup,
    ) -> Self {
        let entry = |setting: Option<&PerInput>| match setting? {
            PerInput::All(value) => Some(*value),
            PerInput::Each(values) => values.get(i).copied(),
        };
        Self {
            label: labels.inputs[i].clone(),
            readback: labels.readbacks.get(i).cloned().unwrap_or_default(),
            setpoint,
            bounds: setup.bounds(i),
            tolerance: entry(tolerance).unwrap_or(0.0),
            max_move: entry(setup.settings.max_move.as_ref()).unwrap_or(f64::INFINITY),
            resolution: entry(setup.settings.resolution.as_ref()).unwrap_or(0.0),
        }
    }

    /// What to write for `x`.
    pub(super) fn nearest(&self, x: f64) -> f64 {
        self.setpoint.nearest(x, self.bounds)
    }

    /// A value within the bounds that differs from `x` only in its last bits, if it can hold one.
    pub(super) fn nudged(&self, x: f64) -> f64 {
        let (low, high) = self.bounds;
        let step = f64::EPSILON * low.abs().max(high.abs());
        self.nearest((x + step.copysign(low.midpoint(high) - x)).clamp(low, high))
    }

    /// Whether two values differ by too little to matter.
    pub(super) fn is_same(&self, a: f64, b: f64) -> bool {
        (a - b).abs() <= 1e-6 * (self.bounds.1 - self.bounds.0) + rounding(a, self.bounds)
    }

    /// What is wrong, unless the channel holds what was `written`.
    pub(super) fn mismatch(&self, held: &Reading, written: f64) -> Option<String> {
        let (label, value) = (&self.label, held.value);
        if let Some(fault) = &held.fault {
            return Some(format!("{label} {fault} after {} was written", shown(written)));
        }
        let agrees = self.is_same(written, value) || (value - written).abs() <= self.tolerance;
        (!agrees)
            .then(|| format!("{label} holds {} after {} was written", shown(value), shown(written)))
    }

    /// What is wrong, unless the read-back has come within the tolerance of `written`.
    pub(super) fn lag(&self, readback: &Reading, written: f64) -> Option<String> {
        let (label, tolerance) = (&self.readback, self.tolerance);
        if let Some(fault) = &readback.fault {
            return Some(format!("the read-back {label} {fault}"));
        }
        let is_near =
            (readback.value - written).abs() <= tolerance + rounding(written, self.bounds);
        (!is_near).then(|| {
            let (value, written) = (shown(readback.value), shown(written));
            format!("the read-back {label} is {value}, not within {tolerance} (`tolerance`) of {written}")
        })
    }

    /// The longest move that lands on the grid of `resolution`.
    fn stride(&self) -> f64 {
        let own = if self.setpoint.grain == Grain::Whole { self.setpoint.scale.abs() } else { 0.0 };
        match self.resolution.max(own) {
            0.0 => self.max_move,
            cell => (self.max_move / cell + 1e-9).floor().max(1.0) * cell,
        }
    }

    /// How many moves it takes from `from` to `to`.
    fn moves(&self, from: f64, to: f64) -> f64 {
        // Both ends have been rounded to what the channel can hold.
        let storage = if self.setpoint.grain == Grain::Single { 2.0 } else { 0.0 };
        let slack = rounding(to, self.bounds)
            + storage * self.setpoint.spacing(from).max(self.setpoint.spacing(to));
        let distance = (to - from).abs() - slack;
        if distance <= self.max_move { 1.0 } else { (distance / self.stride()).ceil() }
    }
}

/// Where the machine is, or which input is outside its bounds.
pub(super) fn locate(inputs: &[Input], held: &[Reading]) -> Result<Vec<f64>, (usize, String)> {
    let place = |(i, (input, held)): (usize, (&Input, &Reading))| {
        let (x, (low, high)) = (held.value, input.bounds);
        // A channel of single precision cannot hold a bound such as 0.1 exactly.
        let stored =
            if input.setpoint.grain == Grain::Single { input.setpoint.spacing(x) } else { 0.0 };
        let slack = rounding(x, input.bounds) + stored;
        if x.is_finite() && (low - slack..=high + slack).contains(&x) {
            return Ok(x.clamp(low, high));
        }
        Err((
            i,
            format!(
                "{} is at {}, outside its `bounds` of {low} to {high}; bring it inside, or widen them",
                input.label,
                shown(x)
            ),
        ))
    };
    inputs.iter().zip(held).enumerate().map(place).collect()
}

/// The inputs to pass through, so that no move from where the machine is to `target` is longer
/// than `max_move`. There are none unless it has been moved behind the controller's back.
pub(super) fn detour(
    inputs: &[Input],
    held: &[Reading],
    target: &[f64],
) -> Result<impl Iterator<Item = Vec<f64>> + use<>, String> {
    let counts = inputs.iter().zip(held).zip(target).map(|((input, held), to)| {
        if input.max_move.is_finite() { input.moves(held.value, *to) } else { 1.0 }
    });
    let moves = counts.fold(1.0, f64::max) as u64;
    let from =
        if moves > 1 { locate(inputs, held).map_err(|(_, message)| message)? } else { Vec::new() };
    let legs: Vec<_> = (inputs.iter().zip(from).zip(target))
        .map(|((input, from), &to)| (to, from - to, input.stride()))
        .collect();
    Ok((1..moves).rev().map(move |left| {
        let point = |&(to, away, stride): &(f64, f64, f64)| {
            to + away.abs().min(left as f64 * stride).copysign(away)
        };
        legs.iter().map(point).collect()
    }))
}
