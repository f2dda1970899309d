//! What we need of `modelDescription.xml`, in one form for both versions.
//!
//! fmi-schema 0.8 supplies the vocabulary. Its whole-document types refuse valid units (a
//! `nominal` attribute, an annotated variable) and drop enumerations, so the walk is ours, and
//! passes over whatever it does not know.

use super::xml::{Attributes, walk};
use fmi_schema::fmi3::{Causality, Initial, Variability};
use std::collections::HashMap;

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

fn numeric(version: Version, element: &str) -> Option<Numeric> {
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
}

#[derive(Debug, Default)]
pub(super) struct Description {
    pub(super) version: Version,
    /// FMI 2's GUID, or FMI 3's instantiation token.
    pub(super) token: String,
    /// The binary's name, without its extension.
    pub(super) identifier: String,
    pub(super) once_per_process: bool,
    pub(super) variable_step: bool,
    pub(super) tolerance: Option<f64>,
    pub(super) variables: Vec<Variable>,
    /// Each name or alias, and its place in `variables`.
    pub(super) places: HashMap<String, usize>,
}

/// Why a description cannot serve.
#[derive(Debug, thiserror::Error)]
pub(super) enum DescriptionError {
    #[error("its modelDescription.xml is broken: {0}")]
    Broken(String),
    #[error("it is for FMI {0}; export it for FMI 2.0 or 3.0")]
    Version(String),
    #[error("it offers {0} only; export it for co-simulation")]
    Interface(String),
}

impl Description {
    pub(super) fn parse(bytes: &[u8]) -> Result<Self, DescriptionError> {
        // The standard asks for UTF-8, and older exporters write Latin-1.
        let (mut xml, _, malformed) = encoding_rs::UTF_8.decode(bytes);
        if malformed {
            xml = encoding_rs::WINDOWS_1252.decode(bytes).0;
        }
        let mut reader = Reader::default();
        walk(&xml, |path, attributes| reader.visit(path, attributes))
            .map_err(DescriptionError::Broken)?;
        let Reader { model, version, other_interfaces } = reader;
        let broken = |reason: &str| Err(DescriptionError::Broken(reason.into()));
        match version {
            None => broken("it has no <fmiModelDescription> with an fmiVersion"),
            Some(version) if major(&version).is_none() => Err(DescriptionError::Version(version)),
            _ if !model.identifier.is_empty() => Ok(model),
            _ if other_interfaces.is_empty() => broken("it declares no co-simulation interface"),
            _ => Err(DescriptionError::Interface(other_interfaces.join(" and "))),
        }
    }
}

fn major(version: &str) -> Option<Version> {
    match version.trim().split('.').next()? {
        "2" => Some(Version::Two),
        "3" => Some(Version::Three),
        _ => None,
    }
}

#[derive(Default)]
struct Reader {
    model: Description,
    version: Option<String>,
    other_interfaces: Vec<&'static str>,
}

impl Reader {
    fn visit(&mut self, path: &[&str], attributes: &Attributes) -> Result<(), String> {
        let model = &mut self.model;
        let text = |name| attributes.text(name).map(String::from);
        let ["fmiModelDescription", path @ ..] = path else { return Ok(()) };
        match *path {
            [] => {
                self.version = text("fmiVersion");
                model.version = self.version.as_deref().and_then(major).unwrap_or_default();
                model.token = text("instantiationToken").or(text("guid")).unwrap_or_default();
            }
            ["CoSimulation"] => {
                model.identifier = text("modelIdentifier").unwrap_or_default();
                model.once_per_process = attributes.flag("canBeInstantiatedOnlyOncePerProcess");
                model.variable_step = attributes.flag("canHandleVariableCommunicationStepSize");
            }
            ["ModelExchange"] => self.other_interfaces.push("model exchange"),
            ["ScheduledExecution"] => self.other_interfaces.push("scheduled execution"),
            ["DefaultExperiment"] => model.tolerance = attributes.parsed("tolerance"),
            ["ModelVariables", element] => {
                let name = text("name").ok_or("a variable has no name")?;
                let reference = attributes
                    .parsed("valueReference")
                    .ok_or_else(|| format!("`{name}` has no valid valueReference"))?;
                model.places.insert(name.clone(), model.variables.len());
                model.variables.push(Variable {
                    name,
                    reference,
                    numeric: numeric(model.version, element),
                    causality: attributes.parsed("causality").unwrap_or_default(),
                    variability: attributes.parsed("variability"),
                    initial: attributes.parsed("initial"),
                    dimensions: Vec::new(),
                    size: attributes.parsed("start"),
                });
            }
            ["ModelVariables", _, child] => {
                let place = model.variables.len() - 1;
                let variable = &mut model.variables[place];
                match (model.version, child) {
                    (Version::Two, _) => {
                        variable.numeric = variable.numeric.or(numeric(Version::Two, child));
                    }
                    (_, "Alias") => model.places.extend(text("name").map(|name| (name, place))),
                    (_, "Dimension") => variable.dimensions.push(
                        (attributes.parsed("start").map(Dimension::Fixed))
                            .or(attributes.parsed("valueReference").map(Dimension::Of))
                            .ok_or_else(|| format!("`{}` has a size of no value", variable.name))?,
                    ),
                    _ => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}
