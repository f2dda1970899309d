//! Measurements of several outputs.

use crate::error::{Error, Result, es_status, guard, status};
use crate::{argument, es_seeker};
use es_core::Controller;
use std::ffi::c_char;

pub(crate) fn check_count(controller: &Controller, given: usize) -> Result<()> {
    let outputs = controller.outputs().len();
    if given == outputs { Ok(()) } else { Err(Error::Count { given, outputs }) }
}

/// The number of outputs in a measurement. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_outputs(seeker: *const es_seeker) -> usize {
    // SAFETY: the header's rules on pointers.
    guard(|| Ok(unsafe { argument::shared("seeker", seeker)? }.outputs.len())).unwrap_or(0)
}

/// The name of a measurement's output at `index`, from 0, or NULL. The seeker owns the text.
///
/// First comes "cost" or, with an `objective`, each output in the order that it first names them.
/// Then come the other outputs of the constraints, the trips and `only_while`, in the order added.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_output_name(
    seeker: *const es_seeker,
    index: usize,
) -> *const c_char {
    let name = guard(|| {
        // SAFETY: the header's rules on pointers.
        let names = &unsafe { argument::shared("seeker", seeker)? }.outputs;
        Ok(names.get(index).ok_or(Error::NoOutput { index, outputs: names.len() })?.as_ptr())
    });
    name.unwrap_or(std::ptr::null())
}

/// As `es_seeker_tell`, with all `count` outputs, in the order of `es_seeker_output_name`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_tell_outputs(
    seeker: *mut es_seeker,
    outputs: *const f64,
    count: usize,
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        unsafe {
            argument::exclusive("seeker", seeker)?.tell(argument::slice("outputs", outputs, count)?)
        }
    })
}

/// Gives the fitted rule earlier measurements, which are no steps. `inputs` has `samples` rows of
/// one number an input, and `outputs` as many rows of one number an output. This allocates.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn es_seeker_add_prior(
    seeker: *mut es_seeker,
    inputs: *const f64,
    outputs: *const f64,
    samples: usize,
) -> es_status {
    status(|| {
        // SAFETY: the header's rules on pointers.
        let controller = unsafe { &mut argument::exclusive("seeker", seeker)?.controller };
        let rows = |name, first, width: usize| {
            // SAFETY: by the same rules there are `samples` rows.
            let all = unsafe { argument::slice(name, first, samples.saturating_mul(width))? };
            Ok::<_, Error>(all.chunks(width).map(<[f64]>::to_vec))
        };
        let inputs = rows("inputs", inputs, controller.estimate().len())?;
        let outputs = rows("outputs", outputs, controller.outputs().len())?;
        Ok(controller.add_prior(&inputs.zip(outputs).collect::<Vec<_>>())?)
    })
}
