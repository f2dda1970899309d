//! EPICS base's Channel Access library, loaded when a scenario first needs it.

use crate::OpenError;
use crate::system::leftovers::lock;
use crate::system::shared::Shared;
use libloading::library_filename;
use std::ffi::{c_char, c_int, c_long, c_short, c_uint, c_ulong, c_void};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, fs, mem};

pub(super) type Context = *mut c_void;
pub(super) type Id = *mut c_void;

pub(super) const NORMAL: c_int = 1;
pub(super) const DISCONNECTED: c_int = 24 << 3;
pub(super) const CONNECTED_STATE: c_int = 2;

/// The forms in which a value can travel.
pub(super) const DOUBLE: c_long = 6;
pub(super) const TIME_DOUBLE: c_long = 20;
pub(super) const CTRL_DOUBLE: c_long = 34;

/// `struct event_handler_args`.
#[repr(C)]
pub(super) struct Event {
    pub(super) user: *mut c_void,
    channel: Id,
    pub(super) form: c_long,
    count: c_long,
    pub(super) value: *const c_void,
    pub(super) status: c_int,
}

/// `struct exception_handler_args`, which is passed by value and so must have its size.
#[repr(C)]
pub(super) struct Exception {
    user: *mut c_void,
    channel: Id,
    form_and_count: [c_long; 2],
    address: *mut c_void,
    status_and_operation: [c_long; 2],
    context_and_file: [*const c_char; 2],
    line: c_uint,
}

/// `struct dbr_time_double`.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Timed {
    pub(super) status: i16,
    pub(super) severity: i16,
    pub(super) seconds: u32,
    pub(super) nanoseconds: u32,
    padding: i32,
    pub(super) value: f64,
}

/// `struct dbr_ctrl_double`.
#[repr(C)]
#[derive(Clone, Copy)]
pub(super) struct Controlled {
    alarm_and_precision: [i16; 4],
    units: [u8; 8],
    display_and_alarm_limits: [f64; 6],
    pub(super) upper: f64,
    pub(super) lower: f64,
    value: f64,
}

type Callback = unsafe extern "C" fn(Event);

/// Declares the functions as cadef.h does, and looks each up by its name.
macro_rules! functions {
    ($($name:ident: fn($($argument:ty),*) $(-> $result:ty)?;)*) => {
        pub(super) struct Libca {
            $(pub(super) $name: unsafe extern "system" fn($($argument),*) $(-> $result)?,)*
        }

        impl Libca {
            fn new(library: &Shared) -> Result<Self, OpenError> {
                // SAFETY: these are cadef.h's types for these names.
                unsafe { Ok(Self { $($name: library.required(stringify!($name))?,)* }) }
            }
        }
    };
}

functions! {
    ca_context_create: fn(c_int) -> c_int;
    ca_context_destroy: fn();
    ca_current_context: fn() -> Context;
    ca_attach_context: fn(Context) -> c_int;
    ca_detach_context: fn();
    ca_add_exception_event: fn(extern "C" fn(Exception), *mut c_void) -> c_int;
    ca_create_channel: fn(*const c_char, *const c_void, *mut c_void, c_uint, *mut Id) -> c_int;
    ca_clear_channel: fn(Id) -> c_int;
    ca_state: fn(Id) -> c_int;
    ca_field_type: fn(Id) -> c_short;
    ca_element_count: fn(Id) -> c_ulong;
    ca_write_access: fn(Id) -> c_uint;
    ca_get_host_name: fn(Id, *mut c_char, c_uint) -> c_uint;
    ca_array_get_callback: fn(c_long, c_ulong, Id, Callback, *mut c_void) -> c_int;
    ca_array_put_callback: fn(c_long, c_ulong, Id, *const f64, Callback, *mut c_void) -> c_int;
    ca_flush_io: fn() -> c_int;
    ca_message: fn(c_long) -> *const c_char;
}

impl Libca {
    /// The library, which is never unloaded, since it starts threads.
    pub(super) fn get() -> Result<&'static Self, OpenError> {
        static LOADED: Mutex<Option<&'static Libca>> = Mutex::new(None);
        let mut loaded = lock(&LOADED);
        if let Some(libca) = *loaded {
            return Ok(libca);
        }
        let library = mem::ManuallyDrop::new(load()?);
        Ok(loaded.insert(Box::leak(Box::new(Self::new(&library)?))))
    }
}

fn variable(name: &str) -> Option<PathBuf> {
    env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// The files that the environment points to, the likeliest first.
fn candidates() -> Vec<PathBuf> {
    let mut folders = Vec::new();
    if let Some(base) = variable("EPICS_BASE") {
        let by_system = base.join(if cfg!(windows) { "bin" } else { "lib" });
        folders.extend(variable("EPICS_HOST_ARCH").map(|system| by_system.join(system)));
        let mut others: Vec<_> =
            fs::read_dir(&by_system).into_iter().flatten().flatten().map(|e| e.path()).collect();
        others.sort();
        folders.extend(others.into_iter().chain([by_system]));
    }
    let files = folders.into_iter().map(|folder| folder.join(library_filename("ca")));
    variable("PYEPICS_LIBCA").into_iter().chain(files).filter(|file| file.is_file()).collect()
}

fn load_file(file: &Path) -> Result<Shared, OpenError> {
    // An installation that has been moved no longer finds this by itself.
    mem::forget(Shared::load(&file.with_file_name(library_filename("Com")), String::new()));
    Shared::load(file, format!("`{}`", file.display()))
}

fn load() -> Result<Shared, OpenError> {
    let mut first_failure = None;
    for file in candidates() {
        match load_file(&file) {
            Ok(library) => return Ok(library),
            Err(error) => _ = first_failure.get_or_insert(error),
        }
    }
    Shared::search(&library_filename("ca")).ok_or_else(|| {
        first_failure.unwrap_or(OpenError::Invalid(
            "`Epics` needs the library libca, which is not at PYEPICS_LIBCA, under EPICS_BASE or \
             on the loader's path. Install EPICS base (with conda, `conda install -c conda-forge \
             epics-base`), and set EPICS_BASE to its folder"
                .into(),
        ))
    })
}
