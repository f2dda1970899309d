//! One `.fmu` file, read and unpacked once however many runs use it.

use super::archive::{Archive, ArchiveError};
use super::description::Description;
use crate::OpenError;
use crate::system::leftovers::{at_exit, lock};
use crate::system::shared::Shared;
use std::ffi::CString;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread::{self, ThreadId};
use std::time::SystemTime;
use std::{fs, mem};

/// A file's path, size and time, so that one which was exported again is read again.
type Key = (PathBuf, u64, Option<SystemTime>);

static UNITS: Mutex<Vec<(Key, Arc<Unit>)>> = Mutex::new(Vec::new());

pub(super) struct Unit {
    /// How messages name it.
    pub(super) label: String,
    pub(super) model: Description,
    /// The binary's path within the unit.
    binary: PathBuf,
    /// Who is using a unit that allows one instance a process. A copy of the binary has fresh
    /// globals, but shares C++'s unique statics and those of the libraries that it loads.
    turn: Mutex<Option<ThreadId>>,
    turn_over: Condvar,
    store: Mutex<Store>,
    copies: AtomicUsize,
    /// After a fatal status, no instance of the common binary may be called again.
    corrupt: AtomicBool,
}

struct Store {
    archive: Archive,
    root: Option<PathBuf>,
    common: Option<Arc<Shared>>,
}

impl Unit {
    /// Reads the file's description. Nothing is unpacked yet.
    pub(super) fn get(path: &Path) -> Result<Arc<Self>, OpenError> {
        let label = format!("the FMU `{}`", path.display());
        let refuse = |error| unusable(&label, &error);
        let key = fs::metadata(path)
            .and_then(|file| Ok((fs::canonicalize(path)?, file.len(), file.modified().ok())))
            .map_err(|error| refuse(ArchiveError::Unreadable(error)))?;
        let mut units = lock(&UNITS);
        if let Some((_, unit)) = units.iter().find(|(known, _)| *known == key) {
            return Ok(Arc::clone(unit));
        }
        let mut archive = Archive::open(path).map_err(refuse)?;
        let model = archive.description().map_err(refuse)?;
        let binary = archive.binary(&model).map_err(refuse)?;
        let unit = Arc::new(Self {
            turn: Mutex::new(None),
            turn_over: Condvar::new(),
            store: Mutex::new(Store { archive, root: None, common: None }),
            copies: AtomicUsize::new(0),
            corrupt: AtomicBool::new(false),
            label,
            model,
            binary,
        });
        units.push((key, Arc::clone(&unit)));
        Ok(unit)
    }

    /// The unit's code, loaded for one more instance.
    pub(super) fn lease(self: &Arc<Self>) -> Result<Lease, OpenError> {
        let root = self.unpacked()?;
        let binary = root.join(&self.binary);
        let label = format!("the binary of {}", self.label);
        let resources = root.join("resources");
        if !self.model.once_per_process && !self.corrupt.load(Ordering::Relaxed) {
            let library = match &mut lock(&self.store).common {
                Some(library) => Arc::clone(library),
                empty => Arc::clone(empty.insert(Arc::new(Shared::load(&binary, label)?))),
            };
            return Ok(Lease { library, resources, unit: Arc::clone(self), copy: None });
        }
        // The system loads a file once, but each copy of it afresh, with globals of its own.
        self.await_turn()?;
        let number = self.copies.fetch_add(1, Ordering::Relaxed);
        let name = binary.file_name().unwrap_or_default().to_string_lossy();
        let copy = PrivateCopy(Arc::clone(self), binary.with_file_name(format!("{number}-{name}")));
        fs::copy(&binary, &copy.1)
            .map_err(|error| OpenError::Failed(format!("cannot copy {label}: {error}")))?;
        let library = Arc::new(Shared::load(&copy.1, label)?);
        Ok(Lease { library, resources, unit: Arc::clone(self), copy: Some(copy) })
    }

    fn unpacked(&self) -> Result<PathBuf, OpenError> {
        let mut store = lock(&self.store);
        if let Some(root) = &store.root {
            return Ok(root.clone());
        }
        let root = temporary_folder().map_err(|error| {
            OpenError::Failed(format!("no temporary folder to unpack {} in: {error}", self.label))
        })?;
        store.archive.unpack(&root).map_err(|error| unusable(&self.label, &error))?;
        // Units expect the folder that they are told of to exist.
        let _ = fs::create_dir(root.join("resources"));
        Ok(store.root.insert(root).clone())
    }

    fn await_turn(&self) -> Result<(), OpenError> {
        if !self.model.once_per_process {
            return Ok(());
        }
        let us = thread::current().id();
        let turn =
            self.turn_over.wait_while(lock(&self.turn), |turn| turn.is_some_and(|t| t != us));
        match turn.unwrap_or_else(PoisonError::into_inner).replace(us) {
            None => Ok(()),
            Some(_) => Err(OpenError::Failed(format!(
                "{} allows one instance at a time, and an earlier one is still in use",
                self.label
            ))),
        }
    }
}

fn unusable(label: &str, error: &ArchiveError) -> OpenError {
    OpenError::Invalid(format!("{label} cannot be used: {error}"))
}

/// A unit's loaded code, for the life of one instance.
pub(super) struct Lease {
    pub(super) library: Arc<Shared>,
    pub(super) resources: PathBuf,
    pub(super) unit: Arc<Unit>,
    /// After `library`, so that the copy is unloaded before it is removed.
    copy: Option<PrivateCopy>,
}

impl Lease {
    /// The instance's name, the unit's token and `resources`, as C strings.
    pub(super) fn texts(&self, resources: Vec<u8>) -> [CString; 3] {
        let model = &self.unit.model;
        [model.identifier.clone().into(), model.token.clone().into(), resources]
            .map(|bytes| CString::new(bytes).unwrap_or_default())
    }

    /// Records a fatal status, for the other instances of the same code.
    pub(super) fn corrupt(&self) {
        // Not even its destructors may run.
        mem::forget(Arc::clone(&self.library));
        self.unit.corrupt.fetch_or(self.copy.is_none(), Ordering::Relaxed);
    }

    pub(super) fn is_corrupt(&self) -> bool {
        self.copy.is_none() && self.unit.corrupt.load(Ordering::Relaxed)
    }
}

struct PrivateCopy(Arc<Unit>, PathBuf);

impl Drop for PrivateCopy {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.1);
        *lock(&self.0.turn) = None;
        self.0.turn_over.notify_one();
    }
}

/// A new folder that goes when the program exits.
fn temporary_folder() -> std::io::Result<PathBuf> {
    let folder = std::path::absolute(tempfile::Builder::new().prefix("es-fmu-").tempdir()?.keep())?;
    let doomed = folder.clone();
    at_exit(move || {
        // Windows cannot remove a loaded library. Elsewhere, unloading is a needless risk.
        if cfg!(windows) {
            lock(&UNITS).clear();
        }
        let _ = fs::remove_dir_all(doomed);
    });
    Ok(folder)
}
