//! The exported functions, called as C calls them.
// Every pointer here is null, or is made from a live value on the same line or just above.
#![allow(clippy::undocumented_unsafe_blocks)]

mod header;
mod outputs;
mod refusals;
mod runs;

use matched_es::*;
use std::ffi::CStr;

fn error() -> String {
    unsafe { CStr::from_ptr(es_last_error()) }.to_str().unwrap().into()
}

struct Settings(*mut es_settings);

impl Settings {
    /// Enough for the self-scaling rule, from zeros.
    fn new(n: usize) -> Self {
        Self(es_settings_create()).numbers(c"start", &vec![0.0; n]).number(c"amplitude", 0.2)
    }

    fn fixed_gain(n: usize) -> Self {
        Self::new(n).number(c"gain", 0.01).number(c"omega", 0.3)
    }

    fn accepted(self, status: es_status) -> Self {
        assert_eq!(status, ES_OK, "{}", error());
        self
    }

    fn number(self, name: &CStr, value: f64) -> Self {
        let status = unsafe { es_settings_set_number(self.0, name.as_ptr(), value) };
        self.accepted(status)
    }

    fn numbers(self, name: &CStr, values: &[f64]) -> Self {
        let (first, count) = (values.as_ptr(), values.len());
        let status = unsafe { es_settings_set_numbers(self.0, name.as_ptr(), first, count) };
        self.accepted(status)
    }

    fn integer(self, name: &CStr, value: u64) -> Self {
        let status = unsafe { es_settings_set_integer(self.0, name.as_ptr(), value) };
        self.accepted(status)
    }

    fn text(self, name: &CStr, value: &CStr) -> Self {
        let status = unsafe { es_settings_set_text(self.0, name.as_ptr(), value.as_ptr()) };
        self.accepted(status)
    }

    fn create(&self) -> Result<Seeker, String> {
        Seeker::checked(unsafe { es_seeker_create(self.0) })
    }
}

impl Drop for Settings {
    fn drop(&mut self) {
        unsafe { es_settings_destroy(self.0) }
    }
}

#[derive(Debug)]
struct Seeker(*mut es_seeker);

type Reader = unsafe extern "C" fn(*const es_seeker, *mut f64, usize) -> es_status;

impl Seeker {
    fn checked(handle: *mut es_seeker) -> Result<Self, String> {
        if handle.is_null() { Err(error()) } else { Ok(Self(handle)) }
    }

    fn restore(bytes: &[u8]) -> Result<Self, String> {
        Self::checked(unsafe { es_seeker_restore(bytes.as_ptr(), bytes.len()) })
    }

    fn read(&self, reader: Reader) -> Vec<f64> {
        let mut values = vec![0.0; unsafe { es_seeker_inputs(self.0) }];
        assert_eq!(unsafe { reader(self.0, values.as_mut_ptr(), values.len()) }, ES_OK);
        values
    }

    fn tell(&self, cost: f64) {
        assert_eq!(unsafe { es_seeker_tell(self.0, cost) }, ES_OK);
    }

    fn run(&self, steps: usize, cost: impl Fn(&[f64]) -> f64) -> Vec<f64> {
        (0..steps).for_each(|_| self.tell(cost(&self.read(es_seeker_ask))));
        self.read(es_seeker_estimate)
    }

    fn save(&self) -> Vec<u8> {
        let mut size = 0;
        assert_eq!(unsafe { es_seeker_save(self.0, std::ptr::null_mut(), 0, &mut size) }, ES_OK);
        let mut bytes = vec![0; size];
        assert_eq!(unsafe { es_seeker_save(self.0, bytes.as_mut_ptr(), size, &mut size) }, ES_OK);
        bytes
    }
}

impl Drop for Seeker {
    fn drop(&mut self) {
        unsafe { es_seeker_destroy(self.0) }
    }
}

/// Least where every input is 1.
fn valley(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 1.0).abs()).sum()
}
