//! Any bytes as an FMU's description: read or refused, but never a panic.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| es_connect::fuzzing::description(bytes));
