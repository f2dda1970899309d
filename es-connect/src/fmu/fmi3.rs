//! FMI 3.0's functions.

use super::api::{Accessor, Api, Handle, OK, Status, Stepped};
use super::binding::Element;
use super::experiment::Experiment;
use super::log::{Logger, es_fmu_log};
use super::unit::Lease;
use super::values::Values;
use crate::OpenError;
use std::ffi::{CString, c_char, c_void};
use std::path::MAIN_SEPARATOR_STR;
use std::ptr;

type Instantiate = unsafe extern "C" fn(
    name: *const c_char,
    token: *const c_char,
    resources: *const c_char,
    visible: bool,
    logging: bool,
    event_mode: bool,
    early_return: bool,
    intermediate_variables: *const u32,
    intermediate_count: usize,
    environment: *mut c_void,
    log: Logger,
    intermediate_update: *const c_void,
) -> Option<Handle>;

type Step = unsafe extern "C" fn(
    Handle,
    t: f64,
    h: f64,
    never_rewound: bool,
    event: *mut u8,
    terminate: *mut u8,
    early_return: *mut u8,
    reached: *mut f64,
) -> Status;

type Access = unsafe extern "C" fn(Handle, *const u32, usize, *mut c_void, usize) -> Status;

pub(super) struct Fmi3 {
    /// The instance's name, the token and the resource path, for units that keep the pointers.
    texts: [CString; 3],
    instantiate: Instantiate,
    set_logging: Option<unsafe extern "C" fn(Handle, bool, usize, *const *const c_char) -> Status>,
    enter_initialization: unsafe extern "C" fn(Handle, bool, f64, f64, bool, f64) -> Status,
    step: Step,
}

impl Fmi3 {
    pub(super) fn new(lease: &Lease) -> Result<Self, OpenError> {
        let library = &lease.library;
        let mut resources = lease.resources.clone().into_os_string();
        resources.push(MAIN_SEPARATOR_STR);
        let texts = lease.texts(resources.into_encoded_bytes());
        // SAFETY: these are the standard's types for these names.
        unsafe {
            Ok(Self {
                texts,
                instantiate: library.required("fmi3InstantiateCoSimulation")?,
                set_logging: library.optional("fmi3SetDebugLogging"),
                enter_initialization: library.required("fmi3EnterInitializationMode")?,
                step: library.required("fmi3DoStep")?,
            })
        }
    }
}

impl Api for Fmi3 {
    unsafe fn instantiate(&self) -> Option<Handle> {
        let [name, token, path] = self.texts.each_ref().map(|text| text.as_ptr());
        let (none, no_data, no_call) = (ptr::null(), ptr::null_mut(), ptr::null());
        // SAFETY: the trait's contract, and every pointer outlives the instance or may be null.
        unsafe {
            (self.instantiate)(
                name, token, path, false, true, false, false, none, 0, no_data, es_fmu_log, no_call,
            )
        }
    }

    unsafe fn set_logging(&self, handle: Handle, on: bool, categories: &[*const c_char]) -> Status {
        let first = categories.first().map_or(ptr::null(), |_| categories.as_ptr());
        // SAFETY: the trait's contract, and the length goes with the array.
        self.set_logging.map_or(OK, |set| unsafe { set(handle, on, categories.len(), first) })
    }

    unsafe fn enter_initialization(&self, handle: Handle, experiment: &Experiment) -> Status {
        let Experiment { tolerance, start, stop, .. } = *experiment;
        let (defined, tolerance) = (tolerance.is_some(), tolerance.unwrap_or(0.0));
        // SAFETY: the trait's contract.
        unsafe { (self.enter_initialization)(handle, defined, tolerance, start, true, stop) }
    }

    unsafe fn access(
        &self,
        function: Accessor,
        handle: Handle,
        element: &Element,
        values: &mut Values,
    ) -> Status {
        // SAFETY: the trait's contract; every numeric getter and setter has this shape.
        unsafe {
            let function = std::mem::transmute::<Accessor, Access>(function);
            function(handle, &element.reference, 1, values.as_mut_ptr(), values.len())
        }
    }

    unsafe fn step(&self, handle: Handle, t: f64, h: f64) -> Stepped {
        let (mut event, mut ends, mut early, mut reached) = (0, 0, 0, f64::NAN);
        // SAFETY: the trait's contract; a C `bool` is one byte.
        let status = unsafe {
            (self.step)(handle, t, h, true, &mut event, &mut ends, &mut early, &mut reached)
        };
        Stepped { status, ends: ends != 0, early: early != 0, reached }
    }
}
