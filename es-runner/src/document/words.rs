//! RON's small pieces: comments, attributes, identifiers and numbers.

use unicode_ident::{is_xid_continue, is_xid_start};

pub(super) fn skip_comments(mut text: &str) -> &str {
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

/// What follows a document's attributes, such as `#![enable(implicit_some)]`. None of them changes
/// how we read it, so one that RON does not know is skipped too.
pub(super) fn skip_attributes(text: &str) -> &str {
    let mut body = ron::Deserializer::from_str(text).map_or(text, |reader| reader.remainder());
    loop {
        body = skip_comments(body);
        match body.strip_prefix("#![").and_then(|rest| rest.split_once(']')) {
            Some((_, rest)) => body = rest,
            None => return body,
        }
    }
}

/// The leading identifier, without the `r#` of a raw one, and what follows it.
pub(super) fn split_word(text: &str) -> (&str, &str) {
    let in_raw = |c: char| is_xid_continue(c) || "+-.".contains(c);
    let (text, rest) = match text.strip_prefix("r#").filter(|raw| raw.starts_with(in_raw)) {
        Some(raw) => (raw, raw.trim_start_matches(in_raw)),
        None => (text, text.trim_start_matches(is_xid_continue)),
    };
    (&text[..text.len() - rest.len()], skip_comments(rest))
}

/// `word` as an identifier, which is raw if it has to be.
pub(super) fn identifier(word: &str) -> String {
    let plain = word.starts_with(|c| is_xid_start(c) || c == '_')
        && word.chars().all(is_xid_continue)
        && !is_number(word);
    if plain || word.is_empty() { word.into() } else { format!("r#{word}") }
}

/// Whether a valid RON value starts with a number.
pub(super) fn is_number(text: &str) -> bool {
    let word = text.split(|c| !is_xid_continue(c)).next().unwrap_or(text);
    text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c))
        || matches!(without_suffix(word), "inf" | "NaN")
}

fn without_suffix(number: &str) -> &str {
    number.strip_suffix("f32").or(number.strip_suffix("f64")).unwrap_or(number)
}

/// The value of a valid RON number. A decimal keeps all its digits, whatever type it claims.
pub(super) fn number(text: &str) -> Option<f64> {
    let decimal = text.parse().or_else(|_| without_suffix(text).replace('_', "").parse());
    decimal.ok().or_else(|| match ron::from_str(text) {
        Ok(ron::Value::Number(whole)) => Some(whole.into_f64()),
        _ => None,
    })
}
