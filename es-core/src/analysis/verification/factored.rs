//! Recognising a product design that does not say it is one, as none from a library does.

use crate::analysis::integrate::largest;
use crate::analysis::integrate::lattice::Lattice;
use crate::analysis::integrate::line::{resolve, total};
use crate::{Design, Factors, Phase, Product};

/// Each factor costs a whole demodulator, and beyond this a kernel's values underflow.
const MAX_INPUTS: usize = 1000;
/// The numbers compared between a design and its factors.
const PROBES: usize = 1 << 17;

/// A design's factors, read along the first input while the others are held.
pub(super) struct Factored<'a> {
    design: &'a dyn Design,
    held_phase: Phase,
    held_u: f64,
    /// What turns those readings into g, h and κ₁.
    scale: [f64; 3],
}

impl<'a> Factored<'a> {
    /// The factors, if their products reproduce the design wherever they are compared.
    pub(super) fn new(design: &'a dyn Design, n: usize) -> Option<Self> {
        if !(2..=MAX_INPUTS).contains(&n) {
            return None;
        }
        let own = |phase: Phase| slice(design, n, phase, phase)[0];
        let kernel = |phase: Phase| design.kernel(&vec![phase.triangle(); n]).unwrap_or(1.0);
        let (held_phase, held) = (nearest_one(own)?, nearest_one(kernel)?);
        let (own, others) = (own(held_phase), (n - 1) as f64);
        // Any split of a constant between g and h is the same design. This one has h's mean 1.
        let other = |turns| [slice(design, n, Phase::from_turns(turns), held_phase)[1] / own];
        let mean = total(&resolve(1e-6, other)).values[0];
        let scale = [mean.powf(others), 1.0 / (own * mean), kernel(held).powf(-others / n as f64)];
        let factored = Self { design, held_phase, held_u: held.triangle(), scale };
        factored.agrees(n).then_some(factored)
    }

    fn agrees(&self, n: usize) -> bool {
        let lattice = Lattice::new(n, 0);
        let (mut whole, mut parts) = (vec![0.0; n], vec![0.0; n]);
        // Below this, numbers are near underflow and have lost their digits.
        let close = |miss: f64, size: f64| miss <= 1e-9 * size + 1e-280;
        (0..(PROBES / (n * n)).max(4) as u64).all(|index| {
            let mut phases: Vec<Phase> = lattice.point(index).collect();
            // With many inputs, a random point is where most designs are all but zero.
            if index % 2 == 1 {
                phases.iter_mut().skip(3).for_each(|phase| *phase = self.held_phase);
            }
            self.design.demodulate(&phases, &mut whole);
            self.demodulate(&phases, &mut parts);
            let miss = largest(whole.iter().zip(&parts).map(|(a, b)| a - b));
            let u: Vec<f64> = phases.iter().map(|phase| phase.triangle()).collect();
            let [kernel, product] = [self.design, self].map(|d| d.kernel(&u).unwrap_or(0.0));
            close(miss, largest(whole.iter().copied()))
                && close((kernel - product).abs(), kernel.abs())
        })
    }
}

impl Product for Factored<'_> {
    fn about(&self) -> (&str, &str) {
        (self.design.name(), self.design.summary())
    }

    fn factors(&self, phase: Phase, n: usize) -> Factors {
        let [own, other] = slice(self.design, n, phase, self.held_phase);
        Factors::new(self.design.waveform(phase, n), own * self.scale[0], other * self.scale[1])
    }

    fn axis_kernel(&self, u: f64, n: usize) -> Option<f64> {
        let mut point = vec![self.held_u; n];
        point[0] = u;
        Some(self.design.kernel(&point)? * self.scale[2])
    }
}

/// m₁ and m₂ with the first input at `phase` and the others at `held`.
fn slice(design: &dyn Design, n: usize, phase: Phase, held: Phase) -> [f64; 2] {
    let (mut phases, mut m) = (vec![held; n], vec![0.0; n]);
    phases[0] = phase;
    design.demodulate(&phases, &mut m);
    [m[0], m[1]]
}

/// Where a product of n equal factors is furthest from overflow and underflow.
fn nearest_one(f: impl Fn(Phase) -> f64) -> Option<Phase> {
    let phases = (0..128).map(|k| Phase::from_turns((f64::from(k) + 0.5) / 128.0));
    let orders = phases.map(|phase| (f(phase).abs().ln().abs(), phase));
    let usable = orders.filter(|(orders, _)| orders.is_finite());
    usable.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, phase)| phase)
}
