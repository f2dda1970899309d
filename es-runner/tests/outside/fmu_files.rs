//! FMUs that cannot serve, and scenarios that do not fit theirs.

use crate::harness::{assert_lagged, run, scenario};
use crate::support::Folder;
use crate::unit::{BINARY, DESCRIPTION, LAGGED, Unit};
use zip::write::SimpleFileOptions;

fn lagged() -> String {
    scenario(&format!(r#"Fmu(path: "unit.fmu", {LAGGED})"#), "")
}

#[track_caller]
fn assert_refused(file: &[u8], parts: &[&str]) {
    let folder = Folder::new();
    folder.write("unit.fmu", file);
    run(&folder, &lagged(), &[]).exits(2, &["unit.fmu"]).exits(2, parts);
}

/// The archive, with another unpacked size in its last entry's directory record.
fn claiming(mut zip: Vec<u8>, size: u32) -> Vec<u8> {
    let record = zip.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap();
    zip[record + 24..record + 28].copy_from_slice(&size.to_le_bytes());
    zip
}

#[test]
fn a_unit_that_cannot_serve_says_what_it_offers() {
    for version in [2, 3] {
        let unit = || Unit::new(version);
        for (unit, parts) in [
            (unit().rename(BINARY, "binaries/win32/lagged.dll"), ["this platform", "win32"]),
            (unit().rename(BINARY, "sources/lagged.c"), ["this platform", "source code only"]),
            (unit().edit("<CoSimulation", "<ModelExchange"), ["model exchange", "co-simulation"]),
            (unit().edit(&format!("{version}.0"), "1.0"), ["FMI 1.0", "2.0 or 3.0"]),
            (unit().edit("</fmiModelDescription>", ""), ["broken", "ends inside"]),
            (unit().edit(r#"valueReference="5""#, ""), ["`tau`", "valueReference"]),
            (unit().rename(DESCRIPTION, "a/modelDescription.xml"), ["top level", "a/model"]),
        ] {
            assert_refused(&unit.zipped(), &parts);
        }
    }
    let mut mislabelled = Unit::new(2);
    mislabelled.files[BINARY].1 = Unit::new(3).files.swap_remove(BINARY).1;
    assert_refused(&mislabelled.zipped(), &["`fmi2Instantiate`"]);
    mislabelled.files[BINARY].1 = b"text".into();
    assert_refused(&mislabelled.zipped(), &["cannot be loaded"]);
}

#[test]
fn a_broken_archive_is_named() {
    let whole = Unit::new(2).zipped();
    assert_refused(b"", &["not a zip archive"]);
    assert_refused(&whole[..whole.len() / 2], &["cut short"]);
    let mut damaged = whole.clone();
    damaged[whole.len() / 2] ^= 0xff;
    assert_refused(&damaged, &["binaries", "cannot be unpacked"]);
    run(&Folder::new(), &lagged(), &[]).exits(2, &["unit.fmu", "cannot be read"]);
}

#[test]
fn unpacking_has_a_size_limit_that_an_entry_cannot_understate() {
    let zip = Unit::new(3).with("resources/table", &[0; 100_000]).zipped();
    assert_refused(&claiming(zip.clone(), 3 << 30), &["limit is 2 GiB"]);
    assert_refused(&claiming(zip, 10), &["resources/table", "cannot be unpacked"]);
}

#[test]
fn unpacking_stays_inside_its_folder() {
    let elsewhere = Folder::new();
    let absolute = elsewhere.path("escaped").display().to_string();
    for name in ["../escaped", "resources/../../escaped", r"..\escaped", &absolute] {
        assert_refused(&Unit::new(3).with(name, b"x").zipped(), &["escaped", "outside"]);
    }
    let (mut zip, options) = (Unit::new(3).writer(), SimpleFileOptions::default());
    zip.add_symlink("link", elsewhere.path("").display(), options).unwrap();
    zip.start_file("link/escaped", options).unwrap();
    assert_refused(&zip.finish().unwrap().into_inner(), &["link/escaped"]);
    assert!(!elsewhere.path("escaped").exists());
}

#[test]
fn a_description_may_have_a_byte_order_mark_or_be_latin_1() {
    let xml = String::from_utf8(Unit::new(2).files.swap_remove(DESCRIPTION).1).unwrap();
    let latin = xml.replace("UTF-8", "ISO-8859-1").chars().map(|c| c as u8).collect();
    for bytes in [format!("\u{feff}{xml}").into_bytes(), latin] {
        let mut unit = Unit::new(2);
        unit.files[DESCRIPTION].1 = bytes;
        let folder = unit.in_folder();
        run(&folder, &lagged(), &[]).exits(0, &[]);
        assert_lagged(&folder, 1.0);
    }
}

#[test]
fn a_name_that_does_not_fit_gets_the_nearest_that_does() {
    for version in [2, 3] {
        let folder = Unit::new(version).in_folder();
        for (from, to, parts) in [
            ("tank.level", "tank.levle", ["`tank.levle`", "did you mean `tank.level`?"]),
            ("\"tau\"", "\"Tau\"", ["`params`", "did you mean `tau`?"]),
            ("\"u2\"", "\"pressure\"", ["`inputs`", "u1, u2, bias"]),
            ("\"u2\"", "\"tau\"", ["tunable", "gain"]),
            ("\"u2\"", "\"u1\"", ["`u1`", "already"]),
            (", \"u2\"", "", ["`inputs`", "2, not 1"]),
            ("s[2]", "label", ["`label`", "not numeric"]),
            ("\"tau\"", "\"offset\"", ["`offset`", "can be set"]),
            ("\"tau\"", "\"fault\"", ["`fault`", "cannot hold 0.5"]),
            ("(s1 - 1)", "(s3 - 1)", ["plant.cost", "s3"]),
            ("\"s1\":", "\"x1\":", ["plant.outputs", "x1"]),
        ] {
            folder.run(lagged().replace(from, to), &[]).exits(2, &parts);
        }
        folder.write("s.ron", lagged()).es(&["check", "s.ron"]).exits(0, &[]);
        assert!(!folder.path("freed").exists());
    }
}
