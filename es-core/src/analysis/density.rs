//! Where a dither spends its time.

use crate::{Design, Phase};

const CELLS: u32 = 256;
/// These leave a bracket of 2⁻²⁶ turns, over which a slope loses half its digits.
const BISECTIONS: u32 = 18;

/// ρ₁(u), the density of the time that one input's dither spends at `u`, in a controller with
/// `n` inputs. The density on the cube is the product of these.
///
/// ```
/// let density = es_core::analysis::occupation_density(&es_designs::TriangleCosine, 2, 0.3);
/// assert!((density - 0.5).abs() < 1e-6);
/// ```
pub fn occupation_density(design: &dyn Design, n: usize, u: f64) -> f64 {
    if u.abs() > 1.0 {
        return 0.0;
    }
    // A waveform only touches its ends, and never crosses them.
    let u = u.clamp(-1.0 + 1e-12, 1.0 - 1e-12);
    let above = |turns: f64| design.waveform(Phase::from_turns(turns), n.max(1)) - u;
    let crosses = |low: f64, high: f64| (above(low) < 0.0) != (above(high) < 0.0);
    let cells = (0..CELLS).map(|k| [k, k + 1].map(|k| f64::from(k) / f64::from(CELLS)));
    let dwell = |[mut low, mut high]: [f64; 2]| {
        for _ in 0..BISECTIONS {
            let middle = (low + high) / 2.0;
            (low, high) = if crosses(low, middle) { (low, middle) } else { (middle, high) };
        }
        (high - low) / (above(high) - above(low)).abs()
    };
    cells.filter(|&[low, high]| crosses(low, high)).map(dwell).fold(0.0, |sum, dwell| sum + dwell)
}
