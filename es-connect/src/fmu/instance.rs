//! One instance of a unit, taken through the standard's calling sequence.

use super::api::{Accessor, Api, DISCARD, ERROR, FATAL, Handle, OK, Status, Transition, WARNING};
use super::binding::Element;
use super::experiment::{Drift, Experiment};
use super::unit::Lease;
use super::values::Values;
use super::variable::Version;
use super::{fmi2::Fmi2, fmi3::Fmi3, log};
use crate::OpenError;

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

pub(super) struct Instance {
    handle: Handle,
    state: State,
    /// The next communication point.
    time: f64,
    steps: u64,
    experiment: Experiment,
    drift: Drift,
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
    pub(super) fn new(lease: Lease, experiment: Experiment) -> Result<Self, OpenError> {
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
        let wanted = log::categories(&lease.unit.model.log_categories);
        let wanted: Vec<_> = wanted.iter().map(|name| name.as_ptr()).collect();
        // SAFETY: the handle is live, and the names outlive the calls.
        let set = |on, categories| unsafe { api.set_logging(handle, on, categories) == OK };
        // A call changes only the categories that it names, so all go off first.
        if !(wanted.is_empty() || set(false, &[]) && set(true, &wanted)) {
            set(true, &[]);
        }
        let (state, time, drift) = (State::Preparing, f64::NAN, Drift::new(experiment.start));
        Ok(Self { handle, state, time, steps: 0, experiment, drift, api, terminate, free, lease })
    }

    pub(super) fn label(&self) -> &str {
        &self.lease.unit.label
    }

    pub(super) fn is_preparing(&self) -> bool {
        self.state == State::Preparing
    }

    /// Looks up a getter or a setter, such as `GetFloat64`.
    pub(super) fn accessor(&self, name: &str) -> Result<Accessor, OpenError> {
        // SAFETY: `Api::access` gives the pointer its type before it is called.
        unsafe { self.lease.library.required(&symbol(&self.lease, name)) }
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

    /// Gets or sets `element`'s whole variable.
    ///
    /// # Safety
    /// `function` is this instance's accessor for the element's type, and `values` has that type
    /// and the variable's length.
    pub(super) unsafe fn access(
        &mut self,
        doing: &str,
        function: Accessor,
        element: &Element,
        values: &mut Values,
    ) -> Result<(), Fault> {
        // SAFETY: the caller's promise; the handle is live, and the lease keeps the code loaded.
        self.call(doing, |this| unsafe { this.api.access(function, this.handle, element, values) })
    }

    /// Refuses to go on with a unit that has asked for the end.
    pub(super) fn check_running(&self) -> Result<(), Fault> {
        if self.state == State::Ended { Err(ended(self.time)) } else { Ok(()) }
    }

    /// Starts the simulation, with `prepare` setting what initialization may depend on.
    pub(super) fn initialize(
        &mut self,
        prepare: impl FnOnce(&mut Self) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        // SAFETY: the handle is live, and the lease keeps the code loaded.
        self.call("initializing", |this| unsafe {
            this.api.enter_initialization(this.handle, &this.experiment)
        })?;
        prepare(self)?;
        self.transition("ExitInitializationMode")?;
        (self.state, self.time) = (State::Stepping, self.experiment.start);
        Ok(())
    }

    /// Simulates the next `dt`.
    pub(super) fn advance(&mut self, dt: f64) -> Result<(), Fault> {
        self.steps += 1;
        // Each point is the last plus the step, to the bit, which j·dt is not. Where the unit
        // allows it, the step absorbs the rounding, so that the two clocks never part.
        if self.lease.unit.model.variable_step {
            return self.step((self.experiment.start + self.steps as f64 * dt) - self.time);
        }
        let parts = self.experiment.parts;
        (0..parts).try_for_each(|_| self.step(dt / parts as f64))
    }

    fn step(&mut self, h: f64) -> Result<(), Fault> {
        let start = self.time;
        self.check_running()?;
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
        let is_complete = stepped.reached >= self.time - 1e-6 * h;
        match (stepped.ends, stepped.early) {
            // A unit that ends with the step has still made its measurement.
            (true, _) if !is_complete => Err(ended(stepped.reached.max(start))),
            (_, true) if !is_complete => {
                Err(Fault(format!("returned early from a step, at t = {}", stepped.reached)))
            }
            _ => self
                .drift
                .check(stepped.reached, self.time, h, &self.lease.unit.label)
                .map_err(Fault),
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
