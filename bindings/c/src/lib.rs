//! The controller as a C library. `include/matched_es.h` is generated from this crate, so the
//! doc comments here are written for C programmers, and the header opens with the rules that
//! every call shares.
#![allow(non_camel_case_types)]
// Each function's contract is the same, and stands once: in `cbindgen.toml`, for the header.
#![allow(clippy::missing_safety_doc)]

mod argument;
mod error;
mod limits;
mod outputs;
mod saved;
mod seeker;
mod settings;

pub use error::{
    ES_DIVERGED, ES_INTERNAL, ES_INVALID, ES_MISSING, ES_OK, ES_TOO_SMALL, ES_TRIPPED,
    es_last_error, es_status,
};
pub use limits::{
    es_settings_add_constraint, es_settings_add_only_while, es_settings_add_safe_constraint,
    es_settings_add_trip,
};
pub use outputs::{
    es_seeker_add_prior, es_seeker_output_name, es_seeker_outputs, es_seeker_tell_outputs,
};
pub use saved::{es_seeker_restore, es_seeker_save};
pub use seeker::{
    es_seeker, es_seeker_amplitude, es_seeker_ask, es_seeker_create, es_seeker_destroy,
    es_seeker_estimate, es_seeker_hold, es_seeker_inputs, es_seeker_skipped, es_seeker_steps,
    es_seeker_tell, es_seeker_way_out,
};
pub use settings::{
    es_settings, es_settings_create, es_settings_destroy, es_settings_set_integer,
    es_settings_set_number, es_settings_set_numbers, es_settings_set_text,
};

/// The revision of this header. A later one only adds functions, settings and statuses.
pub const ES_SEEKER_ABI: u32 = 2;

/// The library's revision. It serves any program whose `ES_SEEKER_ABI` is no greater.
#[unsafe(no_mangle)]
pub extern "C" fn es_seeker_abi() -> u32 {
    ES_SEEKER_ABI
}
