//! Reads a formula into the graph, by recursive descent. Only nesting recurses, and it is limited.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } atom [ "^" signed | superscript ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
//! ```

use crate::advice;
use crate::error::{BuildError, quoted};
use crate::graph::{Graph, Id};
use crate::lexer::{Kind, Lexer, Token};
use crate::names::Names;
use crate::op::Op;
use crate::spelling::spelling;
use std::ops::Range;

type Parsed<T = Id> = Result<T, BuildError>;

/// The most bytes in all of one model's formulas.
pub const MAX_LENGTH: usize = 4_000_000;
/// The most brackets, calls and powers within one another.
pub const MAX_DEPTH: usize = 200;

pub(crate) fn check_length(bytes: usize) -> Parsed<()> {
    if bytes <= MAX_LENGTH {
        return Ok(());
    }
    Err(BuildError::new(format!(
        "the formulas are too long: the limit is {MAX_LENGTH} bytes in all"
    )))
}

pub(crate) fn parse(text: &str, graph: &mut Graph, names: &mut Names) -> Parsed {
    let mut lexer = Lexer::new(text);
    let next = lexer.token()?;
    if next.kind == Kind::End {
        return Err(BuildError::new("the formula is empty"));
    }
    let mut parser = Parser { text, graph, names, lexer, next, last: 0..0, depth: 0 };
    let value = parser.sum()?;
    if parser.next.kind == Kind::End { Ok(value) } else { Err(parser.unexpected_after_value()) }
}

struct Parser<'a> {
    text: &'a str,
    graph: &'a mut Graph,
    names: &'a mut Names,
    lexer: Lexer<'a>,
    next: Token,
    /// The place of the token before `next`.
    last: Range<usize>,
    depth: usize,
}

