//! `Epics`: a control system's channels, over Channel Access.

mod client;
mod libca;
mod link;

use crate::field::{Field, Read};
use crate::machine::{self, Wiring};
use crate::{Connector, OpenError, Setup, Stop};
use es_core::{Nature, Plant};
use link::Records;

/// A scenario's `Epics(…)`.
#[derive(Debug, serde::Serialize)]
pub struct Epics {
    #[serde(flatten)]
    wiring: Wiring<String>,
    /// If there are any, the only addresses that are searched.
    #[serde(skip)]
    servers: Vec<String>,
}

/// A channel's name or a server's address.
fn read_word<F: Field>(field: &F, name: &str) -> Result<String, F::Error> {
    const LONGEST: usize = 500;
    let text = field.as_text(name)?;
    let word = text.trim();
    if word.is_empty()
        || word.len() > LONGEST
        || word.contains(|c: char| c.is_control() || c == ' ')
    {
        let message = format!(
            "`{name}` needs a name of 1 to {LONGEST} characters with no spaces, not {text:.60?}"
        );
        return Err(field.refuse(message, None));
    }
    Ok(word.into())
}

impl Epics {
    fn link(&self) -> Result<Records, OpenError> {
        Records::new(self.wiring.channels(), &self.servers)
    }
}

impl Connector for Epics {
    fn fields() -> &'static [&'static str] {
        &["inputs", "readbacks", "tolerance", "outputs", "on_change", "servers"]
    }

    fn read<F: Field>(plant: &F) -> Result<Self, F::Error> {
        let servers =
            plant.optional("servers", |field, name| match field.list(name, read_word)? {
                // To broadcast instead would be the opposite of what was meant.
                servers if servers.is_empty() => {
                    Err(field.refuse("`servers` is empty".into(), None))
                }
                servers => Ok(servers),
            })?;
        Ok(Self { wiring: Wiring::read(plant, read_word)?, servers: servers.unwrap_or_default() })
    }

    fn check(&self, setup: &Setup) -> Result<Nature, OpenError> {
        let inputs = &self.wiring.inputs;
        let mut seen = std::collections::HashSet::new();
        let is_repeated = |name| !seen.insert(str::strip_suffix(name, ".VAL").unwrap_or(name));
        if let Some(i) = inputs.iter().map(String::as_str).position(is_repeated) {
            let message = format!("`inputs` has the channel `{}` twice", inputs[i]);
            return Err(OpenError::unsuitable(&["plant", "inputs", &i.to_string()], message));
        }
        self.wiring.check(setup)
    }

    fn open(&self, setup: &Setup, stop: &Stop) -> Result<Box<dyn Plant>, OpenError> {
        machine::open(self.link()?, &self.wiring, setup, stop)
    }

    fn outputs(&self) -> Vec<String> {
        self.wiring.output_names()
    }

    fn is_machine(&self) -> bool {
        true
    }

    fn channels(&self, setup: &Setup, stop: &Stop) -> Result<Vec<Vec<String>>, OpenError> {
        machine::table(self.link()?, &self.wiring, setup, stop)
    }
}
