//! Ways in for the fuzz targets. Each must never panic.

use crate::document::{Node, decode};
use std::path::Path;

pub use crate::journal::parse_journal_for_fuzzing as journal;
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
        Err(error) => assert!(crate::cli::render(&error).starts_with("error: ")),
    }
}
