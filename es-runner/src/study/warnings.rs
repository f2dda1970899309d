//! A study's warnings, each said once however many runs give it.

use super::course::has_foreign_design;
use crate::Scenario;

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

    pub(super) fn into_lines(self) -> Vec<String> {
        let line = |Entry { text, concerns: [scenarios, designs], .. }| {
            format!("{} on {}: {text}", few(&designs, "designs"), few(&scenarios, "scenarios"))
        };
        let more =
            self.overflowed.then(|| format!("only the first {MOST} such warnings are shown"));
        self.entries.into_iter().map(line).chain(more).collect()
    }
}

/// A scenario's warnings. Finding them calls the design, so those of a library's are left to its runs.
pub(super) fn advice(scenario: &Scenario) -> Vec<String> {
    if has_foreign_design(scenario) { Vec::new() } else { scenario.warnings() }
}

fn few(names: &[String], plural: &str) -> String {
    match names {
        [_] | [_, _] => names.join(" and "),
        _ => format!("{} and {} other {plural}", names[0], names.len() - 1),
    }
}
