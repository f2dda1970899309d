//! `prior`: earlier measurements, from journals and from traces or other tables.

mod notation;
mod sheet;

use crate::document::{Node, decode, read_bytes};
use crate::error::Result;
use crate::journal::{Entries, Fault};
use es_core::Controller;
use std::path::PathBuf;

/// The largest file, in MiB.
const MAX_MIB: u64 = 256;

/// An input, and the outputs that it settled to.
type Sample = (Vec<f64>, Vec<f64>);

/// A file's measurements. Each row has the scenario's inputs, the strangers, and the outputs.
struct Table {
    /// Inputs that the file has and the scenario lacks.
    strangers: Vec<String>,
    rows: Vec<Vec<f64>>,
}

/// What a scenario's `prior` names.
#[derive(Default)]
pub(crate) struct Prior {
    /// The paths as they were written, and as they were found.
    pub(super) written: Vec<String>,
    pub(super) files: Vec<PathBuf>,
    /// With the outputs in the order of [`Controller::outputs`].
    pub(super) samples: Vec<Sample>,
}

impl Prior {
    /// Reads the files, with `inputs` and the outputs that `controller` reads matched by name.
    pub(super) fn read(node: &Node, controller: &Controller, inputs: &[String]) -> Result<Self> {
        if !controller.takes_prior() {
            let rule = controller.rule();
            let error = node.error(format!("`prior` has no effect with the rule {rule}"));
            return Err(error.hint("only `rule: Fitted` can start from earlier measurements"));
        }
        let mut prior = Self::default();
        for node in node.list("prior", |node, _| Ok(node))? {
            let written = node.text("prior")?;
            let path = node.place.folder().join(&written);
            let text = read_bytes(&path, MAX_MIB).and_then(|bytes| decode(&bytes, &path));
            let text = text.map_err(|error| error.at(&node.place))?;
            let found = samples(&text, inputs, controller.outputs());
            let refuse = |cause| node.error(format!("`prior`: cannot use {written}: {cause}"));
            prior.samples.extend(found.map_err(refuse)?);
            prior.written.push(written);
            prior.files.push(path);
        }
        Ok(prior)
    }
}

/// The settled samples in a file's text, or why it has none.
pub(crate) fn samples(
    text: &str,
    inputs: &[String],
    outputs: &[String],
) -> std::result::Result<Vec<Sample>, String> {
    let Table { strangers, rows } = match journal(text, inputs, outputs)? {
        Some(table) => table,
        None => sheet::read(text, inputs, outputs)?,
    };
    let n = inputs.len();
    let moved = |k: &usize| rows.iter().any(|row| row[n + k] != rows[0][n + k]);
    if let Some(k) = (0..strangers.len()).find(moved) {
        return Err(format!("it also moved `{}`, which is no input here", strangers[k]));
    }
    let samples = settled(&rows, n, n + strangers.len());
    if samples.is_empty() {
        return Err(format!("it has no measurement of {}", outputs.join(" with ")));
    }
    Ok(samples)
}

/// `None` if `text` is not a journal.
fn journal(
    text: &str,
    inputs: &[String],
    outputs: &[String],
) -> std::result::Result<Option<Table>, String> {
    let (header, mut entries) = match Entries::open(text.as_bytes()) {
        Ok(Some(journal)) => journal,
        Ok(None) | Err(Fault::Foreign) => return Ok(None),
        Err(fault) => return Err(fault.to_string()),
    };
    let find = |names: &[String], name: &String, what: &str| {
        let at = names.iter().position(|known| known == name);
        at.ok_or_else(|| format!("it has no {what} `{name}`; it has {:.200}", names.join(", ")))
    };
    let names = header.names();
    let strangers: Vec<_> = names.iter().filter(|name| !inputs.contains(name)).cloned().collect();
    let applied = inputs.iter().chain(&strangers).map(|name| find(&names, name, "input"));
    let applied = applied.collect::<std::result::Result<Vec<_>, _>>()?;
    let (mut measured, mut rows) = (Vec::new(), Vec::new());
    while let Some(entry) = entries.read().map_err(|fault| fault.to_string())? {
        if measured.is_empty() && !entry.names.is_empty() {
            for name in outputs {
                let is_cost = name == "cost" && header.get::<String>("objective").is_none();
                measured.push(if is_cost { 0 } else { find(&entry.names, name, "output")? });
            }
        }
        if !entry.outputs.is_empty() {
            let input = applied.iter().map(|&at| entry.input[at]);
            let output = |&at: &usize| entry.outputs.get(at).copied().unwrap_or(f64::NAN);
            rows.push(input.chain(measured.iter().map(output)).collect());
        }
    }
    Ok(Some(Table { strangers, rows }))
}

/// One sample for each time that an input was held: the mean of the hold's last quarter. A hold
/// much shorter than is usual in the file was a test or a move on the way, and had not settled.
fn settled(rows: &[Vec<f64>], n: usize, first_output: usize) -> Vec<Sample> {
    let holds: Vec<_> = rows.chunk_by(|a, b| a[..n] == b[..n]).collect();
    let mut lengths: Vec<_> = holds.iter().map(|hold| hold.len()).collect();
    lengths.sort_unstable();
    let usual = lengths.get(lengths.len().saturating_sub(1) / 2).copied().unwrap_or(0);
    let sample = |hold: &[Vec<f64>]| {
        let late = hold[hold.len() - hold.len().div_ceil(4)..].iter();
        let whole: Vec<_> = late.filter(|row| row.iter().all(|x| x.is_finite())).collect();
        let mean = |k: usize| whole.iter().map(|row| row[k] / whole.len() as f64).sum();
        let outputs = (first_output..whole.first()?.len()).map(mean).collect();
        Some((hold[0][..n].to_vec(), outputs))
    };
    holds.into_iter().filter(|hold| 2 * hold.len() >= usual).filter_map(sample).collect()
}
