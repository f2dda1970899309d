//! The C ABI of es plug-ins, and macros that export Rust ones.
