//! A product design derived from its density and kernel.

mod pair;
mod refusal;
mod table;

use crate::{Factors, Phase, Product};
use pair::Pair;
pub use refusal::DeriveError;
use table::Table;

/// The matched product design with a given occupation density ρ₁ and kernel κ₁.
///
/// The waveform is the one that spends its time as ρ₁ says, rising and falling in step with a
/// sine. The demodulator's factors are g = −κ₁′/ρ₁ and h = κ₁/ρ₁. All three are tabulated once,
/// to about eight digits where ρ₁ and κ₁ are smooth.
///
/// ```
/// use es_core::analysis::{Derived, verify};
///
/// let design = Derived::new("biweight", |_| 1.0, |u| (1.0 - u * u).powi(2))?;
/// assert!(verify(&design, 10).matched());
///
/// // A triangle wave passes the ends too quickly for the semicircle's steep sides.
/// let refusal = Derived::new("steep", |_| 1.0, |u| (1.0 - u * u).sqrt()).unwrap_err();
/// assert!(refusal.to_string().contains("unbounded"));
/// # Ok::<(), es_core::analysis::DeriveError>(())
/// ```
pub struct Derived {
    name: String,
    kernel: Box<dyn Fn(f64) -> f64 + Send + Sync>,
    table: Table,
}

impl Derived {
    /// Takes ρ₁ and κ₁ as functions on [−1, 1], and scales each to unit mass.
    ///
    /// The density must be positive inside, and may be infinite at the ends. The kernel must
    /// not be negative, and must be zero at the ends.
    pub fn new(
        name: impl Into<String>,
        density: impl Fn(f64) -> f64,
        kernel: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Result<Self, DeriveError> {
        let height = refusal::check_kernel(&kernel)?;
        refusal::check_density(&density)?;
        let pair = Pair::new(&density, &kernel, height)?;
        refusal::check_ends(&pair)?;
        let (table, mass) = (Table::new(|t| pair.at(pair.place(t))), pair.kernel_mass);
        Ok(Self { name: name.into(), kernel: Box::new(move |u| kernel(u) / mass), table })
    }
}

impl Product for Derived {
    fn about(&self) -> (&str, &str) {
        (&self.name, "derived from a density and a kernel")
    }

    fn factors(&self, phase: Phase, _n: usize) -> Factors {
        let [u, own, other] = self.table.at(phase.triangle());
        Factors::new(u.clamp(-1.0, 1.0), own, other)
    }

    fn axis_kernel(&self, u: f64, _n: usize) -> Option<f64> {
        Some((self.kernel)(u))
    }
}

impl core::fmt::Debug for Derived {
    fn fmt(&self, f: &mut core::fmt::Formatter) -> core::fmt::Result {
        f.debug_struct("Derived").field("name", &self.name).finish_non_exhaustive()
    }
}
