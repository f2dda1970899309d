//! Numbers as programs print them.

/// The hyphen, and the minus sign and en dash of typeset text.
pub(crate) const MINUS: [char; 3] = ['-', '\u{2212}', '\u{2013}'];

/// The number that is the whole of `word`. `null` is NaN.
pub(crate) fn parse(word: &str) -> Option<f64> {
    if let Ok(number) = word.parse() {
        return Some(number);
    }
    let word = word.to_ascii_lowercase().replace(MINUS, "-");
    // The second is how Microsoft's C library prints an invalid operation's result.
    if word == "null" || word == "-nan(ind)" {
        return Some(f64::NAN);
    }
    // Fortran writes a double's exponent with a D.
    word.replace('d', "e").parse().ok()
}

/// Whether `text` has a comma between two digits.
pub(crate) fn has_decimal_comma(text: &str) -> bool {
    let around = |w: &[u8]| w[0].is_ascii_digit() && w[1] == b',' && w[2].is_ascii_digit();
    text.as_bytes().windows(3).any(around)
}

/// The start of a program's text, quoted, and with no control character left to reach a terminal.
pub(crate) fn quoted(text: &str) -> String {
    const SHOWN: usize = 80;
    let mut shown = String::from("`");
    for (count, c) in text.chars().enumerate() {
        if count == SHOWN {
            shown.push('…');
            break;
        } else if c.is_control() {
            shown.extend(c.escape_default());
        } else {
            shown.push(c);
        }
    }
    shown + "`"
}
