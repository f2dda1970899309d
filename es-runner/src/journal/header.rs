//! A journal's first line: what the run was.

use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::collections::BTreeSet;

pub(super) const VERSION: u32 = 2;

#[derive(Clone, serde::Serialize, serde::Deserialize)]
pub(crate) struct Header {
    /// The format version. It comes first, where it also marks the file as a journal.
    es_journal: u32,
    /// The length that the run was first given.
    pub(crate) steps: u64,
    /// Every field that shapes the run, with defaults written out.
    settings: Map<String, Value>,
}

impl Header {
    pub(crate) fn new(steps: u64, mut settings: Map<String, Value>) -> Self {
        settings.retain(|_, value| is_set(value));
        Self { es_journal: VERSION, steps, settings }
    }

    /// A field of the settings, if it is there and of this type.
    pub(crate) fn get<T: DeserializeOwned>(&self, name: &str) -> Option<T> {
        serde_json::from_value(self.field(name)?).ok()
    }

    /// The inputs' names.
    pub(crate) fn names(&self) -> Vec<String> {
        self.get("names").unwrap_or_default()
    }

    pub(crate) fn is_version_1(&self) -> bool {
        self.es_journal == 1
    }

    fn field(&self, name: &str) -> Option<Value> {
        match name {
            // Version 1 had two rules, and the gain chose between them.
            "rule" if self.is_version_1() => {
                Some(self.field("gain").map_or("SelfScaling", |_| "FixedGain").into())
            }
            _ => self.settings.get(name).filter(|value| is_set(value)).map(without_nulls),
        }
    }

    /// Says how `now` differs from this, the journal's own header.
    pub(crate) fn difference(&self, now: &Self) -> Option<String> {
        let names: BTreeSet<_> = self.settings.keys().chain(now.settings.keys()).collect();
        let show = |value: Option<Value>| {
            value.map_or("not set".into(), |value| format!("{:.200}", value.to_string()))
        };
        let differences: Vec<_> = names
            .into_iter()
            .map(|name| (name, self.field(name), now.field(name)))
            .filter(|(_, then, now)| then != now)
            .map(|(name, then, now)| {
                format!("`{name}` was {} and is now {}", show(then), show(now))
            })
            .collect();
        (!differences.is_empty()).then(|| differences.join("; "))
    }
}

/// Version 1 wrote a limit that was not given as null.
fn without_nulls(value: &Value) -> Value {
    match value {
        Value::Array(items) => items.iter().map(without_nulls).collect(),
        Value::Object(fields) => {
            let given = fields.iter().filter(|(_, value)| !value.is_null());
            given.map(|(name, value)| (name.clone(), without_nulls(value))).collect()
        }
        value => value.clone(),
    }
}

fn is_set(value: &Value) -> bool {
    !value.is_null() && value.as_array().is_none_or(|list| !list.is_empty())
}
