//! The functions of `include/es_plugin.h`, as the types that a loader casts symbols to.
#![allow(missing_docs)]

use std::ffi::{c_char, c_void};

pub const PLANT_VERSION: u32 = 1;
pub const DESIGN_VERSION: u32 = 1;

pub type Version = unsafe extern "C" fn() -> u32;

pub type Objective = unsafe extern "C" fn(*const f64, usize) -> f64;
pub type ObjectiveError = unsafe extern "C" fn() -> *const c_char;

pub type PlantCreate =
    unsafe extern "C" fn(*const c_char, usize, *mut c_char, usize) -> *mut c_void;
pub type PlantOutputs = unsafe extern "C" fn(*mut c_void) -> *const c_char;
pub type PlantStep = unsafe extern "C" fn(*mut c_void, f64, f64, *const f64, *mut f64) -> i32;
pub type PlantDestroy = unsafe extern "C" fn(*mut c_void);
pub type PlantError = unsafe extern "C" fn(*mut c_void) -> *const c_char;
pub type PlantFinish = unsafe extern "C" fn(*mut c_void, f64, f64, *const f64);

pub type DesignName = unsafe extern "C" fn() -> *const c_char;
pub type DesignWaveform = unsafe extern "C" fn(f64, usize) -> f64;
pub type DesignDemodulate = unsafe extern "C" fn(*const f64, usize, *mut f64);
pub type DesignKernel = unsafe extern "C" fn(*const f64, usize) -> f64;
pub type DesignHasKernel = unsafe extern "C" fn(usize) -> i32;
