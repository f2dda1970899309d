//! From the scenario's names to the unit's variables.

use super::description::Description;
use super::spec::Fmu;
use super::values;
use super::variable::{Dimension, Kind, Numeric, Variable};
use crate::{OpenError, Setup};
use es_core::names;
use fmi_schema::fmi3::{Causality, Initial, Variability};
use std::collections::HashMap;

const MAX_ELEMENTS: u64 = 1 << 24;

/// One number in the unit: a variable, or an element of one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Element {
    pub(super) reference: u32,
    pub(super) numeric: Numeric,
    /// How many numbers the variable has, and which of them this is.
    pub(super) length: usize,
    pub(super) index: usize,
}

/// When the standard lets a variable be given its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Moment {
    Configuration,
    Instantiated,
    Initialization,
}

pub(super) struct Binding {
    pub(super) inputs: Vec<Element>,
    pub(super) outputs: Vec<Element>,
    pub(super) params: Vec<(Moment, Element, f64)>,
}

#[derive(Clone, Copy)]
enum Role {
    Input,
    Output,
    Param,
}

impl Role {
    fn field(self) -> &'static str {
        ["inputs", "outputs", "params"][self as usize]
    }

    fn admits(self, variable: &Variable) -> bool {
        let Some((kind, _)) = variable.numeric else { return false };
        match self {
            Self::Input => {
                let tunable = variable.causality == Causality::Parameter
                    && variable.variability == Some(Variability::Tunable);
                (variable.causality == Causality::Input || tunable)
                    && matches!(kind, Kind::F32 | Kind::F64)
            }
            Self::Output => true,
            Self::Param => moment(variable).is_some(),
        }
    }

    fn rule(self) -> &'static str {
        match self {
            Self::Input => "only a real input or tunable parameter can change during a run",
            Self::Output => "only a number can be read",
            Self::Param => "only a numeric parameter, input or start value can be set",
        }
    }
}

fn moment(variable: &Variable) -> Option<Moment> {
    match (variable.causality, variable.initial) {
        _ if variable.variability == Some(Variability::Constant) => None,
        (Causality::StructuralParameter, _) => Some(Moment::Configuration),
        (Causality::Input, _) => Some(Moment::Initialization),
        (Causality::Parameter, _) | (_, Some(Initial::Exact | Initial::Approx)) => {
            Some(Moment::Instantiated)
        }
        _ => None,
    }
}

impl Binding {
    pub(super) fn new(
        spec: &Fmu,
        setup: &Setup,
        model: &Description,
        warnings: &mut Vec<String>,
    ) -> Result<Self, OpenError> {
        let n = setup.names.len();
        if spec.inputs.len() != n {
            return Err(OpenError::Invalid(format!(
                "`inputs` must name one variable for each entry of `start`: {n}, not {}",
                spec.inputs.len()
            )));
        }
        let mut finder = Finder { spec, model, set: HashMap::new() };
        let mut binding = Self { inputs: Vec::new(), outputs: Vec::new(), params: Vec::new() };
        for (i, name) in spec.inputs.iter().enumerate() {
            let (variable, element) = finder.find(Role::Input, name)?;
            binding.inputs.push(element);
            warnings.extend(broken_limits(variable, setup.bounds(i)).map(|limits| {
                let input = &setup.names[i];
                format!(
                    "`bounds` lets `{input}` go beyond what the FMU allows for `{name}`: {limits}"
                )
            }));
        }
        for (_, name) in &spec.outputs {
            binding.outputs.push(finder.find(Role::Output, name)?.1);
        }
        for (name, value) in &spec.params {
            let (variable, element) = finder.find(Role::Param, name)?;
            let (kind, type_name) = element.numeric;
            if !values::holds(kind, *value) {
                let problem = format!("is of type {type_name}, which cannot hold {value}");
                return Err(mistake(Role::Param, name, &problem));
            }
            warnings.extend(broken_limits(variable, (*value, *value)).map(|limits| {
                format!("`{name}` in `params` is {value}, beyond what the FMU allows: {limits}")
            }));
            binding.params.extend(moment(variable).map(|moment| (moment, element, *value)));
        }
        Ok(binding)
    }
}

