//! What [`export_design!`](crate::export_design) calls.

use crate::guard::{c_string, catch};
use es_core::{Design, Phase};
use std::cell::RefCell;
use std::ffi::{CString, c_char};
use std::sync::OnceLock;
use std::{ptr, slice};

/// Exports a [`Design`], so that a scenario can load it with `design: "path/to/library"`.
///
/// The expression is evaluated once, on first use. A panic in a method gives NaN.
///
/// ```
/// use es_plugin::{Factors, Phase, Product};
///
/// struct Plain;
///
/// impl Product for Plain {
///     fn about(&self) -> (&str, &str) {
///         ("plain", "a sine wave, demodulated by itself")
///     }
///     fn factors(&self, phase: Phase, _n: usize) -> Factors {
///         Factors::new(phase.sin(), 2.0 * phase.sin(), 1.0)
///     }
/// }
///
/// es_plugin::export_design!(Plain);
/// ```
#[macro_export]
macro_rules! export_design {
    ($design:expr $(,)?) => {
        const _: () = {
            static ES_EXPORTED: $crate::design::Exported =
                $crate::design::Exported::new(|| ::std::boxed::Box::new($design));

            #[unsafe(no_mangle)]
            extern "C" fn es_design_abi() -> u32 {
                $crate::abi::DESIGN_VERSION
            }

            #[unsafe(no_mangle)]
            extern "C" fn es_design_name() -> *const ::std::ffi::c_char {
                ES_EXPORTED.name()
            }

            #[unsafe(no_mangle)]
            extern "C" fn es_design_waveform(phase: f64, n: usize) -> f64 {
                ES_EXPORTED.waveform(phase, n)
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn es_design_demodulate(phases: *const f64, n: usize, m: *mut f64) {
                // SAFETY: the ABI has the caller pass two separate arrays of `n`.
                unsafe { ES_EXPORTED.demodulate(phases, n, m) }
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn es_design_kernel(u: *const f64, n: usize) -> f64 {
                // SAFETY: the ABI has the caller pass an array of `n`.
                unsafe { ES_EXPORTED.kernel(u, n) }
            }

            #[unsafe(no_mangle)]
            extern "C" fn es_design_has_kernel(n: usize) -> i32 {
                ES_EXPORTED.has_kernel(n)
            }
        };
    };
}

thread_local! {
    // Kept between calls, so that a step allocates nothing.
    static PHASES: RefCell<Vec<Phase>> = const { RefCell::new(Vec::new()) };
}

/// A design that is made on first use.
pub struct Exported {
    make: fn() -> Box<dyn Design>,
    made: OnceLock<(CString, Box<dyn Design>)>,
}

impl Exported {
    /// The design that `make` returns.
    pub const fn new(make: fn() -> Box<dyn Design>) -> Self {
        Self { make, made: OnceLock::new() }
    }

    fn made(&self) -> &(CString, Box<dyn Design>) {
        self.made.get_or_init(|| {
            let design = (self.make)();
            (c_string(design.name()), design)
        })
    }

    fn design(&self) -> &dyn Design {
        &*self.made().1
    }

    /// `es_design_name`; null if making the design panics.
    pub fn name(&self) -> *const c_char {
        catch(|| self.made().0.as_ptr()).unwrap_or(ptr::null())
    }

    /// `es_design_waveform`.
    pub fn waveform(&self, phase: f64, n: usize) -> f64 {
        catch(|| self.design().waveform(Phase::from_radians(phase), n)).unwrap_or(f64::NAN)
    }

    /// `es_design_demodulate`.
    ///
    /// # Safety
    /// `radians` and `m` point to separate arrays of `n`.
    pub unsafe fn demodulate(&self, radians: *const f64, n: usize, m: *mut f64) {
        // SAFETY: the caller's promise.
        let (radians, m) =
            unsafe { (slice::from_raw_parts(radians, n), slice::from_raw_parts_mut(m, n)) };
        let demodulate = |phases: &mut Vec<Phase>| {
            phases.clear();
            phases.extend(radians.iter().copied().map(Phase::from_radians));
            self.design().demodulate(phases, m);
        };
        if catch(|| PHASES.with_borrow_mut(demodulate)).is_err() {
            m.fill(f64::NAN);
        }
    }

    /// `es_design_kernel`.
    ///
    /// # Safety
    /// `u` points to an array of `n`.
    pub unsafe fn kernel(&self, u: *const f64, n: usize) -> f64 {
        // SAFETY: the caller's promise.
        let u = unsafe { slice::from_raw_parts(u, n) };
        catch(|| self.design().kernel(u)).ok().flatten().unwrap_or(f64::NAN)
    }

    /// `es_design_has_kernel`. A kernel that panics is a claim, which then fails.
    pub fn has_kernel(&self, n: usize) -> i32 {
        catch(|| self.design().kernel(&vec![0.0; n]).is_some()).unwrap_or(true).into()
    }
}
