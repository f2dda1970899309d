//! One pass before RON's parser: it mends what pasting does, and finds what RON would misread.

use super::words::skip_comments;
use std::ops::Range;

const MAX_NESTING: usize = 16;
const MAX_ENTRIES: usize = 200_000;
/// Parsing visits a value once for each bracket around it, so that is how values count.
const MAX_VALUES: usize = 5_000_000;

/// A fault in the tidied text.
pub(super) struct Fault {
    pub(super) span: Range<usize>,
    pub(super) message: String,
    pub(super) hint: &'static str,
}

/// What has been seen inside one pair of brackets.
#[derive(Default)]
struct Group {
    /// The first comma with digits on both sides, as in `0,5`.
    tight_comma: Option<usize>,
    /// Whether anything shows that values are not separated by such commas.
    spaced: bool,
    commas: usize,
}

/// Returns `text` with plain quotes, minus signs and spaces outside strings, and its first fault.
pub(super) fn tidy(text: &str) -> (String, Option<Fault>) {
    let mut tidier = Tidier { rest: text, out: String::with_capacity(text.len()), fault: None };
    // At the top a comma separates nothing.
    let mut groups = vec![Group { spaced: true, ..Group::default() }];
    let mut values = 0;
    while let Some(c) = tidier.take() {
        let at = tidier.out.len();
        let top = groups.len() - 1;
        match c {
            '/' if tidier.rest.starts_with(['/', '*']) => tidier.comment(),
            'r' if tidier.rest.starts_with(['"', '#']) => tidier.raw_string(),
            '"' => tidier.string(&['"']),
            '“' | '”' | '„' | '«' => tidier.string(&['”', '“', '»', '"']),
            '\'' | '‘' | '’' => tidier.string(&['\'', '’']),
            '−' | '–' | '‐' | '‑' => tidier.out.push('-'),
            '\u{feff}' | '\u{200b}' | '\u{ad}' => {}
            '\u{200e}' | '\u{200f}' => tidier.out.push(' '),
            c if c.is_whitespace() && !c.is_ascii() => tidier.out.push(' '),
            c => {
                if c == ',' {
                    groups[top].commas += 1;
                    values += top;
                    let is_last = || skip_comments(tidier.rest).starts_with([')', ']', '}']);
                    if groups[top].commas == MAX_ENTRIES && !is_last() {
                        let message = "this list is longer than the limit of 200,000 values";
                        tidier.report(at..at + 1, message, "shorten it");
                    } else if values > MAX_VALUES {
                        let message = "the file is over the limit of 5 million values";
                        let hint = "a value counts once for each pair of brackets around it";
                        tidier.report(at..at + 1, message, hint);
                    }
                }
                match c {
                    '(' | '[' | '{' if top == MAX_NESTING => {
                        let message = format!("brackets are nested more than {MAX_NESTING} deep");
                        tidier.report(at..at + 1, message, "no field needs that many");
                    }
                    '(' | '[' | '{' => groups.push(Group::default()),
                    ')' | ']' | '}' if top > 0 => tidier.close(groups.pop()),
                    ',' if tidier.between_digits() => _ = groups[top].tight_comma.get_or_insert(at),
                    ',' => groups[top].spaced |= tidier.before_spaced_number(),
                    ':' | ';' => groups[top].spaced = true,
                    _ => {}
                }
                tidier.out.push(c);
            }
        }
    }
    groups.into_iter().for_each(|group| tidier.close(Some(group)));
    (tidier.out, tidier.fault)
}

struct Tidier<'a> {
    rest: &'a str,
    out: String,
    fault: Option<Fault>,
}

impl Tidier<'_> {
    fn take(&mut self) -> Option<char> {
        let c = self.rest.chars().next()?;
        self.rest = &self.rest[c.len_utf8()..];
        Some(c)
    }

    fn copy(&mut self, bytes: usize) {
        let (head, rest) = self.rest.split_at(bytes);
        self.out.push_str(head);
        self.rest = rest;
    }

    fn report(&mut self, span: Range<usize>, message: impl Into<String>, hint: &'static str) {
        self.fault.get_or_insert_with(|| Fault { span, message: message.into(), hint });
    }

    /// Whether the comma just taken could be a decimal comma.
    fn between_digits(&self) -> bool {
        let digit = |c: char| c.is_ascii_digit();
        let (before, after) =
            (self.out.trim_end_matches(digit), self.rest.trim_start_matches(digit));
        before.len() < self.out.len()
            && after.len() < self.rest.len()
            && !before.ends_with(|c: char| c == '.' || c.is_alphabetic())
            && !after.starts_with('.')
    }

    fn before_spaced_number(&self) -> bool {
        let after = self.rest.trim_start_matches([' ', '\u{a0}']);
        after.len() < self.rest.len()
            && after.starts_with(|c: char| c.is_ascii_digit() || "-−+.".contains(c))
    }

    fn close(&mut self, group: Option<Group>) {
        if let Some(Group { tight_comma: Some(at), spaced: true, .. }) = group {
            let hint = "write 0.5 for a half, 1000 for a thousand, and `, ` between two values";
            self.report(at - 1..at + 2, "this looks like a decimal comma", hint);
        }
    }

    fn comment(&mut self) {
        self.out.push('/');
        if self.rest.starts_with('/') {
            return self.copy(self.rest.find('\n').unwrap_or(self.rest.len()));
        }
        self.copy(1);
        let mut depth = 1;
        while depth > 0 && !self.rest.is_empty() {
            let change =
                i32::from(self.rest.starts_with("/*")) - i32::from(self.rest.starts_with("*/"));
            depth += change;
            let next = self.rest.chars().next().map_or(0, char::len_utf8);
            self.copy(if change == 0 { next } else { 2 });
        }
    }

    fn raw_string(&mut self) {
        self.out.push('r');
        let hashes = self.rest.len() - self.rest.trim_start_matches('#').len();
        if self.rest[hashes..].starts_with('"') {
            self.copy(hashes + 1);
            let end = format!("\"{}", "#".repeat(hashes));
            self.copy(self.rest.find(&end).map_or(self.rest.len(), |at| at + end.len()));
        }
    }

    /// Copies a string that ends at one of `ends`, between plain double quotes.
    fn string(&mut self, ends: &[char]) {
        let start = self.out.len();
        self.out.push('"');
        while let Some(c) = self.take() {
            match c {
                c if ends.contains(&c) => return self.out.push('"'),
                '"' => self.out.push_str("\\\""),
                '\\' => {
                    self.out.push(c);
                    self.copy(self.rest.chars().next().map_or(0, char::len_utf8));
                }
                c => self.out.push(c),
            }
        }
        self.report(
            start..start + 1,
            "this string never ends",
            "a closing quote is missing, here or above",
        );
    }
}
