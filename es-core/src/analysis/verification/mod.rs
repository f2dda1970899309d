//! Testing a design against the conditions of the paper's general theorem.

mod factored;
mod general;
mod product;
mod report;
mod waveform;

use super::measure::ADAPTIVE;
use super::text::{point, rounded, to_digits};
use crate::{Design, Phase};
use factored::Factored;
pub use report::{Check, Outcome, Verdict, Verification};

/// The difference that counts as none, which lets constants be typed to seven digits.
const TOLERANCE: f64 = 1e-6;
/// No check passes unless it shows the difference to be below this.
const RESOLUTION: f64 = 1e-2;

/// Checks `design` for a controller with `n` inputs (one, if `n` is zero).
///
/// The matching condition is tested in its weak form: for test functions p, mixed ones included,
/// the mean of p(u)·m_i over the phases must equal the integral of κ·∂p/∂u_i.
///
/// A [`Product`](crate::Product) is checked to 1e-6 at any `n`. So is any other design with one
/// or two inputs, or with up to 1,000 if it turns out to be a product. The rest are sampled: each
/// check then states its precision, and is [unresolved](Outcome::Unresolved) if that is worse
/// than 0.01.
///
/// ```
/// let verification = es_core::analysis::verify(&es_designs::Kepler, 1000);
/// assert!(verification.matched(), "{verification}");
/// ```
pub fn verify(design: &dyn Design, n: usize) -> Verification {
    let n = n.max(1);
    let found = match design.as_product() {
        Some(product) => product::examine(design, product, n),
        None => match (n > ADAPTIVE).then(|| Factored::new(design, n)).flatten() {
            Some(factored) => product::examine(&factored, &factored, n),
            None => general::examine(design, n),
        },
    };
    let mut checks = vec![waveform::range(design, n), waveform::period(design, n)];
    checks.push(bounded(found.peak.as_ref()));
    if let Some(kernel) = &found.kernel {
        checks.extend(kernel.checks());
    }
    let any = |outcome| checks.iter().any(|check: &Check| check.outcome == outcome);
    let verdict = match &found.kernel {
        _ if any(Outcome::Failed) => Verdict::Failed,
        None => Verdict::NoKernel,
        Some(_) if any(Outcome::Unresolved) => Verdict::Unresolved,
        Some(_) => Verdict::Matched,
    };
    let kernel = found.kernel.as_ref();
    Verification {
        design: design.name().into(),
        inputs: n,
        verdict,
        checks,
        kernel_mass: kernel.and_then(|kernel| kernel.mass.known()),
        matching_error: kernel.and_then(|kernel| kernel.mismatch.known()),
        mean_square: found.mean_square,
        peak: found.peak.and_then(Result::ok),
    }
}

/// What was measured of a design, whichever way.
struct Findings {
    mean_square: f64,
    /// The greatest |m_i|, or the phases where it has no bound; `None` if it was not sought.
    peak: Option<Result<f64, Vec<Phase>>>,
    kernel: Option<KernelFindings>,
}

#[derive(Default)]
struct KernelFindings {
    /// The least value, or one that is not finite.
    least: Option<Spot>,
    /// The greatest magnitude on the boundary.
    boundary: Option<Spot>,
    /// The scale against which those two are judged.
    height: f64,
    mass: Measured,
    mismatch: Measured,
}

/// A value of the kernel, and where it has it.
struct Spot {
    value: f64,
    u: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Measured {
    value: f64,
    error: f64,
}

impl Default for Measured {
    fn default() -> Self {
        Self { value: f64::NAN, error: f64::INFINITY }
    }
}

impl Measured {
    fn known(self) -> Option<f64> {
        self.error.is_finite().then_some(self.value)
    }

    fn against(self, wanted: f64, name: &'static str, what: &str) -> Check {
        let Some(value) = self.known() else {
            return Check::unmeasured(name);
        };
        let miss = (value - wanted).abs();
        let outcome = if miss > TOLERANCE + 1.5 * self.error {
            Outcome::Failed
        } else if miss + self.error <= RESOLUTION {
            Outcome::Passed
        } else {
            Outcome::Unresolved
        };
        let value = to_digits(value, if wanted == 0.0 { 3 } else { 8 });
        let detail = format!("{what} {value} ± {}", to_digits(self.error, 1));
        Check { name, outcome, detail }
    }
}

impl KernelFindings {
    fn checks(&self) -> [Check; 4] {
        let slack = TOLERANCE * self.height;
        let spot = |name, spot: &Option<Spot>, good: &dyn Fn(f64) -> bool, passed: &str| match spot
        {
            None => Check::unmeasured(name),
            Some(spot) if spot.value.is_finite() && good(spot.value) => Check::passed(name, passed),
            Some(Spot { value, u }) => {
                Check::failed(name, format!("κ is {} at u = {}", rounded(*value), point(u)))
            }
        };
        [
            spot("kernel sign", &self.least, &|k| k >= -slack, "κ is never negative"),
            self.mass.against(1.0, "kernel mass", "∫κ must be 1, and is"),
            spot("kernel boundary", &self.boundary, &|k| k.abs() <= slack, "κ is zero there"),
            self.mismatch.against(0.0, "matching", "mean(p·m_i) and ∫κ·∂p/∂u_i differ by up to"),
        ]
    }
}

fn bounded(peak: Option<&Result<f64, Vec<Phase>>>) -> Check {
    let name = "bounded demodulator";
    match peak {
        None => Check::unmeasured(name),
        Some(Ok(peak)) if peak.is_finite() => {
            Check::passed(name, format!("|m_i| reaches {}", rounded(*peak)))
        }
        Some(Ok(_)) => {
            Check::passed(name, "each factor is bounded, but their product can overflow")
        }
        Some(Err(phases)) => {
            let radians: Vec<f64> = phases.iter().map(|phase| phase.radians()).collect();
            Check::failed(
                name,
                format!("m is unbounded or not a number at θ = {}", point(&radians)),
            )
        }
    }
}
