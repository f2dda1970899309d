//! The `es` program, as its users meet it.

mod bad_input;
mod journal;
mod outputs;
mod paper_runs;
mod spellings;
mod stored;
mod studies;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod tune;
mod watch;
