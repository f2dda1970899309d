//! Libraries, processes, commands and FMUs, through the `es` program. They need `sh` and `cc`.
#![cfg(unix)]

mod agreement;
mod command;
mod fmu;
mod fmu_files;
mod harness;
mod library;
mod process;
#[path = "../support/mod.rs"]
mod support;
mod threaded;
mod unit;
