//! One instance of a unit, taken through the standard's calling sequence.

use super::api::{Accessor, Api, DISCARD, ERROR, FATAL, Handle, OK, Status, Transition, WARNING};
use super::binding::Element;
use super::description::Version;
use super::unit::Lease;
use super::values::Values;
use super::{fmi2::Fmi2, fmi3::Fmi3, log};
use crate::OpenError;
use std::collections::HashMap;

/// Why an instance cannot go on. The text follows the unit's name in a sentence.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub(super) struct Fault(String);

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Preparing,
    Stepping,
    /// It asked for the end, and may only be read and terminated.
    Ended,
    /// It may only be freed.
    Failed,
    /// It may not be called at all.
    Corrupt,
}

/// Numbers of the unit that are read or written together. An array goes as a whole.
pub(super) struct Ports {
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

pub(super) struct Instance {
    handle: Handle,
    state: State,
    /// The next communication point.
    time: f64,
    api: Box<dyn Api>,
    terminate: Transition,
    free: unsafe extern "C" fn(Handle),
    /// Last, so that the code stays loaded for all of the above.
    lease: Lease,
}

// SAFETY: the standard ties an instance to no thread, so long as calls do not overlap.
unsafe impl Send for Instance {}

fn symbol(lease: &Lease, name: &str) -> String {
    let digit = if lease.unit.model.version == Version::Two { 2 } else { 3 };
    format!("fmi{digit}{name}")
}

impl Instance {
    pub(super) fn new(lease: Lease) -> Result<Self, OpenError> {
        let api: Box<dyn Api> = match lease.unit.model.version {
            Version::Two => Box::new(Fmi2::new(&lease)?),
            Version::Three => Box::new(Fmi3::new(&lease)?),
        };
        // An earlier instance's last words are not this one's.
        log::take();
        // SAFETY: both versions give these names these types, and the lease keeps them loaded.
        let (terminate, free, handle) = unsafe {
            let terminate = lease.library.required(&symbol(&lease, "Terminate"))?;
            (terminate, lease.library.required(&symbol(&lease, "FreeInstance"))?, api.instantiate())
        };
        let handle = handle.ok_or_else(|| {
            OpenError::Failed(format!("{} failed to instantiate{}", lease.unit.label, log::take()))
        })?;
        Ok(Self { handle, state: State::Preparing, time: f64::NAN, api, terminate, free, lease })
    }

    pub(super) fn label(&self) -> &str {
        &self.lease.unit.label
    }

    pub(super) fn is_preparing(&self) -> bool {
        self.state == State::Preparing
    }

