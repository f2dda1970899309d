//! Libraries, processes, commands, FMUs and machines, through the `es` program. They need `sh` and `cc`.
#![cfg(unix)]

mod agreement;
mod command;
mod fmu;
mod fmu_files;
mod fmu_time;
mod harness;
mod lagged;
mod library;
mod machine;
mod process;
mod signals;
#[path = "../support/mod.rs"]
mod support;
mod threaded;
mod unit;
