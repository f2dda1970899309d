//! The worker's end: `es worker`.

use super::message::{Cell, GREETING, Reply, Request, send};
use crate::study::course::{Watch, has_foreign_design};
use crate::study::setup::Setup;
use crate::{Catalog, Control, Error, Result, Study};
use std::io::{BufReader, Read, Write};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

/// How often a worker says that its task is still taking steps.
const BEAT: Duration = Duration::from_millis(100);
/// Simulators keep large arrays on the stack. Pages that are never touched cost nothing.
const STACK: usize = if usize::BITS >= 64 { 256 << 20 } else { 16 << 20 };

/// Where replies go. It is a static because a plant's warnings arrive by a plain function.
static OUTPUT: Mutex<Option<Box<dyn Write + Send>>> = Mutex::new(None);

fn reply(message: &Reply) {
    let mut output = OUTPUT.lock().unwrap_or_else(PoisonError::into_inner);
    // If the study has gone, the end of the input says so.
    _ = output.as_mut().map(|pipe| send(message, pipe));
}

impl Study {
    /// Acts as a study's [`worker`](Self::worker), which is started with the one argument
    /// `worker`. It takes over standard input and output, and returns when the study has no more
    /// tasks. The program should then exit, since a hung task may still be running.
    pub fn serve(catalog: &Catalog) -> Result<()> {
        let (input, output) = private_pipes();
        serve(catalog, input, output)
    }
}

/// Standard input and output, moved out of the reach of foreign code that reads or prints.
fn private_pipes() -> (Box<dyn Read>, Box<dyn Write + Send>) {
    #[allow(unused_mut, reason = "only Unix changes them")]
    let (mut input, mut output): (Box<dyn Read>, Box<dyn Write + Send>) =
        (Box::new(std::io::stdin()), Box::new(std::io::stdout()));
    #[cfg(unix)]
    {
        use std::fs::File;
        use std::os::fd::AsFd;
        if let Ok(own) = std::io::stdin().as_fd().try_clone_to_owned()
            && File::open("/dev/null").is_ok_and(|null| rustix::stdio::dup2_stdin(null).is_ok())
        {
            input = Box::new(File::from(own));
        }
        if let Ok(own) = std::io::stdout().as_fd().try_clone_to_owned()
            && std::io::stdout().flush().is_ok()
            && rustix::stdio::dup2_stdout(std::io::stderr()).is_ok()
        {
            output = Box::new(File::from(own));
        }
    }
    (input, output)
}

fn serve(catalog: &Catalog, input: impl Read, mut output: Box<dyn Write + Send>) -> Result<()> {
    static ALIVE: AtomicBool = AtomicBool::new(false);
    let failed = |error: std::io::Error| Error::Plant(format!("the worker cannot start: {error}"));
    write!(output, "\n{GREETING}\n").and_then(|()| output.flush()).map_err(failed)?;
    *OUTPUT.lock().unwrap_or_else(PoisonError::into_inner) = Some(output);
    es_connect::on_warning(|text| reply(&Reply::Warning(text.into())));

    let (sender, requests) = crossbeam_channel::unbounded::<Request>();
    let (catalog, control) = (catalog.clone(), Control::new());
    let work = move || {
        let (mut latest, watch) = (None, Watch { control: &control, alive: &ALIVE });
        for request in requests {
            let attempt =
                std::panic::AssertUnwindSafe(|| answer(request, &mut latest, &catalog, watch));
            let answer =
                std::panic::catch_unwind(attempt).unwrap_or_else(|_| std::process::exit(101));
            ALIVE.store(false, Ordering::Relaxed);
            reply(&answer.unwrap_or_else(|error| Reply::Refused {
                message: error.to_string(),
                hint: error.hint_text().map(Into::into),
            }));
        }
    };
    let beat = || loop {
        std::thread::sleep(BEAT);
        if ALIVE.swap(false, Ordering::Relaxed) {
            reply(&Reply::Alive);
        }
    };
    std::thread::Builder::new().stack_size(STACK).spawn(work).map_err(failed)?;
    std::thread::Builder::new().spawn(beat).map_err(failed)?;
    let mut input = BufReader::new(input);
    while ciborium::from_reader(&mut input).is_ok_and(|request| sender.send(request).is_ok()) {}
    Ok(())
}

/// `latest` keeps a cell from one task to the next.
fn answer(
    Request { cell, task, seed }: Request,
    latest: &mut Option<(Cell, Setup)>,
    catalog: &Catalog,
    watch: Watch,
) -> Result<Reply> {
    let (_, setup) = match latest.take().filter(|(known, _)| *known == cell) {
        Some(same) => latest.insert(same),
        None => {
            let Some(setup) = cell.build(catalog)? else { return Ok(Reply::Unfit) };
            if has_foreign_design(&setup.scenario) {
                setup.scenario.warnings().into_iter().for_each(|text| reply(&Reply::Warning(text)));
            }
            latest.insert((cell, setup))
        }
    };
    setup.perform(task, seed, watch).map(Reply::Done)
}
