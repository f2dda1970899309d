//! The controller's handle, and a step.

use crate::error::{Error, Result, es_status, guard, handle, status};
use crate::{argument, es_settings};
use es_core::Controller;

/// An extremum seeking controller: ask for an input, apply it, and tell the cost.
pub struct es_seeker {
    pub(crate) controller: Controller,
}

fn check_divergence(controller: &Controller) -> Result<()> {
    if controller.diverged() { Err(Error::Diverged(controller.steps())) } else { Ok(()) }
}

/// Copies out the controller's `part`, which has one number an input.
unsafe fn copy(
    seeker: *const es_seeker,
    part: impl FnOnce(&Controller) -> &[f64],
    (name, first, n): (&'static str, *mut f64, usize),
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let controller = unsafe { &argument::shared("seeker", seeker)?.controller };
        let values = part(controller);
        if n != values.len() {
            return Err(Error::Length { given: n, inputs: values.len() });
        }
        check_divergence(controller)?;
        // SAFETY: by the same rules there is room for `n` numbers.
        unsafe { argument::write(name, first, values) }
    })
}

unsafe fn count<T: Default>(seeker: *const es_seeker, of: impl FnOnce(&Controller) -> T) -> T {
    // SAFETY: the header's rules on pointers.
    guard(|| Ok(of(unsafe { &argument::shared("seeker", seeker)?.controller }))).unwrap_or_default()
}

/// A seeker at the start of a run, or NULL if the settings cannot be used.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_create(settings: *const es_settings) -> *mut es_seeker {
    handle(|| {
        // SAFETY: the header's rules on pointers.
        let es_settings { settings, design } = unsafe { argument::shared("settings", settings)? };
        Ok(es_seeker { controller: Controller::new(settings, design.clone())? })
    })
}

/// Writes the `n` inputs to apply next. They stay the same until `es_seeker_tell`.
/// Once the estimate has diverged this returns `ES_DIVERGED`, and writes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_ask(
    seeker: *const es_seeker,
    input: *mut f64,
    n: usize,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    unsafe { copy(seeker, Controller::ask, ("input", input, n)) }
}

/// Takes the cost measured at the input that `es_seeker_ask` gives. NaN or an infinity is a
/// missing measurement: it is counted, and never reaches the estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_tell(seeker: *mut es_seeker, cost: f64) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let controller = unsafe { &mut argument::exclusive("seeker", seeker)?.controller };
        check_divergence(controller)?;
        controller.tell(cost);
        Ok(())
    })
}

/// Writes the estimate of the best input, `n` numbers. It fails as `es_seeker_ask` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_estimate(
    seeker: *const es_seeker,
    estimate: *mut f64,
    n: usize,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    unsafe { copy(seeker, Controller::estimate, ("estimate", estimate, n)) }
}

/// Writes the dither's present size on each of the `n` inputs. It fails as `es_seeker_ask` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_amplitude(
    seeker: *const es_seeker,
    amplitude: *mut f64,
    n: usize,
) -> es_status {
    // SAFETY: the header's rules on pointers.
    unsafe { copy(seeker, Controller::amplitude, ("amplitude", amplitude, n)) }
}

/// The number of inputs, n. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_inputs(seeker: *const es_seeker) -> usize {
    // SAFETY: the header's rules on pointers.
    unsafe { count(seeker, |controller| controller.estimate().len()) }
}

/// The costs told so far, missing ones included. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_steps(seeker: *const es_seeker) -> u64 {
    // SAFETY: the header's rules on pointers.
    unsafe { count(seeker, Controller::steps) }
}

/// How many of the costs were missing. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_skipped(seeker: *const es_seeker) -> u64 {
    // SAFETY: the header's rules on pointers.
    unsafe { count(seeker, Controller::skipped) }
}

/// Frees the seeker. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_destroy(seeker: *mut es_seeker) {
    // SAFETY: the header's rules on pointers.
    unsafe { argument::destroy(seeker) }
}
