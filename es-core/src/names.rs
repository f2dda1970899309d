//! Matching the names that people type. Shared by the `es` crates only.

/// Whether two names are the same but for letter case, and `_` or a space for `-`.
pub fn same(a: &str, b: &str) -> bool {
    fold(a).eq(fold(b))
}

fn fold(name: &str) -> impl Iterator<Item = char> {
    let letters = name.trim().chars().flat_map(char::to_lowercase);
    letters.map(|c| if c == '_' || c == ' ' { '-' } else { c })
}

/// The known name that `typed` most likely misspells, if any is close.
#[cfg(feature = "std")]
pub fn nearest<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // No name is this long, and the distance is quadratic.
    let typed: String = fold(typed).take(256).collect();
    let distance = |name: &str| {
        let name: String = fold(name).take(256).collect();
        let edits = strsim::osa_distance(&typed, &name);
        let shorter = typed.len().min(name.len());
        let prefix = shorter >= 3 && (name.starts_with(&typed) || typed.starts_with(&name));
        (prefix || edits <= (typed.len().max(name.len()) + 1) / 3).then_some(edits)
    };
    let close = known.into_iter().filter_map(|name| Some((distance(name)?, name)));
    close.min_by_key(|(edits, _)| *edits).map(|(_, name)| name)
}

/// "did you mean `x`?" if a known name is close to `typed`, else the first few known names.
#[cfg(feature = "std")]
pub fn hint<'a>(typed: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const SHOWN: usize = 50;
    let known: Vec<&str> = known.into_iter().collect();
    if let Some(name) = nearest(typed, known.iter().copied()) {
        return format!("did you mean `{name}`?");
    }
    match known.len() {
        0 => "there are none to choose from".into(),
        1..=SHOWN => format!("the choices are {}", known.join(", ")),
        all => format!("the choices are {} and {} more", known[..SHOWN].join(", "), all - SHOWN),
    }
}
