//! RON files as people write them, read into a tree whose every value knows its place.

mod children;
mod decode;
mod node;
mod parse;
mod record;
mod source;
#[cfg(test)]
mod tests;
mod tidy;
mod words;

pub(crate) use decode::{decode, read_bytes};
pub(crate) use node::{Field, Node, Value};
pub(crate) use record::Record;
pub(crate) use source::Place;
