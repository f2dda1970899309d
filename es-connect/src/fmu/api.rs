//! The calls that differ between FMI 2 and FMI 3.

use super::binding::Element;
use super::experiment::Experiment;
use super::values::Values;
use std::ffi::{c_char, c_int, c_void};
use std::ptr::NonNull;

pub(super) type Status = c_int;
pub(super) const OK: Status = 0;
pub(super) const WARNING: Status = 1;
pub(super) const DISCARD: Status = 2;
pub(super) const ERROR: Status = 3;
pub(super) const FATAL: Status = 4;

/// An instance, as the unit knows it.
pub(super) type Handle = NonNull<c_void>;

/// A function that takes an instance alone.
pub(super) type Transition = unsafe extern "C" fn(Handle) -> Status;

/// A getter or a setter, before it is given its version's type.
pub(super) type Accessor = unsafe extern "C" fn();

/// What one communication step came to.
pub(super) struct Stepped {
    pub(super) status: Status,
    /// Whether the unit asks for the simulation to end.
    pub(super) ends: bool,
    /// Whether it returned before the step's end.
    pub(super) early: bool,
    /// The time that it reached, or NaN if it does not say.
    pub(super) reached: f64,
}

/// One version's functions, looked up in a library that must outlive this.
///
/// # Safety
/// Every method needs that library still loaded, and a `Handle` to be a live one from
/// [`instantiate`](Self::instantiate).
pub(super) trait Api: Send {
    unsafe fn instantiate(&self) -> Option<Handle>;

    /// Switches these log categories on or off, or all of them if there are none.
    unsafe fn set_logging(&self, handle: Handle, on: bool, categories: &[*const c_char]) -> Status;

    /// Sets the start and stop times, and enters initialization mode.
    unsafe fn enter_initialization(&self, handle: Handle, experiment: &Experiment) -> Status;

    /// Calls this version's getter or setter for `element`'s type, on its whole variable.
    unsafe fn access(
        &self,
        function: Accessor,
        handle: Handle,
        element: &Element,
        values: &mut Values,
    ) -> Status;

    unsafe fn step(&self, handle: Handle, t: f64, h: f64) -> Stepped;
}
