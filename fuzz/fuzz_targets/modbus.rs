//! Any bytes as a Modbus reply: refused, or as many words as were asked for.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| es_connect::fuzzing::modbus(bytes));
