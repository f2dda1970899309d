//! The zip file: what it holds, and unpacking it.

use super::description::{Description, DescriptionError};
use super::variable::Version;
use std::collections::BTreeSet;
use std::env::consts::{ARCH, DLL_SUFFIX, OS};
use std::fs::{self, File};
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};
use zip::ZipArchive;
use zip::result::ZipError;

const MAX_UNPACKED: u64 = 2 << 30;
const MAX_DESCRIPTION: u64 = 256 << 20;
const MAX_FILES: usize = 100_000;
const DESCRIPTION: &str = "modelDescription.xml";

/// Why a file cannot serve as a unit.
#[derive(Debug, thiserror::Error)]
pub(super) enum ArchiveError {
    #[error("it cannot be read: {0}")]
    Unreadable(io::Error),
    #[error("it is a folder; give the zipped .fmu file")]
    Folder,
    #[error("it is not a zip archive, or is damaged or cut short ({0})")]
    Zip(#[from] ZipError),
    #[error("its entry {0:?} would land outside the unit's folder")]
    Escapes(String),
    #[error("it is too large: the limit is {0}")]
    TooLarge(String),
    #[error("it has no {DESCRIPTION} at its top level; it holds {0}")]
    NoDescription(String),
    #[error(transparent)]
    Description(#[from] DescriptionError),
    #[error("it has no binary for this platform ({wanted}); it offers {offered}")]
    Platform { wanted: String, offered: String },
    #[error("{} in the archive cannot be unpacked: {error}", file.display())]
    Unpack { file: PathBuf, error: io::Error },
}

pub(super) struct Archive {
    zip: ZipArchive<BufReader<File>>,
    /// Each file's index and relative path.
    files: Vec<(usize, PathBuf)>,
}

impl Archive {
    pub(super) fn open(path: &Path) -> Result<Self, ArchiveError> {
        if path.is_dir() {
            return Err(ArchiveError::Folder);
        }
        let file = File::open(path).map_err(ArchiveError::Unreadable)?;
        let mut zip = ZipArchive::new(BufReader::new(file))?;
        if zip.len() > MAX_FILES {
            return Err(ArchiveError::TooLarge(format!("{MAX_FILES} files")));
        }
        let (mut files, mut total) = (Vec::new(), 0u64);
        for index in 0..zip.len() {
            let entry = zip.by_index_raw(index)?;
            let name = entry.name()?;
            let inside = entry.enclosed_name().filter(|_| !name.starts_with(['/', '\\']));
            let inside = inside.ok_or_else(|| ArchiveError::Escapes(name.into()))?;
            total = total.saturating_add(entry.size());
            if !entry.is_dir() {
                files.push((index, inside));
            }
        }
        if total > MAX_UNPACKED {
            return Err(ArchiveError::TooLarge(format!("{} GiB unpacked", MAX_UNPACKED >> 30)));
        }
        Ok(Self { zip, files })
    }

    fn paths(&self) -> impl Iterator<Item = &Path> {
        self.files.iter().map(|(_, path)| &**path)
    }

    pub(super) fn description(&mut self) -> Result<Description, ArchiveError> {
        let Some(&(index, _)) = self.files.iter().find(|(_, path)| path == Path::new(DESCRIPTION))
        else {
            let nested = self.paths().find(|path| path.ends_with(DESCRIPTION));
            let held = nested.map_or_else(|| listed(self.paths()), |path| listed([path]));
            return Err(ArchiveError::NoDescription(held));
        };
        let entry = self.zip.by_index(index)?;
        let size = entry.size();
        if size > MAX_DESCRIPTION {
            let limit = format!("{} MiB for {DESCRIPTION}", MAX_DESCRIPTION >> 20);
            return Err(ArchiveError::TooLarge(limit));
        }
        let mut xml = Vec::new();
        copy(entry, size, &mut xml)
            .map_err(|error| ArchiveError::Unpack { file: DESCRIPTION.into(), error })?;
        Ok(Description::parse(&xml)?)
    }

    /// The relative path of this platform's binary.
    pub(super) fn binary(&self, model: &Description) -> Result<PathBuf, ArchiveError> {
        let name = format!("{}{DLL_SUFFIX}", model.identifier);
        let wanted = platform_folders(model.version)
            .map(|folder| Path::new("binaries").join(folder).join(&name));
        if let Some(found) = wanted.iter().find_map(|want| self.paths().find(|path| path == want)) {
            return Ok(found.into());
        }
        let binaries: Vec<_> = self.paths().filter(|path| path.starts_with("binaries")).collect();
        let offered = if !binaries.is_empty() {
            listed(binaries)
        } else if self.paths().any(|path| path.starts_with("sources")) {
            "source code only, which must be compiled first".into()
        } else {
            "no binaries".into()
        };
        Err(ArchiveError::Platform { wanted: wanted[0].display().to_string(), offered })
    }

    /// Writes every file under `root`. A link becomes a plain file, so none can lead outside.
    pub(super) fn unpack(&mut self, root: &Path) -> Result<(), ArchiveError> {
        for (index, file) in &self.files {
            let entry = self.zip.by_index(*index)?;
            let (size, mode) = (entry.size(), entry.unix_mode());
            let write = || {
                let target = root.join(file);
                fs::create_dir_all(target.parent().unwrap_or(root))?;
                copy(entry, size, &mut create(&target, mode)?)
            };
            write().map_err(|error| ArchiveError::Unpack { file: file.clone(), error })?;
        }
        Ok(())
    }
}

/// The limits were checked against stated sizes, so an entry is held to its own.
fn copy(entry: impl Read, size: u64, target: &mut impl io::Write) -> io::Result<()> {
    if io::copy(&mut entry.take(size + 1), target)? == size {
        return Ok(());
    }
    Err(io::Error::other("its size is not as the archive states"))
}

#[cfg(unix)]
fn create(path: &Path, mode: Option<u32>) -> io::Result<File> {
    use std::os::unix::fs::OpenOptionsExt;
    // Some units run a program of their own.
    let mode = 0o600 | (mode.unwrap_or(0) & 0o100);
    File::options().write(true).create(true).truncate(true).mode(mode).open(path)
}

#[cfg(not(unix))]
fn create(path: &Path, _mode: Option<u32>) -> io::Result<File> {
    File::create(path)
}

/// This platform's folder in `version`'s spelling, then in the other's, which exporters use
/// for processors that FMI 2 has no name for.
fn platform_folders(version: Version) -> [String; 2] {
    let (old, new) = match OS {
        "windows" => ("win", "windows"),
        "macos" => ("darwin", "darwin"),
        other => (other, other),
    };
    let mut folders = [format!("{old}{}", usize::BITS), format!("{ARCH}-{new}")];
    if version == Version::Three || !ARCH.starts_with("x86") {
        folders.reverse();
    }
    folders
}

fn listed<'a>(paths: impl IntoIterator<Item = &'a Path>) -> String {
    const SHOWN: usize = 8;
    let paths: BTreeSet<_> = paths.into_iter().collect();
    let shown = paths.iter().take(SHOWN).map(|path| path.display().to_string());
    let shown = shown.collect::<Vec<_>>().join(", ").replace(char::is_control, " ");
    match paths.len() {
        0 => "nothing".into(),
        1..=SHOWN => shown,
        all => format!("{shown} and {} more", all - SHOWN),
    }
}
