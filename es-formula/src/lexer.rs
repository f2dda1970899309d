//! Splits a formula into tokens, reading typeset symbols as their plain forms.

use crate::advice;
use crate::error::{BuildError, quoted};
use crate::spelling::{continues_name, plain, starts_name};
use std::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Number(f64),
    Name,
    /// An exponent in raised digits, as in x⁻².
    Superscript(f64),
    /// One of `+ - * / ^ ( ) ,`.
    Symbol(char),
    End,
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    pub(crate) kind: Kind,
    pub(crate) span: Range<usize>,
}

fn raised(c: char) -> Option<char> {
    "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻".chars().zip("0123456789+-".chars()).find(|pair| pair.0 == c).map(|pair| pair.1)
}

pub(crate) struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub(crate) fn token(&mut self) -> Result<Token, BuildError> {
        let end_of_last = self.at;
        self.skip(char::is_whitespace);
        let start = self.at;
        let Some(typed) = self.text[start..].chars().next() else {
            return Ok(Token { kind: Kind::End, span: end_of_last..end_of_last });
        };
        self.at += typed.len_utf8();
        let kind = match plain(typed) {
            '*' if self.take(|c| c == '*') => Kind::Symbol('^'),
            c @ ('+' | '-' | '*' | '/' | '^' | '(' | ')' | ',') => Kind::Symbol(c),
            '0'..='9' | '.' if !matches!(typed, '₀'..='₉') => {
                self.skip_number();
                Kind::Number(self.number(start, plain)?)
            }
            c if starts_name(c) => {
                self.skip(continues_name);
                Kind::Name
            }
            c if raised(c).is_some() => {
                self.skip(|c| raised(c).is_some());
                Kind::Superscript(self.number(start, |c| raised(c).unwrap_or(c))?)
            }
            c => return Err(advice::stray_character(c, &(start..self.at))),
        };
        Ok(Token { kind, span: start..self.at })
    }

    fn take(&mut self, wanted: impl Fn(char) -> bool) -> bool {
        let next = self.text[self.at..].chars().next().filter(|&c| wanted(plain(c)));
        self.at += next.map_or(0, char::len_utf8);
        next.is_some()
    }

    fn skip(&mut self, wanted: impl Fn(char) -> bool) {
        while self.take(&wanted) {}
    }

    fn skip_number(&mut self) {
        let digit = |c: char| c.is_ascii_digit() || c == '.';
        self.skip(digit);
        let mantissa_end = self.at;
        if self.take(|c| c == 'e' || c == 'E') {
            self.take(|c| c == '+' || c == '-');
            if self.take(digit) {
                self.skip(digit);
            } else {
                self.at = mantissa_end;
            }
        }
    }

    fn number(&self, start: usize, spell: impl Fn(char) -> char) -> Result<f64, BuildError> {
        let typed = &self.text[start..self.at];
        // A lowered digit belongs in a name: 2₁ is not 21.
        let lowered = typed.contains(|c| matches!(c, '₀'..='₉'));
        let problem = match typed.chars().map(spell).collect::<String>().parse::<f64>() {
            Ok(value) if value.is_infinite() => "is too large a number",
            Ok(value) if !lowered => return Ok(value),
            _ => "is not a number",
        };
        Err(BuildError::spanning(&(start..self.at), format!("{} {problem}", quoted(typed))))
    }
}
