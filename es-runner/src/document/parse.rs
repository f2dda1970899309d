//! From text to a tree. RON does the parsing; its borrowed raw values give the places.

use super::children::Children;
use super::tidy::tidy;
use super::words::{is_number, number, skip_attributes, skip_comments, split_word};
use super::{Field, Node, Place, Value, decode, read_bytes};
use crate::error::{Error, Result};
use ron::value::RawValue;
use serde::de;
use std::path::Path;

const MAX_MIB: u64 = 8;

impl Node {
    /// Reads a scenario or a study.
    pub(crate) fn read(path: &Path) -> Result<Self> {
        let text = decode(&read_bytes(path, MAX_MIB)?, path)?;
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        Self::parse(&path.display().to_string(), &text, folder.unwrap_or(Path::new(".")))
    }

    /// Parses a whole document. `name` is what errors call it.
    pub(crate) fn parse(name: &str, text: &str, folder: &Path) -> Result<Self> {
        let (whole, fault) = prepare(name, text, folder);
        let body = skip_attributes(whole.text());
        if let Some(what) = other_format(body) {
            let hint = "a scenario looks like (plant: …, start: […], …); `es new` prints one";
            return Err(Error::input(format!("{name} {what}")).hint(hint));
        }
        fault?;
        root(&whole.of(body))
    }

    /// Parses a value from the command line, where anything unbracketed may be a string.
    pub(crate) fn argument(name: &str, text: &str, folder: &Path) -> Result<Self> {
        let (whole, fault) = prepare(name, text.trim(), folder);
        let body = whole.text();
        let bracketed = body.starts_with(['[', '(', '{', '"'])
            || (body.starts_with(char::is_uppercase) && body.ends_with(')'));
        let numeric = body.chars().all(|c| c.is_ascii_digit() || "+-,.".contains(c));
        match fault.and_then(|()| root(&whole)) {
            Ok(node) if bracketed || node.place.text() == body => Ok(node),
            Err(error) if bracketed || numeric => Err(error),
            _ => Ok(Node { place: whole, value: Value::Text(text.into()) }),
        }
    }
}

fn prepare(name: &str, text: &str, folder: &Path) -> (Place, Result<()>) {
    let (text, fault) = tidy(text);
    let whole = Place::whole(name.into(), text, folder);
    let fault =
        fault.map(|fault| Error::input(fault.message).hint(fault.hint).at(&whole.part(fault.span)));
    (whole, fault.map_or(Ok(()), Err))
}

/// Says what a document is, if it plainly is not RON.
fn other_format(body: &str) -> Option<&'static str> {
    let (word, rest) = split_word(body);
    Some(match rest.chars().next() {
        Some('(') => return None,
        None if word.is_empty() => "is empty",
        Some('{') if word.is_empty() => {
            "looks like JSON, but must be RON, with ( ) around unquoted field names"
        }
        Some(':' | '-' | '%') => {
            "looks like YAML, but must be RON: put ( ) around the fields and commas between them"
        }
        Some('#') => {
            "starts with `#`, as YAML or TOML may, but must be RON, whose comments start with //"
        }
        Some('=' | '[') => "looks like TOML or JSON, but must be RON",
        _ => "is not RON: it must start with `(`",
    })
}

fn root(place: &Place) -> Result<Node> {
    // Typed first, since a raw value hides where its error is.
    from_ron::<de::IgnoredAny>(place, place.text())?;
    build(place.clone())
}

