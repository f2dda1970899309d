//! Starting other programs and reading what they print, for `Process` and `Command`.

pub(crate) mod child;
pub(crate) mod number;
#[cfg_attr(not(unix), path = "pipes_threaded.rs")]
mod pipes;
pub(crate) mod reply;

use crate::field::{Field, Read};

/// Reads the field `command`: a program, and then its arguments.
pub(crate) fn read_command<F: Field>(plant: &F) -> Result<Vec<String>, F::Error> {
    let hint = "give the program and each argument apart, as in [\"python3\", \"plant.py\"]";
    plant.required("command", |field, name| {
        let problem = match field.items(name) {
            Ok(items) if !items.is_empty() => return field.texts(name),
            Ok(_) => "is empty",
            Err(_) => "needs a list in [ ]",
        };
        Err(field.refuse(format!("`command` {problem}"), Some(hint.into())))
    })
}
