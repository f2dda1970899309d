//! Five magnets steer and focus an electron beam on a screen, in linear optics.
//!
//! This is the tuning task at DESY's ARES accelerator, from Kaiser et al., *Scientific Reports*,
//! 2024. The inputs are, along the line, the quadrupoles Q1 and Q2 (1/m²), the vertical kick
//! (rad), Q3 and the horizontal kick. The outputs are how far the beam's centre and size are from
//! their targets in each plane, in µm, and the cost is the mean of their absolute values.

use super::{Inputs, Minimum, Objective};
use crate::parameters::{Given, Parameters};
use es_formula::BuildError;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The drift before each magnet, and then to the screen, in metres.
const DRIFTS: [f64; 6] = [0.17504, 0.428, 0.224, 0.204, 0.199, 0.45];
const QUADRUPOLE_LENGTH: f64 = 0.122;

/// The horizontal plane, and the vertical one.
pub(super) struct Beamline([Plane; 2]);

/// What a trial hides from the tuner in one plane, in metres and radians.
struct Plane {
    centre: f64,
    slope: f64,
    size: f64,
    divergence: f64,
    misalignments: [f64; 3],
    target_centre: f64,
    target_size: f64,
}

impl Parameters for Beamline {
    const DEFAULTS: &[(&str, f64)] = &[("trial", 0.0)];

    fn read(given: &Given) -> Result<Self, BuildError> {
        let (name, default) = Self::DEFAULTS[0];
        let mut random = ChaCha8Rng::seed_from_u64(given.whole(name, default)? as u64);
        let mut draw = |low: f64, high: f64| low + (high - low) * random.random::<f64>();
        Ok(Self([(); 2].map(|()| Plane {
            centre: draw(-1e-3, 1e-3),
            slope: draw(-1e-4, 1e-4),
            size: draw(1e-5, 5e-4),
            divergence: draw(1e-6, 5e-5),
            misalignments: [(); 3].map(|()| draw(-5e-4, 5e-4)),
            target_centre: draw(-2e-3, 2e-3),
            target_size: draw(0.0, 2e-3),
        })))
    }
}

/// Three rays, each a position and a slope: the beam's centre, and the offsets from it that one
/// standard deviation of incoming size and of incoming divergence lead to.
struct Beam([[f64; 2]; 3]);

impl Beam {
    fn drift(&mut self, length: f64) {
        self.0.iter_mut().for_each(|[position, slope]| *position += length * *slope);
    }

    /// A thick lens about `axis`, which focuses if `strength` is positive.
    fn quadrupole(&mut self, strength: f64, axis: f64) {
        let root = strength.abs().sqrt();
        let phase = root * QUADRUPOLE_LENGTH;
        let (sin, cos) = if strength > 0.0 {
            libm::sincos(phase)
        } else {
            (libm::sinh(phase), libm::cosh(phase))
        };
        let reach = if strength == 0.0 { QUADRUPOLE_LENGTH } else { sin / root };
        for (ray, axis) in self.0.iter_mut().zip([axis, 0.0, 0.0]) {
            let (offset, slope) = (ray[0] - axis, ray[1]);
            *ray = [axis + cos * offset + reach * slope, cos * slope - strength * reach * offset];
        }
    }
}

impl Plane {
    /// The centre's and the size's errors on the screen, in µm. `kicks` follow Q2 and Q3.
    fn errors(&self, strengths: [f64; 3], kicks: [f64; 2]) -> [f64; 2] {
        let mut beam = Beam([[self.centre, self.slope], [self.size, 0.0], [0.0, self.divergence]]);
        beam.drift(DRIFTS[0]);
        beam.quadrupole(strengths[0], self.misalignments[0]);
        beam.drift(DRIFTS[1]);
        for i in 0..2 {
            beam.quadrupole(strengths[i + 1], self.misalignments[i + 1]);
            beam.drift(DRIFTS[2 + 2 * i]);
            beam.0[0][1] += kicks[i];
            beam.drift(DRIFTS[3 + 2 * i]);
        }
        let [centre, a, b] = beam.0.map(|[position, _]| position);
        [1e6 * (centre - self.target_centre), 1e6 * ((a * a + b * b).sqrt() - self.target_size)]
    }
}

impl Beamline {
    fn errors<const W: usize>(&self, x: &[[f64; W]], lane: usize) -> [f64; 4] {
        let [q1, q2, vertical, q3, horizontal] = std::array::from_fn(|i| x[i][lane]);
        let [dx, dsx] = self.0[0].errors([q1, q2, q3], [0.0, horizontal]);
        let [dy, dsy] = self.0[1].errors([-q1, -q2, -q3], [vertical, 0.0]);
        [dx, dy, dsx, dsy]
    }
}

impl Objective for Beamline {
    const NAME: &str = "beamline";
    const SUMMARY: &str = "five magnets that steer and focus a beam on a screen";
    const INPUTS: Inputs = Inputs::Exactly(5);
    const OUTPUTS: &[&str] = &["cost", "dx", "dy", "dsx", "dsy"];

    fn cost<const W: usize>(&self, x: &[[f64; W]]) -> [f64; W] {
        std::array::from_fn(|lane| 0.25 * self.errors(x, lane).map(f64::abs).iter().sum::<f64>())
    }

    fn other_outputs<const W: usize>(&self, x: &[[f64; W]], outputs: &mut [[f64; W]]) {
        if outputs.is_empty() {
            return;
        }
        for lane in 0..W {
            outputs.iter_mut().zip(self.errors(x, lane)).for_each(|(row, error)| row[lane] = error);
        }
    }

    /// A target may be out of reach.
    fn minimum(&self, _n: usize) -> Option<Minimum> {
        None
    }
}
