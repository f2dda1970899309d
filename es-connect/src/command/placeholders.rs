//! `{name}` in a command's arguments.

use std::collections::HashMap;
use std::fmt::Write;

/// Whole awk actions that look like placeholders.
const AWK: [&str; 7] = ["print", "next", "exit", "getline", "nextfile", "break", "continue"];

/// A placeholder that names no input.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum PlaceholderError {
    #[error(
        "`{{{name}}}` in the command is not an input: {hint} (for the text itself, write `{{{{{name}}}}}`)"
    )]
    Unknown { name: String, hint: String },
    #[error("`{{{0}}}` in the command has a format, but numbers are always passed in full")]
    Format(String),
}

#[derive(Debug)]
enum Part {
    Text(String),
    Input(usize),
    Time,
}

/// A command line with places for the inputs.
#[derive(Debug)]
pub(super) struct Template(Vec<Vec<Part>>);

impl Template {
    pub(super) fn new(command: &[String], names: &[String]) -> Result<Self, PlaceholderError> {
        let places = names.iter().map(String::as_str).zip(0..).collect();
        let arguments = command.iter().map(|argument| parts(argument, names, &places));
        arguments.collect::<Result<_, _>>().map(Self)
    }

    /// Which of the `n` inputs have no place.
    pub(super) fn unused(&self, n: usize) -> Vec<usize> {
        let mut used = vec![false; n];
        for part in self.0.iter().flatten() {
            if let Part::Input(i) = part {
                used[*i] = true;
            }
        }
        (0..n).filter(|i| !used[*i]).collect()
    }

    pub(super) fn fill(&self, t: f64, input: &[f64]) -> Vec<String> {
        let fill = |parts: &Vec<Part>| {
            let mut argument = String::new();
            for part in parts {
                // These digits read back exactly and have no exponent, which `bc` cannot read,
                // and which makes Python's argparse take -1e-7 for an option.
                let _ = match part {
                    Part::Text(text) => argument.write_str(text),
                    Part::Input(i) => write!(argument, "{}", input[*i]),
                    Part::Time => write!(argument, "{t}"),
                };
            }
            argument
        };
        self.0.iter().map(fill).collect()
    }
}

fn parts(
    argument: &str,
    names: &[String],
    places: &HashMap<&str, usize>,
) -> Result<Vec<Part>, PlaceholderError> {
    let mut parts = Vec::new();
    let mut taken = 0;
    for (open, _) in argument.match_indices('{') {
        let inside = &argument[open + 1..];
        let Some(length) = inside.find(['{', '}']) else { break };
        let (name, before) = (&inside[..length], &argument[taken..open]);
        // `${HOME}` is the shell's.
        let Some(after) = inside[length..].strip_prefix('}').filter(|_| !before.ends_with('$'))
        else {
            continue;
        };
        let named = places.contains_key(name) || is_word(name);
        let part = if named && before.ends_with('{') && after.starts_with('}') {
            Part::Text(name.into())
        } else if let Some(&place) = places.get(name) {
            Part::Input(place)
        } else if name == "t" {
            Part::Time
        } else if name.split_once(":.").is_some_and(|(name, _)| places.contains_key(name)) {
            return Err(PlaceholderError::Format(name.into()));
        } else if named && !AWK.contains(&name) && !before.ends_with(['%', '@']) {
            let hint = es_core::names::hint(name, names.iter().map(String::as_str));
            return Err(PlaceholderError::Unknown { name: name.into(), hint });
        } else {
            continue;
        };
        parts.extend([Part::Text(before.into()), part]);
        taken = open + length + 2;
    }
    parts.push(Part::Text(argument[taken..].into()));
    Ok(parts)
}

fn is_word(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphabetic() || c == '_')
        && !text.ends_with('-')
        && text.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-')
}