fn from_ron<'a, T: de::Deserialize<'a>>(within: &Place, text: &'a str) -> Result<T> {
    ron::from_str(text).map_err(|error| {
        let ron::error::Position { line, col } = error.span.end;
        let lines: usize = text.split_inclusive('\n').take(line - 1).map(str::len).sum();
        let at = lines + text[lines..].chars().take(col - 1).map(char::len_utf8).sum::<usize>();
        let end = at + text[at..].chars().next().map_or(0, char::len_utf8);
        let hint = match (&error.code, &text[at..end]) {
            (ron::Error::InvalidEscape(_), _) => "write a backslash as \\\\, or use / in paths",
            (_, "") => "the text ends early: a closing bracket is missing",
            (_, "#") => "comments start with //",
            (_, "=") => "write `name: value`",
            (_, "-" | "/" | "*") => {
                "put names and formulas in double quotes; a number cannot be arithmetic"
            }
            _ => "look for a missing comma, quote or bracket here or just before",
        };
        Error::input(format!("this is not valid RON: {}", error.code))
            .hint(hint)
            .at(&within.of(&text[at..end]))
    })
}

/// The node of one valid RON value, which comments may surround.
fn build(place: Place) -> Result<Node> {
    let mut text = skip_comments(place.text()).trim_end();
    let (word, rest) = split_word(text);
    let is_range = is_number(text) && text.split('/').next().unwrap_or(text).contains("..");
    if !is_range && !rest.starts_with(['"', '#', '(', '[', '{']) {
        // A number or a word, whose text must not take in a comment after it.
        text = text.split(|c: char| c == '/' || c.is_whitespace()).next().unwrap_or(text);
    }
    let place = place.of(text);
    let refuse = |message: &str, hint| Err(Error::input(message).hint(hint).at(&place));
    let value = match rest.chars().next() {
        _ if is_range => {
            let hint = "write a lower and an upper bound as (0, 5), and a list as [1, 2, 3]";
            return refuse("no field takes a range", hint);
        }
        _ if is_number(text) => {
            Value::Number(number(text).map_or_else(|| from_ron(&place, text), Ok)?)
        }
        Some('"' | '#') if word.starts_with('b') => {
            return refuse("no field takes bytes", "leave out the `b` before the quotes");
        }
        Some('"' | '#') => Value::Text(from_ron(&place, text)?),
        Some('{') => {
            let Children::<&RawValue>::Fields(entries) = from_ron(&place, rest)? else {
                unreachable!("braces make a map");
            };
            let fields = entries.into_iter().map(|(key, raw)| {
                let key = child(&place, key)?;
                let name = key.text("key")?;
                let value = child(&place, raw)?;
                Ok(Field { place: key.place_in_text(0..name.len()), name, value })
            });
            Value::Record { tag: String::new(), map: true, fields: fields.collect::<Result<_>>()? }
        }
        Some('(' | '[') => match from_ron::<Children<String>>(&place, rest)? {
            Children::Items(items) if word == "Some" && items.len() == 1 => {
                return child(&place, items[0]);
            }
            Children::Items(items) if word.is_empty() => {
                Value::List(items.into_iter().map(|raw| child(&place, raw)).collect::<Result<_>>()?)
            }
            Children::Items(items) if !items.is_empty() => {
                let hint = "each value needs its field's name, as in Builtin(name: \"penalty\")";
                return refuse(&format!("`{word}` has values without names"), hint);
            }
            Children::Items(_) => {
                Value::Record { tag: word.into(), map: false, fields: Vec::new() }
            }
            Children::Fields(fields) => {
                Value::Record { tag: word.into(), map: false, fields: named(&place, fields)? }
            }
        },
        _ => Value::Word(word.into()),
    };
    Ok(Node { place, value })
}

fn child(parent: &Place, raw: &RawValue) -> Result<Node> {
    build(parent.of(raw.get_ron()))
}

/// The fields of the record at `place`. A name is found between its value and the one before.
fn named(place: &Place, fields: Vec<(String, &RawValue)>) -> Result<Vec<Field>> {
    let (mut from, mut built) = (0, Vec::new());
    for (name, raw) in fields {
        let around = place.of(raw.get_ron()).span;
        let before = &place.text()[from..around.start - place.span.start];
        let key = before.rfind(&name).map_or(before, |at| &before[at..at + name.len()]);
        from = around.end - place.span.start;
        built.push(Field { name, place: place.of(key), value: child(place, raw)? });
    }
    Ok(built)
}
