//! The controller's handle, and a step.

use crate::error::{Error, Result, es_status, guard, handle, status};
use crate::{argument, es_settings, outputs::check_count};
use es_core::{Controller, Status};
use std::ffi::CString;

/// An extremum seeking controller: ask for an input, apply it, and tell the cost.
pub struct es_seeker {
    pub(crate) controller: Controller,
    /// The controller's outputs, as C reads them.
    pub(crate) outputs: Vec<CString>,
}

impl From<Controller> for es_seeker {
    fn from(controller: Controller) -> Self {
        let name = |name: &String| CString::new(name.as_str()).unwrap_or_default();
        Self { outputs: controller.outputs().iter().map(name).collect(), controller }
    }
}

impl es_seeker {
    pub(crate) fn tell(&mut self, outputs: &[f64]) -> Result<()> {
        let controller = &mut self.controller;
        check_count(controller, outputs.len())?;
        check_divergence(controller)?;
        controller.tell_outputs(outputs);
        if let Some(trip) = controller.trip() {
            return Err(Error::Tripped(trip));
        }
        // Without `max_skips`, the caller decides when too many are missing.
        if controller.settings().max_skips.is_some()
            && controller.status() == Status::TooManyMissing
        {
            return Err(Error::Missing(controller.missing_in_a_row()));
        }
        Ok(())
    }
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
        Ok(unsafe { argument::shared("settings", settings)? }.controller()?.into())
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
        unsafe { argument::exclusive("seeker", seeker)? }.tell(&[cost])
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

/// The seconds for which each input is now held. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_hold(seeker: *const es_seeker) -> f64 {
    // SAFETY: the header's rules on pointers.
    unsafe { count(seeker, Controller::hold) }
}

/// Writes the inputs to apply when the run ends, one after another, and the count of numbers to
/// `size`. They lead to `leave_at`, or to safety after a trip or a divergence. There is one input
/// unless `max_move` cuts the way. `capacity` counts numbers, and works as in `es_seeker_save`.
/// This allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_way_out(
    seeker: *const es_seeker,
    buffer: *mut f64,
    capacity: usize,
    size: *mut usize,
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let controller = unsafe { &argument::shared("seeker", seeker)?.controller };
        let way = controller.way_out(controller.settings().leave_at.unwrap_or_default());
        // SAFETY: the same rules.
        unsafe { argument::offer(&way.flatten().collect::<Vec<_>>(), buffer, capacity, size) }
    })
}

/// Frees the seeker. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_destroy(seeker: *mut es_seeker) {
    // SAFETY: the header's rules on pointers.
    unsafe { argument::destroy(seeker) }
}
