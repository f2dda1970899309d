//! A process's reply: a number, or a flat JSON object of numbers.
//!
//! A JSON library would refuse the `NaN`, `Infinity` and `1.0D-3` that programs print.

use super::number::{self, quoted};
use crate::Setup;
use std::borrow::Cow;
use std::collections::HashMap;

/// The longest reply, in bytes.
pub(crate) const MAX_LENGTH: usize = 1 << 20;

/// What is wrong with a reply.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(crate) enum ReplyError {
    #[error("a comma in a number is ambiguous; print a decimal point, and no digit groups")]
    DecimalComma,
    #[error("that is not a number or a JSON object of numbers; send other text to standard error")]
    NotANumber,
    #[error("JSON needs its names in double quotes; in Python, print json.dumps(…)")]
    Unquoted,
    #[error("that is not a complete JSON object on one line")]
    Malformed,
    #[error("the value of {} is not a number", quoted(.0))]
    Value(String),
    #[error("it has no \"cost\"")]
    NoCost,
    #[error("it has {} twice", quoted(.0))]
    Twice(String),
    #[error("it has {}, which the first reply did not; the outputs cannot change", quoted(.0))]
    New(String),
    #[error("it lacks {}, which the first reply had; send null for a missing value", quoted(.0))]
    Lacks(String),
}

/// What the scenario reads of a reply.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wanted {
    #[default]
    Cost,
    /// A guard must see its output even when the cost is missing.
    CostAndOthers,
    /// An objective makes the cost.
    Any,
}

impl Wanted {
    pub(crate) fn by(setup: &Setup) -> Self {
        match (setup.objective.is_some(), setup.reads_outputs) {
            (true, _) => Self::Any,
            (_, true) => Self::CostAndOthers,
            _ => Self::Cost,
        }
    }
}

/// A program's outputs, learnt from its first reply that holds a measurement.
#[derive(Default)]
pub(crate) struct Outputs {
    wanted: Wanted,
    names: Vec<String>,
    places: HashMap<String, usize>,
    values: Vec<f64>,
    seen: Vec<bool>,
}

impl Outputs {
    pub(crate) fn new(wanted: Wanted) -> Self {
        Self { wanted, ..Self::default() }
    }

    pub(crate) fn only_cost() -> Self {
        let mut outputs = Self::default();
        outputs.learn(vec!["cost".into()]);
        outputs
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    fn learn(&mut self, mut names: Vec<String>) {
        names.sort_by_key(|name| name != "cost");
        self.places = names.iter().cloned().zip(0..).collect();
        self.values = vec![f64::NAN; names.len()];
        self.seen = vec![false; names.len()];
        self.names = names;
    }

    /// One value an output, or a lone NaN while there has been no measurement yet.
    pub(crate) fn read(&mut self, line: &[u8]) -> Result<&[f64], ReplyError> {
        let line = String::from_utf8_lossy(line);
        let mut entries = entries(trim(&line))?;
        let cost = entries.iter().find(|(name, _)| name == "cost").map(|(_, cost)| *cost);
        let has_number = entries.iter().any(|(_, value)| value.is_finite());
        // A reply that reports a failed measurement may leave outputs out.
        let is_whole = match self.wanted {
            Wanted::Any => cost.map_or(has_number, f64::is_finite),
            _ => cost.ok_or(ReplyError::NoCost)?.is_finite(),
        };
        if self.names.is_empty() {
            if !(is_whole || has_number && self.wanted != Wanted::Cost) {
                return Ok(&[f64::NAN]);
            }
            self.learn(entries.iter().map(|(name, _)| name.to_string()).collect());
        }
        if !has_number && !self.places.contains_key("cost") {
            entries.clear();
        }

        self.values.fill(f64::NAN);
        self.seen.fill(false);
        for (name, value) in entries {
            let Some(&place) = self.places.get(&*name) else {
                return Err(ReplyError::New(name.into()));
            };
            if std::mem::replace(&mut self.seen[place], true) {
                return Err(ReplyError::Twice(name.into()));
            }
            self.values[place] = value;
        }
        match self.seen.iter().position(|seen| !seen) {
            Some(place) if is_whole => Err(ReplyError::Lacks(self.names[place].clone())),
            _ => Ok(&self.values),
        }
    }
}

/// `text` without the spaces, line ends and byte-order mark around it.
pub(crate) fn trim(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
}

fn entries(reply: &str) -> Result<Vec<(Cow<'_, str>, f64)>, ReplyError> {
    let Some(object) = reply.strip_prefix('{') else {
        return match number::parse(reply) {
            Some(cost) => Ok(vec![("cost".into(), cost)]),
            None if number::parse(&reply.replace(['.', ','], "")).is_some()
                && reply.contains(',') =>
            {
                Err(ReplyError::DecimalComma)
            }
            None => Err(ReplyError::NotANumber),
        };
    };
    let mut rest = object.strip_suffix('}').ok_or(ReplyError::Malformed)?.trim();
    let mut entries = Vec::new();
    while !rest.is_empty() {
        let (name, after) = name(rest)?;
        let after = after.trim_start().strip_prefix(':').ok_or(ReplyError::Malformed)?;
        let (value, next) = after.split_once(',').unwrap_or((after, ""));
        let Some(value) = number::parse(value.trim()) else {
            return Err(ReplyError::Value(name.into()));
        };
        if next.starts_with(|c: char| c.is_ascii_digit()) {
            return Err(ReplyError::DecimalComma);
        }
        entries.push((name, value));
        rest = next.trim_start();
    }
    Ok(entries)
}

/// The JSON string that `text` starts with, and what follows it.
fn name(text: &str) -> Result<(Cow<'_, str>, &str), ReplyError> {
    let inner = text.strip_prefix('"').ok_or(ReplyError::Unquoted)?;
    if let Some((name, rest)) = inner.split_once('"').filter(|(name, _)| !name.contains('\\')) {
        return Ok((name.into(), rest));
    }
    let mut strings = serde_json::Deserializer::from_str(text).into_iter::<String>();
    let name = strings.next().and_then(Result::ok).ok_or(ReplyError::Malformed)?;
    Ok((name.into(), &text[strings.byte_offset()..]))
}
