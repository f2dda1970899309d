//! From a file to a validated study.

use super::starts::Starts;
use super::{Axis, Study};
use crate::designs::Designs;
use crate::document::{Field, Node, Value};
use crate::error::{Error, Result};
use crate::scenario::set_field;
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const FIELDS: &[&str] =
    &["title", "scenarios", "designs", "starts", "random_starts", "grid", "seeds", "tolerance"];
pub(super) const MAX_RUNS: u64 = 2_000_000;
const MAX_SCENARIOS: usize = 1000;
/// The text of all the scenarios together, which stays in memory as trees.
const MAX_TEXT: usize = 8 << 20;
const MAX_WARNINGS: usize = 8;

impl Study {
    pub(crate) fn load(path: &Path, known: &Designs) -> Result<Self> {
        let document = Node::read(path)?;
        if let Some(plant) = document.get("plant") {
            return Err(plant
                .error("this is a scenario, not a study")
                .hint("run it with `es run`, or start a study with `es new study`"));
        }
        let fields = document.record("a study", FIELDS)?;
        let mut files = vec![path.to_path_buf()];
        let file = path.file_name().unwrap_or_default().display().to_string();
        let mut study = Self {
            title: fields.optional("title", Node::text)?.unwrap_or(file),
            scenarios: fields.required("scenarios", |node, _| read_scenarios(node, &mut files))?,
            designs: fields.or_default("designs", nonempty)?,
            grid: fields.or_default("grid", |node, name| {
                node.fields(name)?.iter().map(Axis::read).collect()
            })?,
            starts: Starts::read(&document)?,
            seeds: fields.optional("seeds", Node::positive_count)?.unwrap_or(1),
            tolerance: fields.optional("tolerance", Node::positive)?.unwrap_or(0.01),
            known: known.clone(),
            fingerprint: 0,
            inputs: 0,
            files,
            warnings: Vec::new(),
        };
        if study.runs() > MAX_RUNS {
            let message =
                format!("the study has {} runs, and the limit is {MAX_RUNS}", study.runs());
            return Err(document
                .error(message)
                .hint("use fewer starts or settings, or split it by scenario"));
        }
        let mut hasher = crc32fast::Hasher::new();
        for field in ["starts", "random_starts", "seeds", "tolerance"] {
            hasher.update(format!("{:?}", document.get(field).map(Node::to_string)).as_bytes());
        }
        study.survey(&mut hasher)?;
        study.fingerprint = hasher.finalize();
        Ok(study)
    }

    /// Builds every cell once, so that a mistake in the last is found before the first runs.
    fn survey(&mut self, hasher: &mut crc32fast::Hasher) -> Result<()> {
        let mut designs = HashMap::new();
        for index in 0..self.cells() {
            let cell = self.cell(index)?;
            let (scenario, [_, design, setting]) = (&cell.scenario, cell.position);
            self.starts.check(scenario)?;
            self.inputs = self.inputs.max(scenario.inputs());
            hasher.update(format!("{:?}{}", cell.labels, scenario.document).as_bytes());
            if let Some(node) = self.designs.get(design as usize)
                && *designs.entry(cell.labels[1].clone()).or_insert(design) != design
            {
                return Err(
                    node.error(format!("`designs` has two designs called `{}`", cell.labels[1]))
                );
            }
            if setting == 0 {
                self.files.extend(scenario.files());
                let room = MAX_WARNINGS - self.warnings.len();
                let warnings = if room > 0 { scenario.warnings() } else { Vec::new() };
                let labelled = warnings
                    .iter()
                    .map(|text| format!("{}, {}: {text}", cell.labels[0], cell.labels[1]));
                self.warnings.extend(labelled.take(room));
            }
        }
        Ok(())
    }
}

fn nonempty(node: &Node, name: &str) -> Result<Vec<Node>> {
    let items = node.list(name, |item, _| Ok(item.clone()))?;
    if items.is_empty() { Err(node.error(format!("`{name}` is empty"))) } else { Ok(items) }
}

fn read_scenarios(list: &Node, files: &mut Vec<PathBuf>) -> Result<Vec<(String, Node)>> {
    let (mut scenarios, mut text) = (Vec::<(String, Node)>::new(), 0);
    for entry in nonempty(list, "scenarios")? {
        let (name, document) = read_scenario(&entry, files)?;
        text += document.place.text().len();
        if scenarios.len() == MAX_SCENARIOS || text > MAX_TEXT {
            return Err(entry.error(format!(
                "`scenarios` is limited to {MAX_SCENARIOS} entries, of 8 MiB in all"
            )));
        }
        if scenarios.iter().any(|(other, _)| *other == name) {
            return Err(entry.error(format!("`scenarios` has two called `{name}`")));
        }
        scenarios.push((name, document));
    }
    Ok(scenarios)
}

/// A path, or `(file: …, set: {…}, title: …)` for a variation on one.
fn read_scenario(entry: &Node, files: &mut Vec<PathBuf>) -> Result<(String, Node)> {
    let (mut name, changes, title) = if matches!(entry.value, Value::Record { .. }) {
        let fields = entry.record("`scenarios`", &["file", "set", "title"])?;
        (
            fields.required("file", Node::text)?,
            fields.or_default("set", Node::fields)?,
            fields.optional("title", Node::text)?,
        )
    } else {
        (entry.text("scenarios")?, &[][..], None)
    };
    let path = entry.place.folder().join(&name);
    let mut document = Node::read(&path).map_err(|error| error.at(&entry.place))?;
    files.push(path);
    for Field { name: field, place, value } in changes {
        set_field(&mut document, field, place, value.clone())?;
        name += &format!(" {field}={}", value.text(field).unwrap_or_else(|_| value.to_string()));
    }
    Ok((title.unwrap_or(name), document))
}

impl Axis {
    fn read(Field { name, place, value }: &Field) -> Result<Self> {
        if let Some(instead) = [("design", "designs"), ("start", "starts"), ("seed", "seeds")]
            .iter()
            .find(|(field, _)| field == name)
        {
            let error = Error::input(format!("`grid` cannot vary `{name}`"));
            return Err(error.hint(format!("use the study's `{}`", instead.1)).at(place));
        }
        Ok(Self { field: name.clone(), place: place.clone(), values: nonempty(value, name)? })
    }
}
