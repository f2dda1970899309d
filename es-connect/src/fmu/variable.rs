//! A unit's variables and their types, in one form for both versions.

use fmi_schema::fmi3::{Causality, Initial, Variability};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Version {
    #[default]
    Two,
    Three,
}

/// A numeric type, as it lies in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    F32,
    F64,
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    /// FMI 2's `int`.
    WideBool,
    /// FMI 3's `bool`.
    Bool,
}

/// A variable's type, and the end of the names of the functions that get and set it.
pub(super) type Numeric = (Kind, &'static str);

pub(super) fn numeric(version: Version, element: &str) -> Option<Numeric> {
    Some(match (version, element) {
        (Version::Two, "Real") => (Kind::F64, "Real"),
        (Version::Two, "Integer" | "Enumeration") => (Kind::I32, "Integer"),
        (Version::Two, "Boolean") => (Kind::WideBool, "Boolean"),
        (Version::Two, _) => return None,
        (_, "Float32") => (Kind::F32, "Float32"),
        (_, "Float64") => (Kind::F64, "Float64"),
        (_, "Int8") => (Kind::I8, "Int8"),
        (_, "UInt8") => (Kind::U8, "UInt8"),
        (_, "Int16") => (Kind::I16, "Int16"),
        (_, "UInt16") => (Kind::U16, "UInt16"),
        (_, "Int32") => (Kind::I32, "Int32"),
        (_, "UInt32") => (Kind::U32, "UInt32"),
        (_, "Int64" | "Enumeration") => (Kind::I64, "Int64"),
        (_, "UInt64") => (Kind::U64, "UInt64"),
        (_, "Boolean") => (Kind::Bool, "Boolean"),
        _ => return None,
    })
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Dimension {
    Fixed(u64),
    /// The value of the variable with this reference.
    Of(u32),
}

/// A variable's `min` and `max`.
pub(super) type Range = (Option<f64>, Option<f64>);

#[derive(Debug)]
pub(super) struct Variable {
    pub(super) name: String,
    pub(super) reference: u32,
    pub(super) numeric: Option<Numeric>,
    pub(super) causality: Causality,
    pub(super) variability: Option<Variability>,
    pub(super) initial: Option<Initial>,
    pub(super) dimensions: Vec<Dimension>,
    /// The start value, if it could be an array's size.
    pub(super) size: Option<u64>,
    pub(super) range: Range,
}
