//! The matching condition, solved point by point.
//!
//! The work is done in the place s from 0 to 1, with u = −cos πs. A density or a kernel that has
//! a square root at the ends is smooth in s.

use super::DeriveError;
use super::table::Sample;
use crate::analysis::integrate::line::{once, resolve, total};
use core::f64::consts::PI;

/// The step of the kernel's differences, in s.
const STEP: f64 = 1.0 / 8192.0;
/// The relative error allowed in the masses.
const TOLERANCE: f64 = 1e-13;

type Function<'a> = &'a dyn Fn(f64) -> f64;

pub(super) struct Pair<'a> {
    density: Function<'a>,
    kernel: Function<'a>,
    /// The kernel's greatest value, which sets its rounding error.
    height: f64,
    pub(super) kernel_mass: f64,
    /// Places, each with the density's mass up to it, close enough for one panel between them.
    masses: Vec<(f64, f64)>,
}

/// u and du/ds. The slope is that at the rounded u, so that it cancels a root's rounding.
fn point(s: f64) -> (f64, f64) {
    let u = (-(PI * s).cos()).clamp(f64::EPSILON - 1.0, 1.0 - f64::EPSILON);
    (u, PI * ((1.0 - u) * (1.0 + u)).sqrt())
}

fn per_place(f: Function, s: f64) -> f64 {
    let (u, slope) = point(s);
    f(u) * slope
}

impl<'a> Pair<'a> {
    pub(super) fn new(
        density: Function<'a>,
        kernel: Function<'a>,
        height: f64,
    ) -> Result<Self, DeriveError> {
        let kernel_mass = total(&resolve(TOLERANCE * height, |s| [per_place(kernel, s)])).values[0];
        let rough = once(0.0, 1.0, |s| per_place(density, s));
        let panels = resolve(TOLERANCE * rough, |s| [per_place(density, s)]);
        let mut masses = vec![(0.0, 0.0)];
        for panel in &panels {
            masses.push((panel.high, masses[masses.len() - 1].1 + panel.integral.values[0]));
        }
        // What lies nearer an end than floats can go is about this much.
        let unseen = f64::EPSILON * (density(point(0.0).0) + density(point(1.0).0));
        if unseen < 1e-7 * total(&panels).values[0] {
            Ok(Self { density, kernel, height, kernel_mass, masses })
        } else {
            Err(DeriveError::DensityMass)
        }
    }

    fn density_mass(&self) -> f64 {
        self.masses[self.masses.len() - 1].1
    }

    /// Where the waveform is when a triangle wave is at `t`: below it lies (t + 1)/2 of the mass.
    pub(super) fn place(&self, t: f64) -> f64 {
        let wanted = self.density_mass() * (t + 1.0) / 2.0;
        let next = self.masses.partition_point(|(_, mass)| *mass < wanted);
        let next = next.clamp(1, self.masses.len() - 1);
        let ((first, before), mut high) = (self.masses[next - 1], self.masses[next].0);
        let (mut low, mut s) = (first, first.midpoint(high));
        // Newton's method, kept within a bracket.
        for _ in 0..60 {
            let excess = before + once(first, s, |s| per_place(self.density, s)) - wanted;
            *(if excess > 0.0 { &mut high } else { &mut low }) = s;
            let step = excess / per_place(self.density, s);
            s = if (low..=high).contains(&(s - step)) { s - step } else { low.midpoint(high) };
            if step.abs() < 1e-14 {
                break;
            }
        }
        s
    }

    /// u, g and h at the place `s`.
    pub(super) fn at(&self, s: f64) -> Sample {
        let s = s.clamp(1e-7, 1.0 - 1e-7);
        let (u, slope) = point(s);
        let step = STEP.min(s.min(1.0 - s) / 16.0);
        let across =
            |k: f64| (self.kernel)(point(s + k * step).0) - (self.kernel)(point(s - k * step).0);
        let change = (45.0 * across(1.0) - 9.0 * across(2.0) + across(3.0)) / (60.0 * step);
        let density = (self.density)(u) * self.kernel_mass / self.density_mass();
        let rounding = f64::EPSILON * (self.height + change.abs() / slope) / step;
        Sample {
            values: [u, -change / (slope * density), (self.kernel)(u) / density],
            rounding: rounding / (slope * density),
        }
    }
}