impl Parser<'_> {
    fn advance(&mut self) -> Parsed<()> {
        self.last = std::mem::replace(&mut self.next, self.lexer.token()?).span;
        Ok(())
    }

    /// Takes the next token if it is one of `symbols`.
    fn take(&mut self, symbols: &[char]) -> Parsed<Option<char>> {
        match self.next.kind {
            Kind::Symbol(c) if symbols.contains(&c) => self.advance().map(|()| Some(c)),
            _ => Ok(None),
        }
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed) -> Parsed {
        let most = MAX_DEPTH;
        if self.depth == most {
            let message = format!("the formula is nested too deeply: the limit is {most} levels");
            return Err(BuildError::spanning(&self.last, message));
        }
        self.depth += 1;
        let value = rule(self);
        self.depth -= 1;
        value
    }

    fn sum(&mut self) -> Parsed {
        let mut sum = self.product()?;
        while let Some(sign) = self.take(&['+', '-'])? {
            let term = self.product()?;
            let term = if sign == '-' { self.graph.negate(term) } else { term };
            sum = self.graph.binary(Op::Add, sum, term);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(symbol) = self.take(&['*', '/'])? {
            let factor = self.signed()?;
            let op = if symbol == '*' { Op::Multiply } else { Op::Divide };
            product = self.graph.binary(op, product, factor);
        }
        Ok(product)
    }

    fn signed(&mut self) -> Parsed {
        let mut negative = false;
        while let Some(sign) = self.take(&['+', '-'])? {
            negative ^= sign == '-';
        }
        let mut value = self.atom()?;
        if let Kind::Superscript(exponent) = self.next.kind {
            self.advance()?;
            let exponent = self.graph.constant(exponent);
            value = self.graph.binary(Op::Power, value, exponent);
        } else if self.take(&['^'])?.is_some() {
            let exponent = self.nested(Self::signed)?;
            value = self.graph.binary(Op::Power, value, exponent);
        }
        Ok(if negative { self.graph.negate(value) } else { value })
    }

    fn atom(&mut self) -> Parsed {
        let span = self.next.span.clone();
        match self.next.kind {
            Kind::Number(value) => {
                self.advance()?;
                Ok(self.graph.constant(value))
            }
            Kind::Name => {
                self.advance()?;
                self.named(&span)
            }
            Kind::Symbol('(') => {
                self.advance()?;
                let value = self.nested(Self::sum)?;
                self.close(&span).map(|()| value)
            }
            _ => Err(self.missing_value()),
        }
    }

    fn named(&mut self, span: &Range<usize>) -> Parsed {
        let typed = &self.text[span.clone()];
        let name = spelling(typed);
        let (function, bracket) = (Op::named(&name).is_some(), self.next.kind == Kind::Symbol('('));
        if let Some(value) = self.names.get(&name).filter(|_| !(function && bracket)) {
            return Ok(value);
        }
        let open = self.next.span.clone();
        if self.take(&['('])?.is_none() {
            let output = if function { None } else { self.names.measure(typed, self.graph) };
            return output.ok_or_else(|| advice::unknown_name(&name, span, self.names));
        }
        let value = match Op::named(&name) {
            Some(op @ (Op::Min | Op::Max)) => self.extreme(op)?,
            Some(op) => {
                let argument = self.nested(Self::sum)?;
                let comma = self.next.kind == Kind::Symbol(',');
                if comma && advice::around_comma(self.text, &self.next.span).is_none() {
                    let message = format!("`{name}` takes one argument");
                    return Err(BuildError::spanning(&self.next.span, message));
                }
                self.graph.unary(op, argument)
            }
            None => return Err(advice::unknown_function(&name, span)),
        };
        self.close(&open).map(|()| value)
    }

    /// The arguments of min or max, where a decimal comma would pass for a separator.
    fn extreme(&mut self, op: Op) -> Parsed {
        let mut start = self.next.span.start;
        let mut value = self.nested(Self::sum)?;
        let (mut doubtful, mut spaced, mut bare) = (None, false, false);
        while self.take(&[','])?.is_some() {
            let digits = advice::around_comma(self.text, &self.last);
            spaced |= self.last.end < self.next.span.start;
            let previous = std::mem::replace(&mut start, self.next.span.start);
            let argument = self.nested(Self::sum)?;
            bare |= digits == Some(previous..self.last.end);
            doubtful = doubtful.or(digits);
            value = self.graph.binary(op, value, argument);
        }
        // max(0,1-x) is plain. In max(x, 0,5*y) the other comma has a space, and in max(x,0,5)
        // one of the two numbers would be pointless.
        match doubtful {
            Some(digits) if spaced || (bare && self.graph.value(value).is_none()) => {
                Err(advice::decimal_comma(self.text, &digits))
            }
            _ => Ok(value),
        }
    }

    fn close(&mut self, open: &Range<usize>) -> Parsed<()> {
        match self.next.kind {
            Kind::Symbol(')') => self.advance(),
            Kind::End => Err(BuildError::spanning(open, "this `(` is never closed")),
            _ => Err(self.unexpected_after_value()),
        }
    }

    fn missing_value(&self) -> BuildError {
        let (span, side) = match self.next.kind {
            Kind::End => (&self.last, "after"),
            _ => (&self.next.span, "before"),
        };
        let token = quoted(&self.text[span.clone()]);
        BuildError::spanning(span, format!("a number, a name or `(` is missing {side} {token}"))
    }

    fn unexpected_after_value(&self) -> BuildError {
        let span = &self.next.span;
        match self.next.kind {
            Kind::Symbol(')') => BuildError::spanning(span, "this `)` closes nothing"),
            Kind::Symbol(',') => match advice::around_comma(self.text, span) {
                Some(digits) => advice::decimal_comma(self.text, &digits),
                None => BuildError::spanning(span, "a comma belongs only within min(…) or max(…)"),
            },
            Kind::Symbol('^') | Kind::Superscript(_) => {
                BuildError::spanning(span, "a power of a raised power needs brackets")
            }
            _ => advice::missing_operator(self.text, &self.last, span),
        }
    }
}
