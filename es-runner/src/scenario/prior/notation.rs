//! Numbers as spreadsheets write them: with a decimal point or comma, and perhaps in groups.

const MISSING: [&str; 10] = ["", "-", "–", "nan", "na", "n/a", "#n/a", "#num!", "null", "none"];

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|word| word.eq_ignore_ascii_case(cell))
}

/// A file's decimal mark, if its numbers tell.
pub(super) struct Notation(Option<char>);

impl Notation {
    pub(super) fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone, delimiter: u8) -> Self {
        let told = cells.clone().find_map(decimal_mark);
        let commas = cells.clone().any(|cell| cell.contains(','));
        // Only numbers such as 1,234 are left. Semicolons between cells go with decimal commas.
        let usual = if commas { (delimiter == b';').then_some(',') } else { Some('.') };
        Self(told.or(usual))
    }

    /// The finite number in `cell`, or the rest of a sentence that says why there is none.
    pub(super) fn read(&self, cell: &str) -> Result<f64, &'static str> {
        let text = cell.replace(['−', '–'], "-").replace(['\u{a0}', '\u{202f}', '\'', '’'], " ");
        let mark = match self.0 {
            None if text.contains(',') => {
                return Err("may have a decimal comma or a comma for thousands; save the \
                            numbers with a decimal point and no grouping");
            }
            mark => mark.unwrap_or('.'),
        };
        let (whole, fraction) = text.trim().split_once(mark).unwrap_or((text.trim(), ""));
        let separators = [' ', if mark == '.' { ',' } else { '.' }];
        if whole.contains(separators) && !is_grouped(whole, &separators) {
            return Err("is not a number in the notation of the rest of the file");
        }
        let point = if fraction.is_empty() { "" } else { "." };
        let number = format!("{}{point}{fraction}", whole.replace(separators, "")).parse::<f64>();
        number.ok().filter(|x| x.is_finite()).ok_or("is not a finite number")
    }
}

/// The decimal mark, if this number can only be read one way.
fn decimal_mark(cell: &str) -> Option<char> {
    let last = cell.chars().rfind(|c| matches!(c, '.' | ','))?;
    if !is_grouped(cell, &[last]) {
        return Some(last);
    }
    // A decimal mark comes only once.
    (cell.matches(last).count() > 1).then_some(if last == '.' { ',' } else { '.' })
}

/// Whether `text` is a whole number in groups of three digits.
fn is_grouped(text: &str, separators: &[char]) -> bool {
    let digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let mut groups = text.trim_start_matches(['-', '+', '−']).split(separators);
    let first = groups.next().unwrap_or_default();
    (1..=3).contains(&first.len())
        && digits(first)
        && !first.starts_with('0')
        && groups.all(|group| group.len() == 3 && digits(group))
}
