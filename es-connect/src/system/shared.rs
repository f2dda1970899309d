//! Finding and loading shared libraries.

use crate::OpenError;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::error::Error;
use std::ffi::{CStr, OsStr, c_char};
use std::path::{Path, PathBuf};

/// A loaded library. Its functions may be called for as long as it lives.
pub(crate) struct Shared {
    library: libloading::Library,
    /// How messages name it.
    pub(crate) label: String,
}

impl Shared {
    /// Loads exactly this file.
    pub(crate) fn load(file: &Path, label: String) -> Result<Self, OpenError> {
        let refuse = |error: &dyn Error| {
            let reason = error.source().unwrap_or(error);
            OpenError::Invalid(format!("{label} cannot be loaded as a shared library: {reason}"))
        };
        // Given a bare name, the system would search its own folders instead.
        let file = std::path::absolute(file).map_err(|error| refuse(&error))?;
        let library = open(&file).map_err(|error| refuse(&error))?;
        Ok(Self { library, label })
    }

    /// Loads the library that the system finds under this file name, if there is one.
    pub(crate) fn search(name: &OsStr) -> Option<Self> {
        Some(Self { library: open(Path::new(name)).ok()?, label: format!("`{}`", name.display()) })
    }

    /// Loads a plug-in for good, since unloading is unsafe for one that has started threads.
    pub(crate) fn plug_in(path: &Path) -> Result<std::mem::ManuallyDrop<Self>, OpenError> {
        let file = find(path)?;
        Self::load(&file, format!("`{}`", file.display())).map(std::mem::ManuallyDrop::new)
    }

    /// The function called `name`, if there is one.
    ///
    /// # Safety
    /// `F` is that function's pointer type.
    pub(crate) unsafe fn optional<F: Copy>(&self, name: &str) -> Option<F> {
        // SAFETY: the caller's promise.
        unsafe { self.library.get::<F>(name) }.ok().map(|symbol| *symbol)
    }

    /// The function called `name`.
    ///
    /// # Safety
    /// `F` is that function's pointer type.
    pub(crate) unsafe fn required<F: Copy>(&self, name: &str) -> Result<F, OpenError> {
        // SAFETY: the caller's promise.
        unsafe { self.optional(name) }.ok_or_else(|| {
            OpenError::Invalid(format!("{} does not export the symbol `{name}`", self.label))
        })
    }

    /// Checks that the function `name` returns the ABI version that this program speaks.
    pub(crate) fn check_version(&self, name: &str, ours: u32) -> Result<(), OpenError> {
        // SAFETY: the header declares both version functions so, and they take nothing.
        let theirs = unsafe { self.required::<es_plugin::abi::Version>(name)?() };
        if theirs == ours {
            return Ok(());
        }
        Err(OpenError::Invalid(format!(
            "{} has ABI version {theirs} (from `{name}`), and this program needs version {ours}",
            self.label
        )))
    }
}

#[cfg(unix)]
fn open(file: &Path) -> Result<libloading::Library, libloading::Error> {
    use libloading::os::unix::{Library, RTLD_LOCAL, RTLD_NOW};
    // SAFETY: loading runs the library's code, which is what the user named it for. Binding
    // now makes an undefined symbol an error here, and not an abort in mid-run.
    unsafe { Library::open(Some(file), RTLD_NOW | RTLD_LOCAL) }.map(Into::into)
}

#[cfg(windows)]
fn open(file: &Path) -> Result<libloading::Library, libloading::Error> {
    use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
    // The flag finds the libraries that lie beside it, and needs a whole path.
    let flags = if file.is_absolute() { LOAD_WITH_ALTERED_SEARCH_PATH } else { 0 };
    // SAFETY: loading runs the library's code, which is what the user named it for.
    unsafe { Library::load_with_flags(file, flags) }.map(Into::into)
}

/// The file that `path` would load as a library, or else `path`.
pub fn library_file(path: PathBuf) -> PathBuf {
    find(&path).unwrap_or(path)
}

/// `path` itself, or the same library under this platform's name for it.
pub(crate) fn find(path: &Path) -> Result<PathBuf, OpenError> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let stem = [".so", ".dylib", ".dll"].iter().find_map(|suffix| name.strip_suffix(suffix));
    let stem = stem.unwrap_or(&name);
    let bare = stem.strip_prefix("lib").unwrap_or(stem);
    let spellings = [("", stem), (DLL_PREFIX, stem), (DLL_PREFIX, bare), ("", bare)];
    let files =
        spellings.map(|(prefix, stem)| path.with_file_name(format!("{prefix}{stem}{DLL_SUFFIX}")));
    let usual = files[2].clone();
    [path.to_owned()].into_iter().chain(files).find(|file| file.is_file()).ok_or_else(|| {
        let also = if usual == path { String::new() } else { format!(" or `{}`", usual.display()) };
        OpenError::Invalid(format!(
            "library not found: there is no file `{}`{also}",
            path.display()
        ))
    })
}

/// A copy of a foreign string, unless it is null or blank.
///
/// # Safety
/// `text` is null or a C string.
pub(crate) unsafe fn foreign_text(text: *const c_char) -> Option<String> {
    // SAFETY: the caller's promise.
    let text = (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) })?;
    Some(text.to_string_lossy().trim().to_owned()).filter(|text| !text.is_empty())
}
