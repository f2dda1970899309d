//! Reads a formula into the graph, by recursive descent. Only nesting recurses, and it is limited.
//!
//! ```text
//! sum     = product { ("+" | "-") product }
//! product = signed { ("*" | "/") signed }
//! signed  = { "+" | "-" } atom [ "^" signed | superscript ]
//! atom    = number | name | name "(" sum { "," sum } ")" | "(" sum ")"
//! ```

use super::graph::Id;
use super::lexer::{Kind, Lexer, Token, plain};
use super::op::Op;
use super::scope::Scope;
use super::{Formula, advice};
use crate::BuildError;
use crate::error::quoted;
use std::ops::Range;

type Parsed<T = Id> = Result<T, BuildError>;

pub(super) fn parse(text: &str, scope: &mut Scope) -> Parsed {
    let mut lexer = Lexer::new(text);
    let next = lexer.token()?;
    if next.kind == Kind::End {
        return Err(BuildError::new("the formula is empty"));
    }
    let mut parser = Parser { text, scope, lexer, next, last: 0..0, depth: 0 };
    let value = parser.sum()?;
    if parser.next.kind == Kind::End { Ok(value) } else { Err(parser.unexpected_after_value()) }
}

struct Parser<'a> {
    text: &'a str,
    scope: &'a mut Scope,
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
        let most = Formula::MAX_DEPTH;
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
            let term = if sign == '-' { self.scope.graph.negate(term) } else { term };
            sum = self.scope.graph.binary(Op::Add, sum, term);
        }
        Ok(sum)
    }

    fn product(&mut self) -> Parsed {
        let mut product = self.signed()?;
        while let Some(symbol) = self.take(&['*', '/'])? {
            let factor = self.signed()?;
            let op = if symbol == '*' { Op::Multiply } else { Op::Divide };
            product = self.scope.graph.binary(op, product, factor);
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
            let exponent = self.scope.graph.constant(exponent);
            value = self.scope.graph.binary(Op::Power, value, exponent);
        } else if self.take(&['^'])?.is_some() {
            let exponent = self.nested(Self::signed)?;
            value = self.scope.graph.binary(Op::Power, value, exponent);
        }
        Ok(if negative { self.scope.graph.negate(value) } else { value })
    }

    fn atom(&mut self) -> Parsed {
        let span = self.next.span.clone();
        match self.next.kind {
            Kind::Number(value) => {
                self.advance()?;
                Ok(self.scope.graph.constant(value))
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
        let name: String = self.text[span.clone()].chars().map(plain).collect();
        if let Some(value) = self.scope.get(&name) {
            return Ok(value);
        }
        let open = self.next.span.clone();
        if self.take(&['('])?.is_none() {
            return Err(advice::unknown_name(&name, span, self.scope));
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
                self.scope.graph.unary(op, argument)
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
            value = self.scope.graph.binary(op, value, argument);
        }
        // max(0,1-x) is plain. In max(x, 0,5*y) the other comma has a space, and in max(x,0,5)
        // one of the two numbers would be pointless.
        match doubtful {
            Some(digits) if spaced || (bare && self.scope.graph.value(value).is_none()) => {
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
