//! From text to a tree. RON does the parsing; its borrowed raw values give the places.

use super::tidy::tidy;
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
        let mut body = skip_comments(whole.text());
        while let Some((_, rest)) = body.strip_prefix("#![").and_then(|rest| rest.split_once(']')) {
            body = skip_comments(rest);
        }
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

fn skip_comments(mut text: &str) -> &str {
    let mut depth = 0;
    loop {
        text = text.trim_start();
        text = match (text.as_bytes(), depth) {
            ([b'/', b'/', ..], 0) => text.trim_start_matches(|c| c != '\n'),
            ([b'/', b'*', ..], _) => {
                depth += 1;
                &text[2..]
            }
            (_, 0) | ([], _) => return text,
            ([b'*', b'/', ..], _) => {
                depth -= 1;
                &text[2..]
            }
            _ => &text[text.chars().next().map_or(0, char::len_utf8)..],
        };
    }
}

/// The leading identifier, and what follows it.
fn split_word(text: &str) -> (&str, &str) {
    let rest = text.trim_start_matches(|c: char| c.is_alphanumeric() || c == '_');
    (&text[..text.len() - rest.len()], skip_comments(rest))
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
    if !split_word(text).1.starts_with(['"', '#', '(', '[', '{']) {
        // A number or a word, whose text must not take in a comment after it.
        text = text.split(|c: char| c == '/' || c.is_whitespace()).next().unwrap_or(text);
    }
    let place = place.of(text);
    let child = |raw: &RawValue| build(place.of(raw.get_ron()));
    let (word, rest) = split_word(text);
    let value = match rest.chars().next() {
        _ if word.starts_with(|c: char| c.is_ascii_digit()) => Value::Number(number(&place)?),
        Some('"' | '#') => Value::Text(from_ron(&place, text)?),
        Some('(' | '[' | '{') => match from_ron(&place, rest)? {
            Children::Items(items) if word == "Some" && items.len() == 1 => return child(items[0]),
            Children::Items(items) if word.is_empty() => {
                Value::List(items.into_iter().map(child).collect::<Result<_>>()?)
            }
            Children::Items(items) if !items.is_empty() => {
                let hint = "each value needs its field's name, as in Builtin(name: \"penalty\")";
                return Err(Error::input(format!("`{word}` has values without names"))
                    .hint(hint)
                    .at(&place));
            }
            Children::Items(_) => {
                Value::Record { tag: word.into(), map: false, fields: Vec::new() }
            }
            Children::Fields(fields) => {
                let (mut from, mut built) = (0, Vec::new());
                for (name, raw) in fields {
                    let around = place.of(raw.get_ron()).span;
                    let before = &text[from..around.start - place.span.start];
                    let key = before.rfind(&name).map_or(before, |at| &before[at..at + name.len()]);
                    from = around.end - place.span.start;
                    built.push(Field { name, place: place.of(key), value: child(raw)? });
                }
                Value::Record { tag: word.into(), map: rest.starts_with('{'), fields: built }
            }
        },
        _ if word.is_empty() || word == "inf" || word == "NaN" => Value::Number(number(&place)?),
        _ => Value::Word(word.into()),
    };
    Ok(Node { place, value })
}

fn number(place: &Place) -> Result<f64> {
    let text = place.text();
    text.parse().or_else(|_| from_ron(place, text))
}

/// One level of a value in brackets.
enum Children<'a> {
    Items(Vec<&'a RawValue>),
    Fields(Vec<(String, &'a RawValue)>),
}

impl<'de> de::Deserialize<'de> for Children<'de> {
    fn deserialize<D: de::Deserializer<'de>>(
        deserializer: D,
    ) -> std::result::Result<Self, D::Error> {
        deserializer.deserialize_any(ChildrenVisitor)
    }
}

struct ChildrenVisitor;

impl<'de> de::Visitor<'de> for ChildrenVisitor {
    type Value = Children<'de>;

    fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.write_str("a list or named fields")
    }

    fn visit_unit<E>(self) -> std::result::Result<Self::Value, E> {
        Ok(Children::Items(Vec::new()))
    }

    fn visit_seq<A: de::SeqAccess<'de>>(
        self,
        mut list: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        let items = std::iter::from_fn(|| list.next_element().transpose());
        items.collect::<std::result::Result<_, _>>().map(Children::Items)
    }

    fn visit_map<A: de::MapAccess<'de>>(
        self,
        mut map: A,
    ) -> std::result::Result<Self::Value, A::Error> {
        let fields = std::iter::from_fn(|| map.next_entry().transpose());
        fields.collect::<std::result::Result<_, _>>().map(Children::Fields)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_raw_field_name_is_printed_as_one() {
        let text = "(r#a-b: 1, r#2c: 2, d: 3)";
        assert_eq!(Node::parse("s", text, Path::new(".")).unwrap().to_string(), text);
    }

    #[test]
    fn a_comment_is_no_part_of_the_value_before_it() {
        let document =
            Node::parse("s", "(a: 0// why\n, b: [Up /* so */, -1 // last\n])", Path::new("."));
        assert_eq!(document.unwrap().to_string(), "(a: 0, b: [Up, -1])");
        let path = Node::argument("--set", "build//libx.so", Path::new(".")).unwrap();
        assert_eq!(path.text("design").unwrap(), "build//libx.so");
    }
}
