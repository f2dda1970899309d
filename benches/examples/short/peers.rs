//! Running the peers of `benches/peers/short.py` on the very jobs that the rule gets.

use es_benches::short::Entry;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::error::Error;
use std::io::{BufRead, BufReader, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};

pub(crate) type Result<T> = std::result::Result<T, Box<dyn Error>>;

pub(crate) struct Peers {
    python: Child,
    requests: BufReader<ChildStdout>,
}

impl Peers {
    pub(crate) fn start() -> Result<Self> {
        let program = std::env::var("PYTHON").unwrap_or("python3".into());
        let mut python = Command::new(program)
            .arg(crate::root().join("benches/peers/short.py"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let requests = BufReader::new(python.stdout.take().ok_or("Python has no output")?);
        Ok(Self { python, requests })
    }

    /// The gaps of one trial, from the store if they are there.
    pub(crate) fn gaps(&mut self, peer: &str, entry: &Entry, trial: u64) -> Result<Vec<f64>> {
        if let Some(gaps) = stored(peer, entry, trial) {
            return Ok(gaps);
        }
        let (gaps, path) = (self.run(peer, entry, trial)?, place(peer, entry, trial));
        std::fs::create_dir_all(path.parent().ok_or("the store has no folder")?)?;
        std::fs::write(path, serde_json::to_string(&gaps)?)?;
        Ok(gaps)
    }

    /// After each sample, the gap of the best one measured. At the end the peer is credited with
    /// its own answer, if that is better.
    fn run(&mut self, peer: &str, entry: &Entry, trial: u64) -> Result<Vec<f64>> {
        let mut job = entry.trial(trial);
        let replies = self.python.stdin.as_mut().ok_or("Python has no input")?;
        let (start, noisy) = (&job.settings.start, job.noise[0] > 0.0);
        let asked = json!({
            "peer": peer, "start": start, "samples": entry.samples, "noisy": noisy, "seed": trial
        });
        writeln!(replies, "{asked}")?;
        let (mut gaps, mut best) = (Vec::new(), (f64::INFINITY, 1.0_f64));
        loop {
            let mut line = String::new();
            self.requests.read_line(&mut line)?;
            let request: BTreeMap<String, Vec<f64>> = serde_json::from_str(&line)
                .map_err(|_| format!("{peer} stopped: is it installed for `PYTHON`?"))?;
            if let Some(answer) = request.get("answer") {
                gaps.resize(entry.samples - 1, best.1);
                gaps.push(best.1.min(job.gap(answer)));
                return Ok(gaps);
            }
            let (x, outputs) = (&request["measure"], job.measure(&request["measure"]));
            let cost = job.cost(x, &outputs);
            if cost < best.0 {
                best = (cost, job.gap(x));
            }
            gaps.push(best.1);
            writeln!(replies, "{}", Value::from(cost))?;
        }
    }
}

fn place(peer: &str, entry: &Entry, trial: u64) -> PathBuf {
    crate::root().join("target/short-peers").join(format!("{peer}, {}, {trial}.json", entry.name))
}

/// The gaps of a trial that has been run before.
pub(crate) fn stored(peer: &str, entry: &Entry, trial: u64) -> Option<Vec<f64>> {
    serde_json::from_slice(&std::fs::read(place(peer, entry, trial)).ok()?).ok()
}
