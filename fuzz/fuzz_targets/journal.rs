//! Any bytes as a journal or a prior file: read or refused, but never a panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| es_runner::fuzzing::journal(bytes));
