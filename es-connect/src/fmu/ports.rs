//! Numbers of the unit that are read or written together.

use super::api::Accessor;
use super::binding::Element;
use super::instance::{Fault, Instance};
use super::values::Values;
use crate::OpenError;
use std::collections::HashMap;

pub(super) struct Ports {
    /// An array goes as a whole.
    variables: Vec<Port>,
    /// For each number, its variable above and its index there.
    places: Vec<(usize, usize)>,
}

struct Port {
    element: Element,
    get: Accessor,
    set: Option<Accessor>,
    values: Values,
    /// Whether `values` has the unit's values for the elements that we do not set.
    complete: bool,
}

impl Port {
    fn call(&mut self, instance: &mut Instance, doing: &str, call: Accessor) -> Result<(), Fault> {
        // SAFETY: the functions and the array were chosen for this element's type and length.
        unsafe { instance.access(doing, call, &self.element, &mut self.values) }
    }
}

impl Ports {
    /// Looks up the functions that read, and perhaps write, `elements`.
    pub(super) fn new(
        instance: &Instance,
        elements: &[Element],
        written: bool,
    ) -> Result<Self, OpenError> {
        let mut ports = Self { variables: Vec::new(), places: Vec::new() };
        let mut known = HashMap::new();
        for element in elements {
            let next = ports.variables.len();
            let place = *known.entry((element.numeric, element.reference)).or_insert(next);
            ports.places.push((place, element.index));
            if place == next {
                let (kind, type_name) = element.numeric;
                let find = |verb| instance.accessor(&format!("{verb}{type_name}"));
                ports.variables.push(Port {
                    element: *element,
                    get: find("Get")?,
                    set: written.then(|| find("Set")).transpose()?,
                    values: Values::new(kind, element.length),
                    complete: element.length == 1,
                });
            }
        }
        Ok(ports)
    }

    pub(super) fn write(&mut self, instance: &mut Instance, numbers: &[f64]) -> Result<(), Fault> {
        instance.check_running()?;
        for port in self.variables.iter_mut().filter(|port| !port.complete) {
            port.call(instance, "giving an array's start values", port.get)?;
            port.complete = true;
        }
        for (&(port, index), number) in self.places.iter().zip(numbers) {
            self.variables[port].values.set(index, *number);
        }
        for port in &mut self.variables {
            if let Some(set) = port.set {
                port.call(instance, "taking a value", set)?;
            }
        }
        Ok(())
    }

    pub(super) fn read(
        &mut self,
        instance: &mut Instance,
        numbers: &mut [f64],
    ) -> Result<(), Fault> {
        for port in &mut self.variables {
            port.call(instance, "giving an output", port.get)?;
        }
        for (&(port, index), number) in self.places.iter().zip(numbers) {
            *number = self.variables[port].values.get(index);
        }
        Ok(())
    }
}
