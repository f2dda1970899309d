//! Packing `fixtures/unit.c` as an FMU.

use crate::harness::{compile_c, fixture};
use crate::support::Folder;
use std::env::consts::{ARCH, DLL_SUFFIX};
use std::io::{Cursor, Write};
use std::sync::OnceLock;
use zip::write::{SimpleFileOptions, ZipWriter};

/// The fields that make the unit the examples' lagged plant.
pub(crate) const LAGGED: &str = r#"inputs: ["u1", "u2"], outputs: {"s1": "tank.level", "s2": "s[2]"},
    cost: "(s1 - 1)^2 + abs(s2 + 0.5)", params: {"tau": 0.5}"#;

pub(crate) const DESCRIPTION: usize = 0;
pub(crate) const BINARY: usize = 1;

pub(crate) struct Unit {
    /// Each file's name and contents.
    pub(crate) files: Vec<(String, Vec<u8>)>,
}

fn compile(version: usize, flags: &[&str]) -> Vec<u8> {
    let (folder, version) = (Folder::new(), format!("-DFMI={version}"));
    let flags = [&[version.as_str()], flags].concat();
    std::fs::read(compile_c(&folder, "unit", &fixture("unit.c"), &flags)).unwrap()
}

impl Unit {
    pub(crate) fn new(version: usize) -> Self {
        static BINARIES: [OnceLock<Vec<u8>>; 2] = [OnceLock::new(), OnceLock::new()];
        let binary = BINARIES[version - 2].get_or_init(|| compile(version, &[])).clone();
        let os = if cfg!(target_os = "macos") { "darwin" } else { "linux" };
        let platform = if version == 2 { format!("{os}64") } else { format!("{ARCH}-{os}") };
        let xml = std::fs::read(fixture(&format!("fmi{version}.xml"))).unwrap();
        let files = vec![
            ("modelDescription.xml".into(), xml),
            (format!("binaries/{platform}/lagged{DLL_SUFFIX}"), binary),
            ("resources/offset.txt".into(), b"12.5".into()),
        ];
        Self { files }
    }

    /// A unit that aborts if its code is instantiated twice.
    pub(crate) fn once_per_process(version: usize) -> Self {
        let mut unit = Self::new(version).edit(r#"Process="false""#, r#"Process="true""#);
        unit.files[BINARY].1 = compile(version, &["-DONCE"]);
        unit
    }

    /// Changes the description.
    pub(crate) fn edit(mut self, from: &str, to: &str) -> Self {
        let xml = str::from_utf8(&self.files[DESCRIPTION].1).unwrap();
        assert!(xml.contains(from));
        self.files[DESCRIPTION].1 = xml.replace(from, to).into();
        self
    }

    pub(crate) fn rename(mut self, file: usize, name: &str) -> Self {
        self.files[file].0 = name.into();
        self
    }

    pub(crate) fn with(mut self, name: &str, contents: &[u8]) -> Self {
        self.files.push((name.into(), contents.into()));
        self
    }

    pub(crate) fn writer(&self) -> ZipWriter<Cursor<Vec<u8>>> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, contents) in &self.files {
            zip.start_file(name, SimpleFileOptions::default()).unwrap();
            zip.write_all(contents).unwrap();
        }
        zip
    }

    pub(crate) fn zipped(&self) -> Vec<u8> {
        self.writer().finish().unwrap().into_inner()
    }

    pub(crate) fn save(&self, folder: &Folder, name: &str) {
        folder.write(name, self.zipped());
    }

    /// A new folder with this as `unit.fmu`.
    pub(crate) fn in_folder(&self) -> Folder {
        let folder = Folder::new();
        self.save(&folder, "unit.fmu");
        folder
    }
}
