//! Which characters make a name, and the plain forms of typeset ones.

/// The character that a keyboard has for a typeset one.
pub(crate) fn plain(c: char) -> char {
    let from = |first: char, plain: u8| char::from(plain + (c as u32 - first as u32) as u8);
    match c {
        '\0'..='\x7f' => c,
        '−' | '\u{2010}'..='\u{2014}' | '﹣' => '-',
        '×' | '·' | '⋅' | '∙' | '∗' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '𝜋' => 'π',
        // The micro sign looks the same as the Greek letter.
        '\u{b5}' => '\u{3bc}',
        'ℎ' => 'h',
        '₀'..='₉' => from('₀', b'0'),
        '𝐴'..='𝑍' => from('𝐴', b'A'),
        '𝑎'..='𝑧' => from('𝑎', b'a'),
        '！'..='～' => from('！', b'!'),
        '\u{200b}'..='\u{200d}' | '\u{2060}' | '\u{2061}' | '\u{feff}' => ' ',
        _ => c,
    }
}

pub(crate) fn starts_name(c: char) -> bool {
    c.is_alphabetic() || c == '_'
}

/// Besides letters, this takes digits and the accents and signs that combine with a letter.
pub(crate) fn continues_name(c: char) -> bool {
    starts_name(c) || unicode_ident::is_xid_continue(c) || matches!(c, '\u{300}'..='\u{36f}')
}

/// `name` in plain characters.
pub(crate) fn spelling(name: &str) -> String {
    name.chars().map(plain).collect()
}
