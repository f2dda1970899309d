//! What a journal records of its scenario, and whether a scenario may go on with it.

use super::Scenario;
use crate::error::Result;
use crate::journal::{Header, Journal};
use serde_json::{Map, Value, json};

/// Settings that a user may need to change in order to go on, and that shape no measurement.
const FREE: [&str; 3] = ["steps", "max_skips", "leave_at"];

impl Scenario {
    pub(crate) fn header(&self) -> Result<Header> {
        let text = |field| self.document.get(field).and_then(|node| node.text(field).ok());
        let others = json!({
            "plant": self.plant.form,
            "design": self.design.name(),
            "names": self.names,
            "sensor": self.sensor,
            "objective": text("objective"),
            "prior": self.prior.written,
        });
        let objects = [json!(self.blank_controller()?.settings()), others];
        let mut fields: Map<_, _> =
            objects.iter().filter_map(Value::as_object).flat_map(Map::clone).collect();
        fields.retain(|name, _| !FREE.contains(&name.as_str()));
        Ok(Header::new(self.steps, fields))
    }

    /// Takes from `journal` what its run settled when it began, and refuses any other difference.
    pub(crate) fn agree_with(&mut self, journal: &Journal) -> Result<()> {
        let Some(header) = journal.header() else { return Ok(()) };
        if self.document.get("rule").is_none() && self.settings.gain.is_none() {
            // A rule with a gain will show as a difference in that.
            let rule = header.get("rule").filter(|_| header.get::<Value>("gain").is_none());
            self.settings.rule = rule.or(self.settings.rule);
        }
        if header.is_version_1() && self.document.get("hold").is_none() {
            self.settings.hold = None;
        }
        let start = header.get::<Vec<f64>>("start").filter(|start| start.len() == self.inputs());
        if let Some(start) = start.filter(|_| self.awaits_start) {
            self.start_at(&start);
        }
        if let Some(difference) = header.difference(&self.header()?) {
            let hint = "restore the setting, or start a new journal with this one as its `prior`";
            return Err(journal.unusable(difference).hint(hint));
        }
        let (count, steps) = (journal.measurements(), self.steps);
        if count > steps {
            let reason = format!("it has {count} measurements, and `steps` is only {steps}");
            return Err(journal.unusable(reason));
        }
        Ok(())
    }
}
