//! Standard output and standard error, without `println!`'s panic on a closed pipe.

use crate::{Error, Result};
use std::io::{self, Write};
use std::path::Path;

/// The command's result goes here, and nothing else does.
pub(super) struct Console(Box<dyn Write>);

impl Console {
    /// Takes standard output for itself. What plug-ins print goes to standard error from now on.
    pub(super) fn claim() -> Self {
        #[cfg(unix)]
        if let Ok(own) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned()
            && rustix::stdio::dup2_stdout(io::stderr()).is_ok()
        {
            return Self(Box::new(std::fs::File::from(own)));
        }
        Self(Box::new(io::stdout()))
    }

    /// Prints `text`, ending in one newline. A closed pipe is no error, so the command's own
    /// exit status stands.
    pub(super) fn print(&mut self, text: &str) -> Result<()> {
        match self.0.write_all(format!("{}\n", printable(text.trim_end())).as_bytes()) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
            written => written.map_err(Error::output(Path::new("standard output"))),
        }
    }

    pub(super) fn json(&mut self, document: &impl serde::Serialize) -> Result<()> {
        self.print(&serde_json::to_string_pretty(document).expect("results have only text keys"))
    }
}

/// Writes a line to standard error.
pub(super) fn note(text: &str) {
    _ = writeln!(io::stderr(), "{}", printable(text.trim_end()));
}

pub(super) fn warn(text: &str) {
    note(&format!("warning: {text}"));
}

/// Keeps users' and plants' text from steering the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_ascii_control() && c != '\n' && c != '\t', "?")
}
