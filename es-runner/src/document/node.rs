//! The tree of a document: finding, replacing and printing its values.

use super::source::Place;
use super::words::identifier;
use crate::error::{Error, Result};
use std::fmt;
use std::ops::Range;

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) place: Place,
    pub(crate) value: Value,
}

#[derive(Clone, Debug)]
pub(crate) enum Value {
    Number(f64),
    Text(String),
    /// An identifier, such as `Maximize` or `None`.
    Word(String),
    /// In brackets or parentheses.
    List(Vec<Node>),
    /// `Tag(name: value)`, whose tag may be empty, or the map `{"name": value}`.
    Record {
        tag: String,
        map: bool,
        fields: Vec<Field>,
    },
}

#[derive(Clone, Debug)]
pub(crate) struct Field {
    pub(crate) name: String,
    /// The place of the name.
    pub(crate) place: Place,
    pub(crate) value: Node,
}

impl Node {
    pub(crate) fn error(&self, message: impl Into<String>) -> Error {
        Error::input(message).at(&self.place)
    }

    pub(crate) fn is_none(&self) -> bool {
        matches!(&self.value, Value::Word(word) if word == "None")
    }

    /// A field by name, or a list's entry by number.
    pub(crate) fn get(&self, key: &str) -> Option<&Self> {
        let child = match &self.value {
            Value::Record { fields, .. } => {
                fields.iter().find(|field| field.name == key).map(|field| &field.value)
            }
            Value::List(items) => items.get(key.parse::<usize>().ok()?),
            _ => None,
        };
        child.filter(|child| !child.is_none())
    }

    /// The node at `path`, or the last one on the way that exists.
    pub(crate) fn nearest(&self, path: &[impl AsRef<str>]) -> &Self {
        let child = path.first().and_then(|key| self.get(key.as_ref()));
        child.map_or(self, |child| child.nearest(&path[1..]))
    }

    /// The place of the bytes `span` of this string, unless escapes have moved them.
    pub(crate) fn place_in_text(&self, span: Range<usize>) -> Place {
        let Value::Text(text) = &self.value else { return self.place.clone() };
        let written = self.place.text();
        let start =
            if written == text { 0 } else { written.find('"').map_or(0, |quote| quote + 1) };
        if !written[start..].starts_with(text.as_str()) {
            return self.place.clone();
        }
        self.place.part(start + span.start..start + span.end)
    }

    /// Sets the field at a dotted `path`, which was written at `place`.
    pub(crate) fn set(&mut self, path: &str, place: &Place, value: Self) -> Result<()> {
        if path.split('.').count() > 8 {
            return Err(Error::input("no field is nested this deep").at(place));
        }
        let (name, rest) =
            path.split_once('.').map_or((path, None), |(name, rest)| (name, Some(rest)));
        let empty = || Value::Record {
            tag: String::new(),
            map: name == "params" || name == "outputs",
            fields: Vec::new(),
        };
        let child = match &mut self.value {
            Value::Record { fields, .. } => {
                let known = fields.iter().position(|field| field.name == name);
                let at = known.unwrap_or_else(|| {
                    let value = Self { place: place.clone(), value: empty() };
                    fields.push(Field { name: name.into(), place: place.clone(), value });
                    fields.len() - 1
                });
                Some(&mut fields[at].value)
            }
            Value::List(items) => name.parse().ok().and_then(|i: usize| items.get_mut(i)),
            _ => None,
        };
        let child = child
            .ok_or_else(|| Error::input(format!("there is no `{name}` to set here")).at(place))?;
        match rest {
            Some(rest) => child.set(rest, place, value),
            None => {
                *child = value;
                Ok(())
            }
        }
    }
}

/// As RON: on one line, or with `{:#}` a line a field.
impl fmt::Display for Node {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match &self.value {
            Value::Number(_) => f.write_str(self.place.text()),
            Value::Text(text) => write!(f, "{text:?}"),
            Value::Word(word) => f.write_str(&identifier(word)),
            Value::List(items) => {
                let (open, close) =
                    if self.place.text().starts_with('(') { ('(', ')') } else { ('[', ']') };
                let items: Vec<_> = items.iter().map(Self::to_string).collect();
                write!(f, "{open}{}{close}", items.join(", "))
            }
            Value::Record { tag, map, fields } => {
                let fields = fields.iter().filter(|field| !field.value.is_none());
                let fields: Vec<_> = fields
                    .map(|Field { name, value, .. }| match map {
                        true => format!("{name:?}: {value}"),
                        false => format!("{}: {value}", identifier(name)),
                    })
                    .collect();
                let tag = identifier(tag);
                match (map, f.alternate()) {
                    (true, _) => write!(f, "{{{}}}", fields.join(", ")),
                    (false, false) => write!(f, "{tag}({})", fields.join(", ")),
                    (false, true) => write!(f, "{tag}(\n    {},\n)", fields.join(",\n    ")),
                }
            }
        }
    }
}
