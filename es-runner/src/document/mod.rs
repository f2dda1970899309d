//! RON files as people write them, read into a tree whose every value knows its place.

mod decode;
mod node;
mod parse;
mod record;
mod source;
mod tidy;

pub(crate) use decode::{decode, read_bytes};
pub(crate) use node::{Field, Node, Value};
pub(crate) use record::Record;
pub(crate) use source::Place;
