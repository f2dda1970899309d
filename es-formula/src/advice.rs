//! Messages for the mistakes that people make in formulas.

use crate::error::{BuildError, quoted};
use crate::names::Names;
use crate::op::{FUNCTIONS, Op};
use crate::spelling::continues_name;
use es_core::names::{hint, nearest};
use std::ops::Range;

pub(crate) fn stray_character(c: char, span: &Range<usize>) -> BuildError {
    let hint = match c {
        '|' => "write abs(x) for |x|",
        '√' => "write sqrt(x)",
        '[' | ']' | '{' | '}' => {
            "use round brackets to group, and plain names such as x1 for inputs"
        }
        '=' => "a formula is only the right-hand side, with no `=`",
        '<' | '>' | '≤' | '≥' | '?' => "there are no comparisons: use min, max, sign or floor",
        '%' => "for a remainder, write a - b*floor(a/b)",
        ';' => "separate arguments with commas, and write decimals with a point",
        '\\' | '$' => "formulas are plain text, not LaTeX",
        _ => "the operators are + - * / and ^",
    };
    let shown = if c.is_ascii_graphic() {
        format!("`{c}`")
    } else {
        format!("`{}` (U+{:04X})", c.escape_debug(), c as u32)
    };
    BuildError::spanning(span, format!("{shown} has no meaning in a formula")).hint(hint)
}

/// The digits on both sides of the comma at `comma`, if it could be a decimal comma.
pub(crate) fn around_comma(text: &str, comma: &Range<usize>) -> Option<Range<usize>> {
    let digit = |c: char| c.is_ascii_digit();
    let before = text[..comma.start].trim_end_matches(digit);
    let after = text[comma.end..].trim_start_matches(digit);
    let span = before.len()..text.len() - after.len();
    let whole = !before.ends_with(|c| c == '.' || continues_name(c));
    (whole && !after.starts_with('.') && span.start < comma.start && span.end > comma.end)
        .then_some(span)
}

pub(crate) fn decimal_comma(text: &str, span: &Range<usize>) -> BuildError {
    let typed = &text[span.clone()];
    let meant = quoted(&typed.replace([',', '，'], "."));
    BuildError::spanning(span, format!("{} looks like a decimal comma", quoted(typed)))
        .hint(format!("write {meant} with a point; between arguments, put a space after the comma"))
}

pub(crate) fn missing_operator(
    text: &str,
    left: &Range<usize>,
    right: &Range<usize>,
) -> BuildError {
    let (a, b) = (&text[left.clone()], &text[right.clone()]);
    let message = format!("an operator is missing between {} and {}", quoted(a), quoted(b));
    let hint = if b.starts_with(|c: char| c.is_ascii_digit()) {
        "write `*` to multiply or `^` for a power, and no spaces within a number".into()
    } else {
        format!("to multiply, write {}", quoted(&format!("{a}*{b}")))
    };
    BuildError::spanning(&(left.start..right.end), message).hint(hint)
}

pub(crate) fn unknown_function(name: &str, span: &Range<usize>) -> BuildError {
    let hint = match name.to_lowercase().as_str() {
        "log" => {
            return BuildError::spanning(span, "`log` is ambiguous: its base could be e or 10")
                .hint("write ln for the natural logarithm, or log10");
        }
        "pow" | "power" => "write a^b".into(),
        "sqr" | "square" => "write x^2 for a square, or sqrt(x) for a root".into(),
        "ceil" => "write -floor(-x)".into(),
        "round" => "write floor(x + 0.5)".into(),
        "log2" => "write ln(x)/ln(2)".into(),
        "sinh" => "write (exp(x) - exp(-x))/2".into(),
        "cosh" => "write (exp(x) + exp(-x))/2".into(),
        "asin" | "acos" | "atan2" => "of the inverse circular functions there is only atan".into(),
        _ => hint(name, FUNCTIONS.map(|(name, _)| name)),
    };
    BuildError::spanning(span, format!("there is no function {}", quoted(name))).hint(hint)
}

pub(crate) fn unknown_name(name: &str, span: &Range<usize>, names: &Names) -> BuildError {
    let error = |message: String| BuildError::spanning(span, message);
    let shown = quoted(name);
    if Op::named(name).is_some() {
        return error(format!("{shown} is a function, and needs brackets"))
            .hint(format!("write {name}(…)"));
    }
    if names.is_pending(name) {
        return error(format!("the output {shown} is used before it is defined"))
            .hint("an output can use only the outputs that are listed before it");
    }
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let numbered = (1..).take_while(|i| names.has(&format!("{stem}{i}"))).count();
    let last = format!("{stem}{numbered}");
    match name[stem.len()..].parse::<usize>() {
        Ok(0) if numbered > 0 => {
            return error(format!("there is no {shown}: names count from 1"))
                .hint(format!("the first is `{stem}1`, and the last is `{last}`"));
        }
        Ok(i) if numbered > 0 && i > numbered => {
            return error(format!("there is no {shown}: the last is `{last}`"))
                .hint("there is one input for each entry of `start`");
        }
        _ => {}
    }
    let mut halves = name.char_indices().take(64).map(|(at, _)| name.split_at(at));
    let hint = match halves.find(|(a, b)| names.has(a) && names.has(b)) {
        Some((a, b)) => format!("to multiply, write {}", quoted(&format!("{a}*{b}"))),
        None if name == "e" => "write exp(x) for e^x, and exp(1) for e".into(),
        // Any letter is one edit from `t`, which makes that a poor guess.
        None if name.len() == 1 && name != "T" && nearest(name, names.all()) == Some("t") => {
            hint("", names.all())
        }
        None => hint(name, names.all()),
    };
    error(format!("there is no variable {shown}")).hint(hint)
}
