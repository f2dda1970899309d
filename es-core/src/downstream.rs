//! The stages after the hold, as the hold sees them: the objective, and then the rule.

use crate::objective::{Merit, Outliers};
use crate::rules::{Reading, StepRule};

pub(crate) struct Downstream<'a> {
    /// The steps before this one.
    pub(crate) step: u64,
    /// The least share of its first room that this step's reading leaves to any trip.
    pub(crate) room: f64,
    pub(crate) merit: &'a Merit,
    pub(crate) rule: &'a mut dyn StepRule,
    pub(crate) outliers: Option<&'a mut Outliers>,
    /// Gets a copy of the values that the rule is told, for the search for weights.
    pub(crate) told: &'a mut [f64],
    /// Whether the rule has been told anything in this step.
    pub(crate) settled: bool,
}

impl Downstream<'_> {
    /// Passes on the settled `values` of the input that the rule asked for.
    pub(crate) fn tell(&mut self, input: &[f64], values: &[f64], predicted: bool) {
        let mut reading = Reading { predicted, ..Reading::new(input, values, self.merit) };
        if let Some(outliers) = &mut self.outliers {
            reading.cost = outliers.clip(reading.cost);
        }
        self.rule.tell(&reading);
        self.told.copy_from_slice(values);
        self.settled = true;
    }

    /// Passes on the settled `values` of an input that the rule did not ask for.
    pub(crate) fn learn(&mut self, input: &[f64], values: &[f64]) {
        self.rule.learn(&Reading::new(input, values, self.merit));
    }
}