/// Those of the variable's limits that a value from `low` to `high` could break.
fn broken_limits(variable: &Variable, (low, high): (f64, f64)) -> Option<String> {
    // Exporters write a type's greatest value to mean no limit.
    let real = |limit: Option<f64>| limit.filter(|limit| limit.abs() < 1e37);
    let min =
        real(variable.range.0).filter(|min| low < *min).map(|min| format!("its min is {min}"));
    let max =
        real(variable.range.1).filter(|max| high > *max).map(|max| format!("its max is {max}"));
    min.into_iter().chain(max).reduce(|min, max| format!("{min}, and {max}"))
}

fn mistake(role: Role, name: &str, problem: &str) -> OpenError {
    OpenError::Invalid(format!("`{name}` in `{}` {problem}", role.field()))
}

struct Finder<'a> {
    spec: &'a Fmu,
    model: &'a Description,
    /// The name under which each number is already being set.
    set: HashMap<(Numeric, u32, usize), &'a str>,
}

impl<'a> Finder<'a> {
    fn find(&mut self, role: Role, name: &'a str) -> Result<(&'a Variable, Element), OpenError> {
        let model = self.model;
        let named = |name: &str| model.places.get(name).map(|place| &model.variables[*place]);
        let element_of = || {
            let (array, indices) = name.strip_suffix(']')?.rsplit_once('[')?;
            Some((named(array).filter(|array| !array.dimensions.is_empty())?, indices))
        };
        let Some((variable, indices)) = named(name).map(|v| (v, "")).or_else(element_of) else {
            let problem = format!("is not a variable of the unit; {}", self.hint(role, name));
            return Err(mistake(role, name, &problem));
        };
        let Some(numeric) = variable.numeric.filter(|_| role.admits(variable)) else {
            let what = variable.numeric.map_or("not numeric", |(_, name)| name);
            let (causality, rule, hint) = (variable.causality, role.rule(), self.hint(role, ""));
            return Err(mistake(
                role,
                name,
                &format!("is {what} ({causality}), and {rule}; {hint}"),
            ));
        };
        let (length, index) =
            self.position(variable, indices).map_err(|problem| mistake(role, name, &problem))?;
        if !matches!(role, Role::Output)
            && let Some(other) = self.set.insert((numeric, variable.reference, index), name)
        {
            return Err(mistake(role, name, &format!("is already being set, as `{other}`")));
        }
        Ok((variable, Element { reference: variable.reference, numeric, length, index }))
    }

    /// The nearest name that would do, or else a list.
    fn hint(&self, role: Role, typed: &str) -> String {
        let mut fitting: Vec<_> = self.model.variables.iter().filter(|v| role.admits(v)).collect();
        fitting.sort_by_key(|v| !matches!(v.causality, Causality::Output | Causality::Parameter));
        names::hint(typed, fitting.iter().map(|variable| variable.name.as_str()))
    }

    /// The variable's length, and the row-major place of the element at `indices`, as in "2,1".
    fn position(&self, variable: &Variable, indices: &str) -> Result<(usize, usize), String> {
        let sizes: Option<Vec<u64>> = variable.dimensions.iter().map(|d| self.size(*d)).collect();
        let sizes = sizes.ok_or("is an array whose size the unit does not state")?;
        let length = sizes.iter().fold(1, |length: u64, size| length.saturating_mul(*size));
        if length > MAX_ELEMENTS {
            return Err(format!("is an array over the limit of {MAX_ELEMENTS} elements"));
        }
        let typed: Vec<&str> = indices.split_terminator(',').collect();
        let index = typed.iter().zip(&sizes).try_fold(0, |place, (index, size)| {
            let index = index.trim().parse().ok().filter(|index| (1..=*size).contains(index))?;
            Some(place * size + index - 1)
        });
        match index {
            Some(index) if typed.len() == sizes.len() || (length == 1 && typed.is_empty()) => {
                Ok((length as usize, index as usize))
            }
            _ => Err(format!(
                "must be one element of an array of size {sizes:?}, counted from 1, such as `{}[{}]`",
                variable.name,
                vec!["1"; sizes.len()].join(",")
            )),
        }
    }

    fn size(&self, dimension: Dimension) -> Option<u64> {
        let reference = match dimension {
            Dimension::Fixed(size) => return Some(size),
            Dimension::Of(reference) => reference,
        };
        let Self { spec, model, .. } = self;
        let place = model.variables.iter().position(|v| v.reference == reference)?;
        let given = spec.params.iter().find(|(name, _)| model.places.get(name) == Some(&place));
        given.map(|(_, size)| *size as u64).or(model.variables[place].size)
    }
}
