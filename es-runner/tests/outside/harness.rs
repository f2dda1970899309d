//! Building plug-ins, and watching a run for what it leaves behind.

use crate::support::{Folder, Outcome, heed_signals, repository};
use rustix::process::{Pid, Signal, kill_process_group};
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::io::Read;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{Receiver, channel};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

/// Far more than anything here needs, and far less than a plant that hangs would take.
const PATIENCE: Duration = Duration::from_secs(20);

pub(crate) fn fixture(name: &str) -> String {
    repository(&format!("es-runner/tests/outside/fixtures/{name}"))
}

/// Six steps from (1, 2) with this plant, and any further `fields`.
pub(crate) fn scenario(plant: &str, fields: &str) -> String {
    format!("(plant: {plant}, start: [1, 2], amplitude: 0.5, steps: 6, {fields})")
}

/// A plant of `form` that runs `plant.sh`.
pub(crate) fn script(folder: &Folder, form: &str, text: &str, timeout: f64) -> String {
    folder.write("plant.sh", text);
    let arguments = if form == "Command" { r#", "{x1}", "{x2}""# } else { "" };
    format!(r#"{form}(command: ["sh", "plant.sh"{arguments}], timeout: {timeout})"#)
}

fn library(folder: &Folder, name: &str) -> PathBuf {
    folder.path(&format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"))
}

pub(crate) fn compile_c(folder: &Folder, name: &str, source: &str, flags: &[&str]) -> PathBuf {
    let target = library(folder, name);
    let mut cc = Command::new("cc");
    cc.args(["-shared", "-fPIC", "-Wall", "-Werror", "-I", &repository("es-plugin/include")]);
    let status = cc.args(flags).arg(source).arg("-o").arg(&target).arg("-lm").status().unwrap();
    assert!(status.success(), "cannot compile {source}");
    target
}

/// Compiles against the es-plugin that was built for these tests, and so builds nothing else.
pub(crate) fn compile_rust(folder: &Folder, name: &str, source: &str, flags: &[&str]) {
    let deps = env::current_exe().unwrap().parent().unwrap().to_owned();
    let files = fs::read_dir(&deps).unwrap().map(|entry| entry.unwrap().path());
    let newest = files
        .filter(|path| path.file_name().unwrap().to_string_lossy().starts_with("libes_plugin-"))
        .filter(|path| path.extension().is_some_and(|extension| extension == "rlib"))
        .max_by_key(|path| path.metadata().unwrap().modified().unwrap())
        .expect("es-runner depends on es-plugin");
    let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
    rustc.args(["--edition=2024", "--crate-type=cdylib", "--crate-name", name, source]).args(flags);
    rustc.arg(format!("-Ldependency={}", deps.display()));
    rustc.arg(format!("--extern=es_plugin={}", newest.display()));
    assert!(rustc.arg("-o").arg(library(folder, name)).status().unwrap().success());
}

/// `es` in a process group of its own, as a shell would start it.
pub(crate) struct Watched<'a> {
    folder: &'a Folder,
    child: Child,
    streams: [Receiver<String>; 2],
}

fn collect(mut stream: impl Read + Send + 'static) -> Receiver<String> {
    let (sender, receiver) = channel();
    thread::spawn(move || {
        let mut text = String::new();
        stream.read_to_string(&mut text).unwrap();
        sender.send(text)
    });
    receiver
}

/// Starts `es run --json --trace trace.csv`.
pub(crate) fn start<'a>(folder: &'a Folder, scenario: &str, flags: &[&str]) -> Watched<'a> {
    folder.write("s.ron", scenario);
    watch(folder, &[&["run", "s.ron", "--json", "--trace", "trace.csv"], flags].concat())
}

pub(crate) fn watch<'a>(folder: &'a Folder, args: &[&str]) -> Watched<'a> {
    // A name that a file URI must encode.
    let temporary = folder.path("tmp é 100% #1");
    fs::create_dir_all(&temporary).unwrap();
    let mut command = folder.command(args);
    command.env("TMPDIR", temporary).process_group(0);
    heed_signals(&mut command);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let streams = [collect(child.stdout.take().unwrap()), collect(child.stderr.take().unwrap())];
    Watched { folder, child, streams }
}

pub(crate) fn run(folder: &Folder, scenario: &str, flags: &[&str]) -> Outcome {
    start(folder, scenario, flags).outcome()
}

impl Watched<'_> {
    /// Once the plant has made the file `marker`, signals the group as a terminal's Ctrl-C does.
    pub(crate) fn interrupt_at(self, marker: &str) -> Self {
        self.signal_at(marker, Signal::INT)
    }

    pub(crate) fn signal_at(self, marker: &str, signal: Signal) -> Self {
        let start = Instant::now();
        while !self.folder.path(marker).exists() {
            assert!(start.elapsed() < PATIENCE, "the plant never made {marker}");
            thread::sleep(Duration::from_millis(5));
        }
        kill_process_group(Pid::from_child(&self.child), signal).unwrap();
        self
    }

    /// Waits for the end, and checks that no process and no temporary file is left. Every
    /// descendant inherits standard error, so that closes only when the last has gone.
    pub(crate) fn outcome(mut self) -> Outcome {
        let texts = self.streams.map(|stream| stream.recv_timeout(PATIENCE));
        let [Ok(stdout), Ok(stderr)] = texts else {
            let status = self.child.try_wait();
            self.child.kill().unwrap();
            panic!("es or one of its children is still running; es has status {status:?}");
        };
        let code = self.child.wait().unwrap().code();
        let left: Vec<_> = fs::read_dir(self.folder.path("tmp é 100% #1")).unwrap().collect();
        assert!(left.is_empty(), "{left:?} was left behind");
        Outcome { code, stdout, stderr }
    }
}

/// Checks that a run ended with exit 3 and `parts` in its message, and kept its `steps` steps.
#[track_caller]
pub(crate) fn assert_failed(folder: &Folder, outcome: &Outcome, steps: usize, parts: &[&str]) {
    let summary = outcome.exits(3, parts).json();
    assert_eq!(summary["status"], "plant-failed");
    assert_eq!(summary["steps"], steps, "{}", outcome.stderr);
    assert_eq!(folder.table("trace.csv").1.len(), steps);
}

/// A column of the latest trace.
pub(crate) fn column(folder: &Folder, name: &str) -> Vec<f64> {
    let (header, rows) = folder.table("trace.csv");
    let place = header.iter().position(|column| column == name).expect(name);
    rows.iter().map(|row| row[place]).collect()
}

/// Checks the trace against the lagged plant's exact solution, for the inputs that it shows.
#[track_caller]
pub(crate) fn assert_lagged(folder: &Folder, dt: f64) {
    let (mut s, decay) = ([0.0, 0.0], (-dt / 0.5).exp());
    let inputs = column(folder, "x1_applied").into_iter().zip(column(folder, "x2_applied"));
    let costs = inputs.map(|(x1, x2)| {
        s = [x1 + (s[0] - x1) * decay, x2 + (s[1] - x2) * decay];
        (s[0] - 1.0_f64).powi(2) + (s[1] + 0.5_f64).abs()
    });
    crate::support::assert_close(&column(folder, "cost"), &costs.collect::<Vec<_>>(), 1e-6);
}
