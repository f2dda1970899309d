//! Ways in for the fuzz targets. Each must never panic.

use crate::document::{Node, Value, decode};
use crate::{Catalog, Draft, Error};
use std::path::Path;

/// Reads any bytes as a scenario's text, and as a `--set`. A document with a plant must print as
/// the same document.
pub fn document(bytes: &[u8]) {
    let explain = |error: Error| assert!(error.report().starts_with(&error.to_string()));
    let Ok(text) = decode(bytes, Path::new("fuzz")) else { return };
    let _ = Draft::parse("fuzz", "(start: [1])").and_then(|draft| draft.set(&text));
    let parse = |text: &str| Node::parse("fuzz", text, Path::new("."));
    let Ok(node) = parse(&text).map_err(explain) else { return };
    let Some(plant) = node.get("plant") else { return };
    let printed = node.to_string();
    assert!(parse(&printed).is_ok_and(|again| again.to_string() == printed), "{printed}");
    // Its fields are checked too, unless that could open a file.
    let forms = ["Builtin", "Formula", "Ode", "Linear", "Epics", "Modbus"];
    let is_plain = matches!(&plant.value, Value::Record { tag, .. } if forms.contains(&&**tag));
    let is_built_in = |design: &Node| design.text("").is_ok_and(|d| es_designs::find(&d).is_some());
    if is_plain && node.get("design").is_none_or(is_built_in) && node.get("prior").is_none() {
        let draft = Draft::parse("fuzz", &text);
        let _ = draft.and_then(|draft| draft.check(&Catalog::default())).map_err(explain);
    }
}

/// Reads any bytes as a request to the live page.
pub fn request(bytes: &[u8]) {
    crate::pages::admit_for_fuzzing(bytes);
}

/// Reads any bytes as a journal to resume, and as a `prior` of either kind.
pub fn journal(bytes: &[u8]) {
    crate::journal::parse_for_fuzzing(bytes);
    let (inputs, outputs) = (["x1".to_owned()], ["cost".to_owned()]);
    let samples =
        crate::scenario::prior::samples(&String::from_utf8_lossy(bytes), &inputs, &outputs);
    for (input, outputs) in samples.unwrap_or_default() {
        assert!(input.len() == 1 && outputs.len() == 1 && input[0].is_finite());
    }
}
