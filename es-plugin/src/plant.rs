//! What [`export_plant!`](crate::export_plant) calls.

use crate::guard::{c_string, catch};
use es_core::{Plant, PlantError};
use std::ffi::{CStr, CString, c_char, c_void};
use std::fmt::Display;
use std::{ptr, slice};

/// Exports a [`Plant`] as a `Library` plant, given the function that makes one from the
/// scenario's `config` and the number of inputs.
///
/// The plant must know its outputs once it is made. A panic ends the run as a plant failure.
///
/// ```
/// use es_plugin::{Plant, PlantError};
///
/// struct Drifting {
///     names: [String; 1],
///     cost: [f64; 1],
/// }
///
/// impl Plant for Drifting {
///     fn outputs(&self) -> &[String] {
///         &self.names
///     }
///     fn step(&mut self, t: f64, _dt: f64, x: &[f64]) -> Result<&[f64], PlantError> {
///         self.cost = [(x[0] - 0.001 * t).abs()];
///         Ok(&self.cost)
///     }
/// }
///
/// es_plugin::export_plant!(|_config, n| match n {
///     1 => Ok(Drifting { names: ["cost".into()], cost: [0.0] }),
///     _ => Err("this plant has one input"),
/// });
/// ```
#[macro_export]
macro_rules! export_plant {
    ($create:expr $(,)?) => {
        const _: () = {
            #[unsafe(no_mangle)]
            extern "C" fn es_plant_abi() -> u32 {
                $crate::abi::PLANT_VERSION
            }

            #[unsafe(no_mangle)]
            unsafe extern "C" fn es_plant_create(
                config: *const ::std::ffi::c_char,
                n: usize,
                error: *mut ::std::ffi::c_char,
                error_size: usize,
            ) -> *mut ::std::ffi::c_void {
                let maker = $crate::plant::maker($create);
                // SAFETY: the ABI has the caller pass a C string and a buffer of that size.
                unsafe { $crate::plant::create(maker, config, n, error, error_size) }
            }

            $crate::forward_to_instance! {
                es_plant_outputs => outputs() -> *const ::std::ffi::c_char;
                es_plant_step => step(t: f64, dt: f64, input: *const f64, out: *mut f64) -> i32;
                es_plant_error => error() -> *const ::std::ffi::c_char;
                es_plant_finish => finish(t: f64, dt: f64, input: *const f64);
                es_plant_destroy => destroy();
            }
        };
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! forward_to_instance {
    ($($symbol:ident => $function:ident($($name:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $symbol(
            plant: *mut ::std::ffi::c_void, $($name: $type),*
        ) $(-> $result)? {
            // SAFETY: the ABI has the caller pass a live instance, and arrays of its sizes.
            unsafe { $crate::plant::$function(plant, $($name),*) }
        }
    )*};
}

struct Instance {
    plant: Box<dyn Plant>,
    inputs: usize,
    outputs: usize,
    names: CString,
    error: CString,
}

impl Instance {
    fn new(plant: Box<dyn Plant>, inputs: usize) -> Result<Self, String> {
        let names = plant.outputs();
        if names.is_empty() || names.iter().any(|name| name.contains(',')) {
            return Err("an exported plant must name its outputs at once, without commas".into());
        }
        let (outputs, names) = (names.len(), c_string(&names.join(",")));
        Ok(Self { plant, inputs, outputs, names, error: CString::default() })
    }

    fn step(&mut self, t: f64, dt: f64, input: &[f64], outputs: &mut [f64]) -> Result<(), String> {
        match self.plant.step(t, dt, input) {
            Ok(values) if values.len() == outputs.len() => outputs.copy_from_slice(values),
            Ok(values) => {
                return Err(format!(
                    "it gave {} values for {} outputs",
                    values.len(),
                    self.outputs
                ));
            }
            Err(PlantError::Missed(_)) => outputs.fill(f64::NAN),
            Err(error) => return Err(error.to_string()),
        }
        Ok(())
    }
}

/// Gives a closure its types outside the macro's `unsafe` block, which must hold no user's code.
pub fn maker<P, E, F: FnOnce(&str, usize) -> Result<P, E>>(make: F) -> F {
    make
}

/// `es_plant_create`.
///
/// # Safety
/// `config` is a C string, and `error` points to `error_size` bytes.
pub unsafe fn create<P: Plant + 'static, E: Display>(
    make: impl FnOnce(&str, usize) -> Result<P, E>,
    config: *const c_char,
    n: usize,
    error: *mut c_char,
    error_size: usize,
) -> *mut c_void {
    // SAFETY: the caller's promise.
    let config = unsafe { CStr::from_ptr(config) }.to_string_lossy();
    let made = catch(|| Instance::new(Box::new(make(&config, n).map_err(|e| e.to_string())?), n));
    match made.flatten() {
        Ok(instance) => return Box::into_raw(Box::new(instance)).cast(),
        Err(reason) if error_size > 0 => {
            let length = reason.len().min(error_size - 1);
            // SAFETY: `length + 1` bytes fit the caller's buffer.
            unsafe {
                ptr::copy_nonoverlapping(reason.as_ptr().cast(), error, length);
                error.add(length).write(0);
            }
        }
        Err(_) => {}
    }
    ptr::null_mut()
}

/// `es_plant_outputs`.
///
/// # Safety
/// `plant` is from [`create`], not destroyed, and in use by no other thread.
pub unsafe fn outputs(plant: *mut c_void) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { &*plant.cast::<Instance>() }.names.as_ptr()
}

/// `es_plant_step`.
///
/// # Safety
/// As for [`outputs`], and the arrays have one number an input and one an output.
pub unsafe fn step(plant: *mut c_void, t: f64, dt: f64, input: *const f64, out: *mut f64) -> i32 {
    // SAFETY: the caller's promise.
    let (instance, input, out) = unsafe {
        let instance = &mut *plant.cast::<Instance>();
        let (n, outputs) = (instance.inputs, instance.outputs);
        (instance, slice::from_raw_parts(input, n), slice::from_raw_parts_mut(out, outputs))
    };
    match catch(|| instance.step(t, dt, input, out)).flatten() {
        Ok(()) => 0,
        Err(reason) => {
            instance.error = c_string(&reason);
            1
        }
    }
}

/// `es_plant_error`.
///
/// # Safety
/// As for [`outputs`].
pub unsafe fn error(plant: *mut c_void) -> *const c_char {
    // SAFETY: the caller's promise.
    unsafe { &*plant.cast::<Instance>() }.error.as_ptr()
}

/// `es_plant_finish`.
///
/// # Safety
/// As for [`step`].
pub unsafe fn finish(plant: *mut c_void, t: f64, dt: f64, input: *const f64) {
    // SAFETY: the caller's promise.
    let (instance, input) = unsafe {
        let instance = &mut *plant.cast::<Instance>();
        let n = instance.inputs;
        (instance, slice::from_raw_parts(input, n))
    };
    // The run is over, and the panic hook has shown the message.
    let _ = catch(|| instance.plant.finish(t, dt, input));
}

/// `es_plant_destroy`.
///
/// # Safety
/// As for [`outputs`], and `plant` is not used again.
pub unsafe fn destroy(plant: *mut c_void) {
    // SAFETY: the caller's promise.
    let instance = unsafe { Box::from_raw(plant.cast::<Instance>()) };
    let _ = catch(|| drop(instance));
}
