//! A study's warnings, each said once however many runs give it.

/// More would bury the table.
const MOST: usize = 8;

#[derive(Default)]
pub(super) struct Warnings {
    entries: Vec<Entry>,
    overflowed: bool,
}

struct Entry {
    key: String,
    text: String,
    /// The scenarios and the designs that it concerns.
    concerns: [Vec<String>; 2],
}

impl Warnings {
    /// Notes `text` for the scenario and design that `labels` begin with.
    pub(super) fn add(&mut self, labels: &[String], text: String) {
        self.insert(labels, text.clone(), text);
    }

    /// The same for a run's own text. Those that differ only in their numbers are one warning.
    pub(super) fn add_first(&mut self, labels: &[String], text: String) {
        let numeric = |c: char| c.is_ascii_digit() || ".+-e".contains(c);
        let key = format!("{}\n{}", labels[0], text.replace(numeric, ""));
        self.insert(labels, key, text);
    }

    fn insert(&mut self, labels: &[String], key: String, text: String) {
        let at = self.entries.iter().position(|entry| entry.key == key);
        if at.is_none() && self.entries.len() == MOST {
            self.overflowed = true;
            return;
        }
        let at = at.unwrap_or_else(|| {
            self.entries.push(Entry { key, text, concerns: Default::default() });
            self.entries.len() - 1
        });
        for (names, label) in self.entries[at].concerns.iter_mut().zip(labels) {
            if !names.contains(label) {
                names.push(label.clone());
            }
        }
    }

    /// Whether further warnings would be dropped, and so need not be worked out.
    pub(super) fn is_full(&self) -> bool {
        self.overflowed
    }

    pub(super) fn into_lines(self) -> Vec<String> {
        let line = |Entry { text, concerns: [scenarios, designs], .. }| {
            format!("{}, {}: {text}", few(&scenarios, "scenarios"), few(&designs, "designs"))
        };
        let more =
            self.overflowed.then(|| format!("only the first {MOST} such warnings are shown"));
        self.entries.into_iter().map(line).chain(more).collect()
    }
}

fn few(names: &[String], plural: &str) -> String {
    match names {
        [_] | [_, _] => names.join(" and "),
        _ => format!("{} and {} other {plural}", names[0], names.len() - 1),
    }
}
