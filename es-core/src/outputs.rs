//! The outputs that the controller reads, and where each is in a plant's measurement.

use crate::SettingsError;
use alloc::{format, string::String, vec::Vec};

#[derive(Clone, Debug)]
pub(crate) struct Outputs {
    names: Vec<String>,
    /// The setting that first named each, and the entry there. The plant's own cost has none.
    sources: Vec<Option<(&'static str, Option<usize>)>>,
    /// Each one's place in a measurement.
    columns: Vec<usize>,
}

impl Outputs {
    /// An objective's outputs, or else the plant's own cost.
    pub(crate) fn new(objective: Option<&[String]>) -> Self {
        let names = objective.map_or_else(|| ["cost".into()].into(), <[String]>::to_vec);
        let sources = names.iter().map(|_| objective.map(|_| ("objective", None))).collect();
        Self { columns: (0..names.len()).collect(), names, sources }
    }

    /// The place of the output that entry `index` of the setting `field` names.
    pub(crate) fn want(&mut self, name: &str, field: &'static str, index: usize) -> usize {
        self.names.iter().position(|known| known == name).unwrap_or_else(|| {
            self.columns.push(self.names.len());
            self.names.push(name.into());
            self.sources.push(Some((field, Some(index))));
            self.names.len() - 1
        })
    }

    pub(crate) fn names(&self) -> &[String] {
        &self.names
    }

    pub(crate) fn column(&self, value: usize) -> usize {
        self.columns[value]
    }

    /// Finds each output among a plant's, whose own cost comes first.
    pub(crate) fn bind(&mut self, offered: &[String]) -> Result<(), SettingsError> {
        let column = |(name, source): (&String, &Option<_>)| {
            let Some((field, index)) = *source else { return Ok(0) };
            offered.iter().position(|offered| offered == name).ok_or_else(|| {
                let problem = format!("needs an output, but the plant has no output `{name:.60}`");
                #[cfg(feature = "std")]
                let problem =
                    problem + "; " + &crate::names::hint(name, offered.iter().map(String::as_str));
                SettingsError { index, ..SettingsError::new(field, problem) }
            })
        };
        self.columns =
            self.names.iter().zip(&self.sources).map(column).collect::<Result<_, _>>()?;
        Ok(())
    }

    /// Picks the controller's outputs from a measurement. Those that it lacks are missing.
    #[inline(always)]
    pub(crate) fn gather(&self, measured: &[f64], values: &mut [f64]) {
        for (value, &column) in values.iter_mut().zip(&self.columns) {
            *value = measured.get(column).copied().unwrap_or(f64::NAN);
        }
    }
}
