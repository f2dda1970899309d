//! The `es` program, as its users meet it.

mod bad_input;
mod dynamic;
#[cfg(unix)]
mod endings;
mod equations;
mod fields;
mod fitted;
mod guards;
mod journal;
mod library;
mod outputs;
mod paper_runs;
mod prior;
mod spellings;
mod stored;
mod studies;
#[path = "../support/mod.rs"]
mod support;
#[cfg(unix)]
mod tune;
mod verdicts;
mod watch;
