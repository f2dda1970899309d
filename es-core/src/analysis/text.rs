//! Numbers in messages.

/// `value` to three digits.
pub(crate) fn rounded(value: f64) -> String {
    to_digits(value, 3)
}

pub(crate) fn to_digits(value: f64, digits: usize) -> String {
    let short = format!("{value:.*e}", digits - 1);
    match short.parse::<f64>() {
        Ok(value) if value == 0.0 || (1e-3..1e6).contains(&value.abs()) => value.to_string(),
        Ok(value) => format!("{value:e}"),
        Err(_) => short,
    }
}

/// The first few coordinates of a point.
pub(super) fn point(x: &[f64]) -> String {
    const SHOWN: usize = 8;
    let shown: Vec<_> = x.iter().take(SHOWN).map(|x| to_digits(*x, 6)).collect();
    format!("({}{})", shown.join(", "), if x.len() > SHOWN { ", …" } else { "" })
}
