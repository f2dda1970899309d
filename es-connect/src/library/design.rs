//! Shared libraries as designs.

use crate::OpenError;
use crate::system::shared::{Shared, foreign_text};
use es_core::{Design, Phase};
use es_plugin::abi;
use std::cell::RefCell;
use std::path::Path;
use std::sync::Arc;

/// Loads the design that a library exports.
pub fn design(path: &Path) -> Result<Arc<dyn Design>, OpenError> {
    let library = Shared::plug_in(path)?;
    library.check_version("es_design_abi", abi::DESIGN_VERSION)?;
    let nameless =
        || OpenError::Invalid(format!("`es_design_name` in {} gave no name", library.label));
    // SAFETY: these are the header's types for these names, in the version just checked, and
    // it has the name be a C string.
    Ok(Arc::new(unsafe {
        Loaded {
            name: foreign_text(library.required::<abi::DesignName>("es_design_name")?())
                .ok_or_else(nameless)?,
            waveform: library.required("es_design_waveform")?,
            demodulate: library.required("es_design_demodulate")?,
            kernel: library.optional("es_design_kernel"),
            has_kernel: library.optional("es_design_has_kernel"),
        }
    }))
}

/// Functions that the ABI lets any thread call, of a library that is never unloaded.
struct Loaded {
    name: String,
    waveform: abi::DesignWaveform,
    demodulate: abi::DesignDemodulate,
    kernel: Option<abi::DesignKernel>,
    has_kernel: Option<abi::DesignHasKernel>,
}

thread_local! {
    // Kept between calls, so that a step allocates nothing.
    static RADIANS: RefCell<Vec<f64>> = const { RefCell::new(Vec::new()) };
}

impl Design for Loaded {
    fn name(&self) -> &str {
        &self.name
    }

    fn waveform(&self, phase: Phase, n: usize) -> f64 {
        // SAFETY: it takes plain numbers.
        unsafe { (self.waveform)(phase.radians(), n) }
    }

    fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]) {
        assert_eq!(phases.len(), demodulator.len());
        RADIANS.with_borrow_mut(|radians| {
            radians.clear();
            radians.extend(phases.iter().map(|phase| phase.radians()));
            // SAFETY: both arrays have the length given.
            unsafe { (self.demodulate)(radians.as_ptr(), radians.len(), demodulator.as_mut_ptr()) }
        });
    }

    fn kernel(&self, u: &[f64]) -> Option<f64> {
        // SAFETY: the length goes with the array.
        let value = unsafe { self.kernel?(u.as_ptr(), u.len()) };
        // SAFETY: it takes a plain number.
        let claimed = || self.has_kernel.is_none_or(|has| unsafe { has(u.len()) } != 0);
        (!value.is_nan() || claimed()).then_some(value)
    }
}
