//! From a file to a validated study.

use super::contender::{Contender, nonempty};
use super::limit::{MAX_RUNS, count_of_runs, too_many};
use super::starts::Starts;
use super::warnings::{Warnings, advice};
use super::{Cell, Entry, Options, Study, yardstick};
use crate::document::{Field, Node, Value};
use crate::scenario::set_field;
use crate::{Catalog, Error, Result, Scenario};
use std::collections::HashMap;
use std::path::{Path, PathBuf};

const FIELDS: &[&str] = &[
    "title",
    "scenarios",
    "designs",
    "contenders",
    "starts",
    "random_starts",
    "grid",
    "seeds",
    "tolerance",
];
const MAX_SCENARIOS: usize = 1000;
/// The text of all the scenarios together, which stays in memory as trees.
const MAX_TEXT: usize = 8 << 20;
const HELP: &str =
    "a study looks like (scenarios: […], designs: […], …); `es new study` prints one";
const ONE_SEED: &str =
    "every start gets the same noise, so a lead may be luck; add `seeds: 6` or more";

impl Study {
    /// Reads a study, and checks every run that it would make.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &Catalog::new())
    }

    /// The same, where the study may name the caller's designs and plants.
    pub fn load_with(path: impl AsRef<Path>, catalog: &Catalog) -> Result<Self> {
        let path = path.as_ref();
        let document = read_document(path)?;
        let fields = document.record("a study", FIELDS)?;
        let list = fields.required("scenarios", |node, _| Ok(node)).map_err(|e| e.hint(HELP))?;
        let mut files = vec![path.to_path_buf()];
        let entries = read_scenarios(list, &mut files)?;
        let contenders = Contender::read_all(&fields)?;
        let starts = Starts::read(&document)?;
        let seeds = fields.optional("seeds", count_of_runs)?.unwrap_or(1);
        let settings: f64 = contenders.iter().map(Contender::settings).sum();
        let runs = settings * entries.len() as f64 * seeds as f64 * starts.count() as f64;
        if runs > MAX_RUNS as f64 {
            return Err(too_many(&document, runs));
        }
        let (mut offsets, mut grid) = (vec![0], Vec::new());
        for contender in &contenders {
            offsets.push(offsets[offsets.len() - 1] + contender.settings() as u64);
            for axis in &contender.grid {
                if !grid.contains(&axis.field) {
                    grid.push(axis.field.clone());
                }
            }
        }
        let file = path.file_name().unwrap_or_default().display().to_string();
        let mut study = Self {
            title: fields.optional("title", Node::text)?.unwrap_or(file),
            tolerance: fields.optional("tolerance", Node::positive)?.unwrap_or(0.01),
            catalog: catalog.clone(),
            fingerprint: 0,
            inputs: 0,
            warnings: Vec::new(),
            options: Options::default(),
            entries,
            contenders,
            offsets,
            grid,
            starts,
            seeds,
            files,
        };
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
        let (mut names, mut warnings) = (HashMap::new(), Warnings::default());
        let mut at_first = Vec::new();
        for index in 0..self.cells() {
            let Cell { position: [entry, contender, setting], labels, scenario } =
                self.cell(index)?;
            self.starts.check(&scenario)?;
            self.inputs = self.inputs.max(scenario.inputs());
            hasher.update(format!("{labels:?}{}", scenario.document).as_bytes());
            let known = &mut self.entries[entry as usize].optimum_known;
            *known = *known && yardstick::optima(&scenario, &[0])?.is_some();
            if let Some(place) = &self.contenders[contender as usize].place
                && *names.entry(labels[1].clone()).or_insert(contender) != contender
            {
                let message =
                    format!("the study has two designs or contenders called `{}`", labels[1]);
                return Err(Error::input(message).at(place));
            }
            let is_last = f64::from(setting + 1) == self.contenders[contender as usize].settings();
            if setting == 0 {
                self.files.extend(scenario.files());
                at_first = advice(&scenario);
            }
            if is_last {
                // Only what every setting seems to earn. The rest waits until one is chosen.
                if setting > 0 && !at_first.is_empty() {
                    let at_last = advice(&scenario);
                    at_first.retain(|text| at_last.contains(text));
                }
                at_first.extend(self.shares_its_noise(&scenario).then(|| ONE_SEED.into()));
                at_first.drain(..).for_each(|text| warnings.add(&labels, text));
            }
        }
        self.warnings = warnings.into_lines();
        Ok(())
    }

    /// Whether there are trials enough to name a winner, though all have the same noise.
    fn shares_its_noise(&self, scenario: &Scenario) -> bool {
        let is_noisy = scenario.sensor.as_ref().is_some_and(|sensor| sensor.noise > 0.0);
        is_noisy && self.seeds == 1 && self.starts.count() >= 6 && self.contenders.len() > 1
    }
}

fn read_document(path: &Path) -> Result<Node> {
    let for_scenarios =
        |error: &Error| error.hint_text().is_some_and(|hint| hint.contains("es new"));
    let document = Node::read(path)
        .map_err(|error| if for_scenarios(&error) { error.hint(HELP) } else { error })?;
    match document.get("plant") {
        Some(plant) => Err(plant
            .error("this is a scenario, not a study")
            .hint("run it with `es run`, or start a study with `es new study`")),
        None => Ok(document),
    }
}

fn read_scenarios(list: &Node, files: &mut Vec<PathBuf>) -> Result<Vec<Entry>> {
    let (mut entries, mut text) = (Vec::<Entry>::new(), 0);
    for node in nonempty(list, "scenarios")? {
        let entry = read_scenario(&node, files)?;
        text += entry.document.place.text().len();
        if entries.len() == MAX_SCENARIOS || text > MAX_TEXT {
            return Err(node.error(format!(
                "`scenarios` is limited to {MAX_SCENARIOS} entries, of 8 MiB in all"
            )));
        }
        if entries.iter().any(|other| other.name == entry.name) {
            return Err(node.error(format!("`scenarios` has two called `{}`", entry.name)));
        }
        entries.push(entry);
    }
    Ok(entries)
}

/// A path, or `(file: …, set: {…}, title: …)` for a variation on one.
fn read_scenario(entry: &Node, files: &mut Vec<PathBuf>) -> Result<Entry> {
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
    Ok(Entry { name: title.unwrap_or(name).trim().into(), document, optimum_known: true })
}
