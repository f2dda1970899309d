//! Ways in for the fuzz targets. Each must never panic.

use crate::document::{Node, decode};
use std::path::Path;

pub use es_connect::parse_reply_for_fuzzing as reply;

/// Reads any bytes as a scenario's text. One with a plant must print as the same document.
pub fn document(bytes: &[u8]) {
    let parse = |text: &str| Node::parse("fuzz", text, Path::new("."));
    match decode(bytes, Path::new("fuzz")).and_then(|text| parse(&text)) {
        Ok(node) if node.get("plant").is_none() => {}
        Ok(node) => {
            let text = node.to_string();
            assert!(parse(&text).is_ok_and(|again| again.to_string() == text), "{text}");
        }
        Err(error) => assert!(error.report().starts_with(&error.to_string())),
    }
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
