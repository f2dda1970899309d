//! Escaping, measuring and formatting text.

/// `text` without the characters that XML forbids, or that would reorder the text around them.
pub(crate) fn printable(text: &str) -> String {
    let replace = |c: char| match c {
        '\n' | '\t' => c,
        '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{FFFE}' | '\u{FFFF}' => '\u{FFFD}',
        _ if c.is_control() => '\u{FFFD}',
        _ => c,
    };
    text.chars().filter(|&c| c != '\r').map(replace).collect()
}

/// `text` as the content of an element or of a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let text = printable(text).replace('&', "&amp;");
    text.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// About the width of `text` in Helvetica, in ems. No font is read, so it errs on the wide side.
pub(crate) fn width(text: &str) -> f64 {
    let of = |c: char| match c {
        '\u{300}'..='\u{36F}' => 0.0,
        'i' | 'j' | 'l' | '\'' | '|' => 0.24,
        ' ' | '.' | ',' | ':' | ';' | '!' | '/' | 'f' | 't' | 'I' | '[' | ']' => 0.29,
        '(' | ')' | '-' | 'r' => 0.34,
        '*' | '¹' | '²' | '³' | '\u{2070}'..='\u{209F}' => 0.42,
        'm' | 'M' | 'w' | '%' => 0.89,
        'W' | '@' | '…' | '\u{FFFD}' => 1.03,
        'A'..='Z' | '&' => 0.76,
        '0'..='9' | 'a'..='z' | '_' => 0.56,
        '\u{1F000}'.. => 1.3,
        '\u{2E80}'.. => 1.0,
        _ => 0.66,
    };
    text.chars().map(of).sum()
}

/// `text` within `ems`, with its middle left out if need be: names tend to differ at the ends.
pub(crate) fn shorten(text: &str, ems: f64) -> String {
    let text = printable(text);
    if width(&text) <= ems {
        return text;
    }
    let chars: Vec<char> = text.chars().collect();
    let keeping = |kept: usize| -> String {
        let (head, tail) = (&chars[..kept.div_ceil(2)], &chars[chars.len() - kept / 2..]);
        head.iter().chain(&['…']).chain(tail).collect()
    };
    let mut tries = (0..chars.len().min(200)).rev().map(keeping);
    tries.find(|text| width(text) <= ems).unwrap_or_default()
}

/// `value` to at most `digits` significant digits, as a person would write it.
///
/// ```
/// assert_eq!(es_report::number(-0.012345, 3), "−0.0123");
/// assert_eq!(es_report::number(2.5e-7, 3), "2.5×10⁻⁷");
/// assert_eq!(es_report::number(f64::NAN, 3), "–");
/// ```
pub fn number(value: f64, digits: usize) -> String {
    if value.is_nan() {
        return "–".into();
    }
    let sign = if value < 0.0 { "−" } else { "" };
    let scientific = format!("{:.*e}", digits.clamp(1, 17) - 1, value.abs());
    let Some((mantissa, exponent)) = scientific.split_once('e') else {
        return format!("{sign}∞");
    };
    let exponent: i32 = exponent.parse().unwrap_or(0);
    if (-4..6.max(digits as i32)).contains(&exponent) {
        return format!("{sign}{}", scientific.parse().unwrap_or(value.abs()));
    }
    let mantissa = mantissa.trim_end_matches('0').trim_end_matches('.');
    match mantissa {
        "1" => format!("{sign}{}", power_of_ten(exponent)),
        _ => format!("{sign}{mantissa}×{}", power_of_ten(exponent)),
    }
}

pub(crate) fn power_of_ten(exponent: i32) -> String {
    const DIGITS: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| DIGITS[digit as usize]);
    "10".chars().chain(exponent.to_string().chars().map(raise)).collect()
}
