//! Any bytes as a request to the live page: admitted only with the token.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| es_runner::fuzzing::request(bytes));
