//! What we need of `modelDescription.xml`, in one form for both versions.
//!
//! fmi-schema 0.8 supplies the vocabulary. Its whole-document types refuse valid units (a
//! `nominal` attribute, an annotated variable) and drop enumerations, so the walk is ours, and
//! passes over whatever it does not know.

use super::variable::{Dimension, Range, Variable, Version, numeric};
use super::xml::{Attributes, walk};
use std::collections::HashMap;

#[derive(Debug, Default)]
pub(super) struct Description {
    pub(super) version: Version,
    /// FMI 2's GUID, or FMI 3's instantiation token.
    pub(super) token: String,
    /// The binary's name, without its extension.
    pub(super) identifier: String,
    pub(super) once_per_process: bool,
    pub(super) variable_step: bool,
    /// The step that it takes inside, whatever it is asked for.
    pub(super) internal_step: Option<f64>,
    /// Its default experiment's step, start time and tolerance.
    pub(super) step: Option<f64>,
    pub(super) start_time: Option<f64>,
    pub(super) tolerance: Option<f64>,
    pub(super) log_categories: Vec<String>,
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
    #[error("it has the clock `{0}`, and clocks need event mode, which es does not offer")]
    Clock(String),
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
        let Reader { model, version, other_interfaces, clock, .. } = reader;
        let broken = |reason: &str| Err(DescriptionError::Broken(reason.into()));
        match version {
            None => broken("it has no <fmiModelDescription> with an fmiVersion"),
            Some(version) if major(&version).is_none() => Err(DescriptionError::Version(version)),
            _ if !model.identifier.is_empty() => {
                clock.map_or(Ok(model), |name| Err(DescriptionError::Clock(name)))
            }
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
    clock: Option<String>,
    /// Each declared type's name and range.
    types: Vec<(String, Range)>,
}

impl Reader {
    fn visit(&mut self, path: &[&str], attributes: &Attributes) -> Result<(), String> {
        let model = &mut self.model;
        let text = |name| attributes.text(name).map(String::from);
        let number = |name| attributes.parsed(name).filter(|number: &f64| number.is_finite());
        let step = |name| number(name).filter(|step| *step > 0.0);
        // A variable's own limits come before those of its type.
        let declared = attributes.text("declaredType");
        let inherited = declared.and_then(|name| self.types.iter().find(|(n, _)| *n == name));
        let (min, max) = inherited.map_or((None, None), |(_, range)| *range);
        let range = (number("min").or(min), number("max").or(max));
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
                model.internal_step = step("fixedInternalStepSize");
            }
            ["ModelExchange"] => self.other_interfaces.push("model exchange"),
            ["ScheduledExecution"] => self.other_interfaces.push("scheduled execution"),
            ["DefaultExperiment"] => {
                model.tolerance = attributes.parsed("tolerance");
                (model.start_time, model.step) = (number("startTime"), step("stepSize"));
            }
            ["LogCategories", "Category"] => model.log_categories.extend(text("name")),
            ["TypeDefinitions", _] => self.types.push((text("name").unwrap_or_default(), range)),
            ["TypeDefinitions", "SimpleType", _] => {
                self.types.last_mut().into_iter().for_each(|(_, known)| *known = range);
            }
            ["ModelVariables", element] => {
                let name = text("name").ok_or("a variable has no name")?;
                let reference = attributes
                    .parsed("valueReference")
                    .ok_or_else(|| format!("`{name}` has no valid valueReference"))?;
                if element == "Clock" {
                    self.clock.get_or_insert_with(|| name.clone());
                }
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
                    range,
                });
            }
            ["ModelVariables", _, child] => {
                let place = model.variables.len() - 1;
                let variable = &mut model.variables[place];
                match (model.version, child) {
                    (Version::Two, _) if variable.numeric.is_none() => {
                        (variable.numeric, variable.range) = (numeric(Version::Two, child), range);
                    }
                    (Version::Two, _) => {}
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
