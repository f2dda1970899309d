use std::{env, fs, path::Path};

#[test]
fn the_committed_header_is_current() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let config = cbindgen::Config::from_file(root.join("cbindgen.toml")).unwrap();
    let builder = cbindgen::Builder::new().with_config(config).with_src(root.join("src/lib.rs"));
    let mut generated = Vec::new();
    builder.generate().unwrap().write(&mut generated);

    let path = root.join("include/matched_es.h");
    if env::var_os("UPDATE_HEADER").is_some() {
        fs::write(&path, &generated).unwrap();
    }
    let (committed, generated) = (fs::read_to_string(path).unwrap(), String::from_utf8(generated));
    assert!(
        committed.lines().eq(generated.unwrap().lines()),
        "the header is stale: run `UPDATE_HEADER=1 cargo test -p es-c header`"
    );
}
