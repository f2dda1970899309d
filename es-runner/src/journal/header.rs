//! A journal's first line: what the run was.

use crate::error::Result;
use crate::scenario::Scenario;
use serde_json::{Map, Value, json};

pub(super) const VERSION: u32 = 1;

#[derive(serde::Serialize, serde::Deserialize)]
pub(super) struct Header {
    /// The format version. It comes first, where it also marks the file as a journal.
    pub(super) es_journal: u32,
    /// The length that the run was first given.
    pub(super) steps: u64,
    /// Every field that shapes the run, with defaults written out. Time-outs and `max_skips`
    /// are not among them, since a user may need to raise those to go on.
    settings: Map<String, Value>,
}

impl Header {
    pub(super) fn new(scenario: &Scenario) -> Result<Self> {
        let resolved =
            scenario.settings.resolved().map_err(|error| scenario.settings_error(&error))?;
        let others = json!({
            "plant": scenario.plant.form,
            "design": scenario.design.name(),
            "names": scenario.names,
            "constraints": scenario.constraints,
            "sensor": scenario.sensor,
        });
        let objects = [json!(resolved), others];
        let fields = objects.iter().filter_map(Value::as_object).flatten();
        let given = fields.filter(|(name, value)| *name != "steps" && !value.is_null());
        let settings = given.map(|(name, value)| (name.clone(), value.clone())).collect();
        Ok(Self { es_journal: VERSION, steps: scenario.steps, settings })
    }

    /// Says how `now` differs from this, the journal's own header.
    pub(super) fn difference(&self, now: &Self) -> Option<String> {
        let names: std::collections::BTreeSet<_> =
            self.settings.keys().chain(now.settings.keys()).collect();
        let show = |value: Option<&Value>| {
            value.map_or("not set".into(), |value| format!("{:.200}", value.to_string()))
        };
        let differences: Vec<_> = names
            .into_iter()
            .map(|name| (name, self.settings.get(name), now.settings.get(name)))
            .filter(|(_, then, now)| then != now)
            .map(|(name, then, now)| {
                format!("`{name}` was {} and is now {}", show(then), show(now))
            })
            .collect();
        (!differences.is_empty()).then(|| differences.join("; "))
    }
}
