//! Importance sampling of one phase.

/// A piecewise-linear map of [0, 1] to itself that lingers where a profile is large.
///
/// A product of n uneven factors has an exponentially large variance. Sampling each phase by
/// its factor takes that away, and any map at all leaves the integral the same.
pub(super) struct Warp {
    /// The images of evenly spaced points.
    knots: Vec<f64>,
}

impl Warp {
    /// The most inputs at which a design that is no product is sliced for a profile.
    pub(super) const SLICED: usize = 128;

    pub(super) fn new(n: usize, mut profile: impl FnMut(f64) -> f64) -> Self {
        let cells = (16 * n).next_power_of_two().max(4096);
        let at = |k: usize| profile((k as f64 + 0.5) / cells as f64).abs();
        let profile: Vec<f64> = (0..cells).map(at).collect();
        let mean = profile.iter().sum::<f64>() / cells as f64;
        // An even share keeps the samples coming where the profile vanishes.
        let even = 1.0 / n as f64;
        let density = |p: f64| if mean.is_normal() { even + (1.0 - even) * p / mean } else { 1.0 };
        let (mut knots, mut below) = (Vec::with_capacity(cells + 1), 0.0);
        for (k, density) in profile.into_iter().map(density).enumerate() {
            while knots.len() < cells && (knots.len() as f64) < below + density {
                knots.push((k as f64 + (knots.len() as f64 - below) / density) / cells as f64);
            }
            below += density;
        }
        knots.resize(cells + 1, 1.0);
        Self { knots }
    }

    /// The image of `t` in [0, 1), and the slope there.
    pub(super) fn at(&self, t: f64) -> (f64, f64) {
        let cells = (self.knots.len() - 1) as f64;
        let cell = (t * cells) as usize;
        let width = self.knots[cell + 1] - self.knots[cell];
        (self.knots[cell] + width * (t * cells - cell as f64), width * cells)
    }
}
