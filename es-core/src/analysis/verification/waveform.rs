//! The checks on φ.

use super::Check;
use crate::analysis::search::{steepest, summit};
use crate::analysis::text::{rounded, to_digits};
use crate::{Design, Phase};
use core::f64::consts::TAU;

pub(super) fn range(design: &dyn Design, n: usize) -> Check {
    let name = "waveform range";
    let (reach, at) = summit(|phase| design.waveform(phase, n).abs());
    if reach <= 1.0 + 1e-12 {
        return Check::passed(name, format!("|φ| reaches {}", to_digits(reach, 6)));
    }
    let (value, at) = (design.waveform(at, n), to_digits(at.radians(), 6));
    Check::failed(name, format!("φ must stay in [−1, 1], and is {value} at θ = {at}"))
}

/// A design only ever sees one turn, so any other period shows as a jump where the turn ends.
pub(super) fn period(design: &dyn Design, n: usize) -> Check {
    const CELLS: u32 = 128;
    let name = "waveform period";
    let waveform = |turns: f64| design.waveform(Phase::from_turns(turns), n);
    let cell = |k: u32| [k, k + 1].map(|k| f64::from(k) / f64::from(CELLS));
    let mut jumps = (0..CELLS).map(|k| steepest(waveform, cell(k), 43));
    // Less may be the steep root with which a dither leaves an end where its density vanishes.
    match jumps.find(|(_, jump)| *jump > 1e-3) {
        None => Check::passed(name, "φ is continuous, and closes up after 2π"),
        Some(([_, turns], jump)) => Check::failed(
            name,
            format!(
                "φ must be continuous with period 2π, and jumps by {} at θ = {}",
                rounded(jump),
                to_digits(TAU * turns, 6)
            ),
        ),
    }
}
