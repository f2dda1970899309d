//! Any bytes from a process or a command are read or refused, and a lone number reads alike in both.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| es_connect::fuzzing::reply(bytes));
