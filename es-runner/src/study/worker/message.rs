//! What a study and its worker say to each other, in CBOR. Both are of one release.

use crate::document::{Node, Value};
use crate::scenario::set_field;
use crate::study::course::has_foreign_design;
use crate::study::setup::{Done, Setup, Task, Terms};
use crate::{Catalog, Result, Scenario};
use es_core::Phase;
use serde::{Deserialize, Serialize};
use std::ffi::OsString;
use std::io::{self, Write};

/// The line after which a worker's output is messages. Its program may print before that.
pub(super) const GREETING: &str = concat!("es worker ", env!("CARGO_PKG_VERSION"), ", protocol 1");

#[derive(Serialize, Deserialize)]
pub(super) struct Request {
    pub(super) cell: Cell,
    pub(super) task: Task,
    pub(super) seed: u64,
}

#[derive(Serialize, Deserialize)]
pub(super) enum Reply {
    /// The task has taken a step since the last such message.
    Alive,
    Warning(String),
    Done(Done),
    /// The scenario is at fault, so no run of it can be made.
    Refused {
        message: String,
        hint: Option<String>,
    },
    /// This program does not have the design.
    Unfit,
}

pub(super) fn send(message: &impl Serialize, pipe: &mut impl Write) -> io::Result<()> {
    let mut bytes = Vec::new();
    ciborium::into_writer(message, &mut bytes).map_err(io::Error::other)?;
    pipe.write_all(&bytes).and_then(|()| pipe.flush())
}

/// A cell as text, so that editing a file does not change a study that is running.
#[derive(PartialEq, Serialize, Deserialize)]
pub(super) struct Cell {
    name: String,
    text: String,
    folder: OsString,
    /// The fields that were written in another folder, such as the study's: name, value, folder.
    moved: Vec<(String, String, OsString)>,
    /// `None` for a design from a library, which only the worker may call.
    design: Option<Signature>,
    terms: Terms,
}

/// A design's name and some of its values, since two programs may mean different designs by a name.
#[derive(PartialEq, Serialize, Deserialize)]
struct Signature(String, Vec<u64>);

impl Signature {
    fn of(design: &dyn es_core::Design, inputs: usize) -> Self {
        let phases: Vec<_> =
            (0..inputs).map(|i| Phase::from_radians(0.3 + 0.01 * i as f64)).collect();
        let mut values = vec![0.0; inputs];
        design.demodulate(&phases, &mut values);
        let values = [values[0], design.waveform(phases[0], inputs)];
        Self(design.name().into(), values.map(f64::to_bits).into())
    }
}

impl Cell {
    pub(super) fn of(Setup { scenario, terms, .. }: &Setup) -> Self {
        let (document, folder) = (&scenario.document, scenario.document.place.folder());
        let fields = match &document.value {
            Value::Record { fields, .. } => &fields[..],
            _ => &[],
        };
        let moved =
            fields.iter().filter(|field| field.value.place.folder() != folder).map(|field| {
                (field.name.clone(), field.value.to_string(), field.value.place.folder().into())
            });
        Self {
            name: document.place.source_name().into(),
            text: document.to_string(),
            folder: folder.into(),
            moved: moved.collect(),
            design: (!has_foreign_design(scenario))
                .then(|| Signature::of(&*scenario.design, scenario.inputs())),
            terms: *terms,
        }
    }

    /// `None` if `catalog` does not have the cell's design.
    pub(super) fn build(&self, catalog: &Catalog) -> Result<Option<Setup>> {
        if let Some(Signature(name, _)) = &self.design
            && catalog.designs().all(|design| design.name() != name)
        {
            return Ok(None);
        }
        let mut document = Node::parse(&self.name, &self.text, self.folder.as_ref())?;
        for (field, text, folder) in &self.moved {
            let value = Node::argument(field, text, folder.as_ref())?;
            set_field(&mut document, field, &value.place.clone(), value)?;
        }
        let scenario = Scenario::new(document, catalog)?;
        let is_same =
            |theirs: &Signature| *theirs == Signature::of(&*scenario.design, scenario.inputs());
        self.design
            .as_ref()
            .is_none_or(is_same)
            .then(|| Setup::new(scenario, self.terms))
            .transpose()
    }
}
