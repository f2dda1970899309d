//! FMI 2.0's functions.

use super::api::{Accessor, Api, DISCARD, Handle, OK, Status, Stepped, Transition, WARNING};
use super::binding::Element;
use super::experiment::Experiment;
use super::unit::Lease;
use super::values::Values;
use crate::OpenError;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use std::ffi::{CString, c_char, c_int, c_void};
use std::path::Path;
use std::ptr;

type Text = *const c_char;
type Instantiate =
    unsafe extern "C" fn(Text, c_int, Text, Text, *const Callbacks, c_int, c_int) -> Option<Handle>;
type Access = unsafe extern "C" fn(Handle, *const u32, usize, *mut c_void) -> Status;

const CO_SIMULATION: c_int = 1;
const LAST_SUCCESSFUL_TIME: c_int = 2;
const TERMINATED: c_int = 3;

unsafe extern "C" {
    fn es_fmi2_logger(_: *mut c_void, instance: Text, _: Status, category: Text, format: Text, ...);
    fn calloc(count: usize, size: usize) -> *mut c_void;
    fn free(memory: *mut c_void);
}

#[repr(C)]
struct Callbacks {
    logger: unsafe extern "C" fn(*mut c_void, Text, Status, Text, Text, ...),
    allocate: unsafe extern "C" fn(usize, usize) -> *mut c_void,
    free: unsafe extern "C" fn(*mut c_void),
    /// Without it, a step cannot be asynchronous.
    step_finished: Option<unsafe extern "C" fn(*mut c_void, Status)>,
    environment: Option<&'static u8>,
}

/// Units keep the pointer to this, not a copy, so it must outlive them all.
static CALLBACKS: Callbacks = Callbacks {
    logger: es_fmi2_logger,
    allocate: calloc,
    free,
    step_finished: None,
    environment: None,
};

pub(super) struct Fmi2 {
    /// The instance's name, the GUID and the resource location: units keep these pointers too.
    texts: [CString; 3],
    instantiate: Instantiate,
    set_logging: Option<unsafe extern "C" fn(Handle, c_int, usize, *const Text) -> Status>,
    set_up: unsafe extern "C" fn(Handle, c_int, f64, f64, c_int, f64) -> Status,
    enter_initialization: Transition,
    step: unsafe extern "C" fn(Handle, f64, f64, c_int) -> Status,
    boolean_status: Option<unsafe extern "C" fn(Handle, c_int, *mut c_int) -> Status>,
    real_status: Option<unsafe extern "C" fn(Handle, c_int, *mut f64) -> Status>,
}

impl Fmi2 {
    pub(super) fn new(lease: &Lease) -> Result<Self, OpenError> {
        let library = &lease.library;
        let texts = lease.texts(file_uri(&lease.resources).into());
        // SAFETY: these are the standard's types for these names.
        unsafe {
            Ok(Self {
                texts,
                instantiate: library.required("fmi2Instantiate")?,
                set_logging: library.optional("fmi2SetDebugLogging"),
                set_up: library.required("fmi2SetupExperiment")?,
                enter_initialization: library.required("fmi2EnterInitializationMode")?,
                step: library.required("fmi2DoStep")?,
                boolean_status: library.optional("fmi2GetBooleanStatus"),
                real_status: library.optional("fmi2GetRealStatus"),
            })
        }
    }
}

fn file_uri(folder: &Path) -> String {
    const ESCAPED: &AsciiSet =
        &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'-').remove(b'.').remove(b'_');
    let mut path = folder.as_os_str().as_encoded_bytes().to_vec();
    if cfg!(windows) {
        path.iter_mut().filter(|byte| **byte == b'\\').for_each(|byte| *byte = b'/');
        path.insert(0, b'/');
    }
    format!("file://{}", percent_encode(&path, ESCAPED))
}

impl Api for Fmi2 {
    unsafe fn instantiate(&self) -> Option<Handle> {
        let [name, guid, resources] = self.texts.each_ref().map(|text| text.as_ptr());
        let callbacks = &raw const CALLBACKS;
        // SAFETY: the trait's contract, and every pointer outlives the instance.
        unsafe { (self.instantiate)(name, CO_SIMULATION, guid, resources, callbacks, 0, 1) }
    }

    unsafe fn set_logging(&self, handle: Handle, on: bool, categories: &[*const c_char]) -> Status {
        let first = categories.first().map_or(ptr::null(), |_| categories.as_ptr());
        // SAFETY: the trait's contract, and the length goes with the array.
        self.set_logging
            .map_or(OK, |set| unsafe { set(handle, on.into(), categories.len(), first) })
    }

    unsafe fn enter_initialization(&self, handle: Handle, experiment: &Experiment) -> Status {
        let Experiment { tolerance, start, stop, .. } = *experiment;
        let (defined, tolerance) = (tolerance.is_some().into(), tolerance.unwrap_or(0.0));
        // SAFETY: the trait's contract.
        unsafe {
            match (self.set_up)(handle, defined, tolerance, start, 1, stop) {
                OK | WARNING => (self.enter_initialization)(handle),
                failure => failure,
            }
        }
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
            function(handle, &element.reference, 1, values.as_mut_ptr())
        }
    }

    unsafe fn step(&self, handle: Handle, t: f64, h: f64) -> Stepped {
        let (mut ends, mut reached) = (0, f64::NAN);
        // SAFETY: the trait's contract. The standard allows both questions after a discard.
        let status = unsafe {
            let status = (self.step)(handle, t, h, 1);
            if status == DISCARD {
                if self.boolean_status.is_none_or(|ask| ask(handle, TERMINATED, &mut ends) != OK) {
                    ends = 0;
                }
                if let Some(ask) = self.real_status.filter(|_| ends != 0) {
                    ask(handle, LAST_SUCCESSFUL_TIME, &mut reached);
                }
            }
            status
        };
        // A discard is the only way that this version has of asking for the end.
        Stepped {
            status: if ends == 0 { status } else { OK },
            ends: ends != 0,
            early: false,
            reached,
        }
    }
}