    /// Looks up the functions that read, and perhaps write, `elements`.
    pub(super) fn ports(&self, elements: &[Element], written: bool) -> Result<Ports, OpenError> {
        let mut ports = Ports { variables: Vec::new(), places: Vec::new() };
        let mut known = HashMap::new();
        for element in elements {
            let next = ports.variables.len();
            let place = *known.entry((element.numeric, element.reference)).or_insert(next);
            ports.places.push((place, element.index));
            if place == next {
                let (kind, type_name) = element.numeric;
                let name = |verb| symbol(&self.lease, &format!("{verb}{type_name}"));
                // SAFETY: `Api::access` gives the pointer its type before it is called.
                let find = |verb| unsafe { self.lease.library.required(&name(verb)) };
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

    fn call(&mut self, doing: &str, call: impl FnOnce(&Self) -> Status) -> Result<(), Fault> {
        self.check_callable()?;
        self.accept(doing, call(self))
    }

    fn check_callable(&self) -> Result<(), Fault> {
        if self.lease.is_corrupt() || matches!(self.state, State::Failed | State::Corrupt) {
            return Err(Fault("cannot go on after an earlier error in its code".into()));
        }
        Ok(())
    }

    fn accept(&mut self, doing: &str, status: Status) -> Result<(), Fault> {
        let what = match status {
            OK | WARNING => return Ok(()),
            DISCARD => "discarded the call",
            ERROR => "reported an error",
            FATAL => "reported a fatal error",
            _ => "returned a status that the standard does not allow",
        };
        if status == FATAL {
            self.state = State::Corrupt;
            self.lease.corrupt();
        } else if status != DISCARD {
            self.state = State::Failed;
        }
        let at = if self.time.is_nan() { String::new() } else { format!(" at t = {}", self.time) };
        Err(Fault(format!("{what} while {doing}{at}{}", log::take())))
    }

    /// Calls a function that only changes the mode, such as `ExitInitializationMode`.
    pub(super) fn transition(&mut self, name: &str) -> Result<(), Fault> {
        let name = symbol(&self.lease, name);
        // SAFETY: the standard gives each such function this type.
        let function: Transition = unsafe { self.lease.library.optional(&name) }
            .ok_or_else(|| Fault(format!("does not export the symbol `{name}`")))?;
        // SAFETY: the handle is live, and the lease keeps the code loaded.
        self.call(&format!("in {name}"), |this| unsafe { function(this.handle) })
    }

    fn access(&mut self, doing: &str, function: Accessor, port: &mut Port) -> Result<(), Fault> {
        // SAFETY: as above, and the function and the array were chosen for this element's type.
        self.call(doing, |this| unsafe {
            this.api.access(function, this.handle, &port.element, &mut port.values)
        })
    }

    pub(super) fn write(&mut self, ports: &mut Ports, numbers: &[f64]) -> Result<(), Fault> {
        if self.state == State::Ended {
            return Err(ended(self.time));
        }
        for port in ports.variables.iter_mut().filter(|port| !port.complete) {
            self.access("giving an array's start values", port.get, port)?;
            port.complete = true;
        }
        for (&(port, index), number) in ports.places.iter().zip(numbers) {
            ports.variables[port].values.set(index, *number);
        }
        for port in &mut ports.variables {
            if let Some(set) = port.set {
                self.access("taking a value", set, port)?;
            }
        }
        Ok(())
    }

    pub(super) fn read(&mut self, ports: &mut Ports, numbers: &mut [f64]) -> Result<(), Fault> {
        for port in &mut ports.variables {
            self.access("giving an output", port.get, port)?;
        }
        for (&(port, index), number) in ports.places.iter().zip(numbers) {
            *number = ports.variables[port].values.get(index);
        }
        Ok(())
    }

    /// Starts the simulation at `t`, with `prepare` setting what initialization may depend on.
    pub(super) fn initialize(
        &mut self,
        t: f64,
        prepare: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let tolerance = self.lease.unit.model.tolerance;
        // SAFETY: the handle is live, and the lease keeps the code loaded.
        self.call("initializing", |this| unsafe {
            this.api.enter_initialization(this.handle, tolerance, t)
        })?;
        prepare(self)?;
        self.transition("ExitInitializationMode")?;
        (self.state, self.time) = (State::Stepping, t);
        Ok(())
    }

    /// Advances from `t` by `dt`.
    pub(super) fn step(&mut self, t: f64, dt: f64) -> Result<(), Fault> {
        // Each point is the last plus the step, to the bit, which j·dt is not. Where the unit
        // allows it, the step absorbs the rounding, so that the two clocks never part.
        let start = self.time;
        let h = if self.lease.unit.model.variable_step { (t + dt) - start } else { dt };
        self.check_callable()?;
        // SAFETY: the handle is live, and the lease keeps the code loaded.
        let stepped = unsafe { self.api.step(self.handle, start, h) };
        match stepped.status {
            DISCARD if stepped.ends => return Err(ended(start)),
            DISCARD => {
                return Err(Fault(format!(
                    "discarded the step from t = {start}, which a smaller `dt` or tighter \
                     `bounds` may avoid{}",
                    log::take()
                )));
            }
            status => self.accept("stepping", status)?,
        }
        self.time = start + h;
        if stepped.ends {
            self.state = State::Ended;
        }
        // A unit that ends with the step has still made its measurement.
        match stepped.reached.filter(|reached| !(self.time - 1e-6 * h..).contains(reached)) {
            None => Ok(()),
            Some(reached) if stepped.ends => Err(ended(reached.max(start))),
            Some(reached) => Err(Fault(format!("returned early from a step, at t = {reached}"))),
        }
    }
}

fn ended(t: f64) -> Fault {
    Fault(format!("asked to end the simulation at t = {t}{}", log::take()))
}

impl Drop for Instance {
    fn drop(&mut self) {
        if matches!(self.state, State::Stepping | State::Ended) {
            // SAFETY: the handle is live, and the lease keeps the code loaded.
            let _ = self.call("terminating", |this| unsafe { (this.terminate)(this.handle) });
        }
        if self.state != State::Corrupt && !self.lease.is_corrupt() {
            // SAFETY: as above, and the handle is never used again.
            unsafe { (self.free)(self.handle) }
        }
    }
}
