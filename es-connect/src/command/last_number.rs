//! The last number in a command's output.
//!
//! The last word that starts like a number must be one. Falling back on an earlier word, or on a
//! part of `1,5` or `12:30`, would be a silent misreading.

use crate::program::number::{self, MINUS, quoted};
use crate::program::reply::trim;

/// Why an output gives no cost.
#[derive(Debug, PartialEq, thiserror::Error)]
pub(super) enum NoNumber {
    #[error("printed nothing")]
    Nothing,
    #[error("printed no number; its last line is {0}")]
    OnlyText(String),
    #[error("printed {0}, whose comma is ambiguous; print a decimal point, and no digit groups")]
    DecimalComma(String),
    #[error("printed {0} last, which is not a number")]
    Garbled(String),
}

/// The last number in `output`, which may be NaN or infinite.
pub(super) fn last_number(output: &[u8]) -> Result<f64, NoNumber> {
    // A byte-order mark may make it UTF-16.
    let (text, ..) = encoding_rs::UTF_8.decode(output);
    for line in text.lines().rev() {
        if let Some(found) = spaced(line).rsplit(' ').find_map(read_word) {
            return found;
        }
    }
    Err(match trim(&text).lines().next_back() {
        Some(line) => NoNumber::OnlyText(quoted(line)),
        None => NoNumber::Nothing,
    })
}

/// `line` with a space for everything that parts words.
fn spaced(line: &str) -> String {
    let mut words = String::with_capacity(line.len());
    let mut chars = line.chars().peekable();
    let mut before = ' ';
    // Whether the word so far starts like a number, once it has a letter or a digit.
    let mut numeric = None;
    while let Some(c) = chars.next() {
        let after = chars.peek().copied().unwrap_or(' ');
        let joins = match c {
            // A terminal's colour code, such as ESC[0m, holds digits.
            '\x1b' if after == '[' => {
                chars.by_ref().skip(1).find(|c| ('@'..='~').contains(c));
                false
            }
            '.' => before != '.' && after != '.',
            ',' => after.is_ascii_digit() && !before.is_alphabetic() && !"\")]}".contains(before),
            ':' | '\'' | '’' | '*' | '×' | '\u{a0}' | '\u{2009}' | '\u{202f}' => {
                after.is_ascii_digit() && numeric == Some(true)
            }
            _ => c.is_alphanumeric() || MINUS.contains(&c) || "+_/\\^\0".contains(c),
        };
        words.push(if joins { c } else { ' ' });
        numeric = numeric.or(c.is_alphanumeric().then_some(c.is_ascii_digit())).filter(|_| joins);
        before = c;
    }
    words
}

fn starts_with_digit(word: &str) -> bool {
    word.chars().find(|c| c.is_alphanumeric()).is_some_and(|c| c.is_ascii_digit())
}

/// `None` for a word that does not even start like a number.
fn read_word(word: &str) -> Option<Result<f64, NoNumber>> {
    // A sentence may end with the number.
    let word = word.strip_suffix('.').unwrap_or(word);
    if let Some(number) = number::parse(word) {
        return Some(Ok(number));
    }
    if !starts_with_digit(word) {
        // A row of a table may start with a name.
        return word.split_once(',').map(|(_, rest)| read_list(rest, word));
    }
    if word.contains(',') {
        return Some(read_list(word, word));
    }
    // A unit may follow, as in 12ms, but no exponent that was cut short, nor the rest of 0xF.
    let bare = word.trim_end_matches(|c: char| c.is_alphabetic() || c == '/');
    let unit = &word[bare.len()..];
    let is_unit = !["e", "E", "d", "D"].contains(&unit) && !unit.starts_with(['x', 'X']);
    let number = number::parse(bare).filter(|_| is_unit);
    Some(number.ok_or_else(|| NoNumber::Garbled(quoted(word))))
}

/// The last of `a,b,…`, if its comma can be neither a decimal one nor a digit group's.
fn read_list(list: &str, word: &str) -> Result<f64, NoNumber> {
    let mut items = list.rsplit(',');
    let last = items.next().unwrap_or(list);
    let apart = items.next().is_none_or(|before| before.contains('.') && last.contains('.'));
    match number::parse(last) {
        Some(number) if apart => Ok(number),
        _ if number::has_decimal_comma(word) => Err(NoNumber::DecimalComma(quoted(word))),
        _ => Err(NoNumber::Garbled(quoted(word))),
    }
}
