//! Plants and designs that live outside this program.

mod child;
mod command;
mod design;
pub mod fmu;
mod group;
mod last_number;
mod leftovers;
mod library;
mod number;
mod patience;
#[cfg_attr(not(unix), path = "pipes_threaded.rs")]
mod pipes;
mod placeholders;
mod process;
mod reply;
mod shared;
mod stop;
#[cfg(test)]
mod tests;
mod threaded;

pub use command::command;
pub use design::design;
pub use library::library;
pub use process::process;
pub use shared::{find as find_library, library_file};
pub use stop::Stop;
pub use threaded::Threaded;

/// Why an outside plant or design could not be opened.
#[derive(Debug, thiserror::Error)]
pub enum OpenError {
    /// The scenario names something that cannot serve.
    #[error("{0}")]
    Invalid(String),
    /// The plant was found, and would not start.
    #[error("{0}")]
    Failed(String),
    /// A mistake at a known place under `plant`.
    #[error(transparent)]
    Formula(#[from] es_plants::BuildError),
}

/// Reads `bytes` as a process's reply and as a command's output.
pub fn parse_reply_for_fuzzing(bytes: &[u8]) {
    let mut outputs = reply::Outputs::default();
    for line in bytes.split(|byte| *byte == b'\n') {
        if let Ok(count) = outputs.read(line).map(<[f64]>::len) {
            assert_eq!(count, outputs.names().len().max(1));
        }
    }
    let last = last_number::last_number(bytes);
    // A lone number means the same to both.
    let lone = std::str::from_utf8(bytes).ok().and_then(number::parse);
    if let Some(number) = lone.filter(|number| number.is_finite()) {
        assert_eq!(last, Ok(number));
    }
}
