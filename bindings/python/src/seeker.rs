//! The Python class. Its doc comments are its docstrings.

use crate::convert::{Given, invalid};
use crate::run::Run;
use crate::verdict::Verdict;
use crate::{keywords, measurement, stored};
use es_core::LeaveAt;
use es_core::analysis::{Advice, advise};
use numpy::PyArray1;
use pyo3::exceptions::PyRuntimeWarning;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyType};
use std::ffi::CString;

type Array<'py> = Bound<'py, PyArray1<f64>>;

/// An extremum seeking controller: `ask` for an input, apply it, and `tell` the cost.
///
/// The keywords are a scenario's fields, and None takes the default. Without `gain` the
/// controller scales its own steps and dither; with one it follows the fixed-gain law.
///
/// Parameters
/// ----------
/// start : array_like
///     The first estimate, one number an input.
/// amplitude : float or array_like
///     The dither's size. Required, except that it defaults to a tenth of the bounds' width.
/// design : str
///     A built-in design. By default "kepler".
/// goal : "minimize" or "maximize"
/// bounds : sequence of (low, high)
///     No input is ever outside. None on either side is no limit.
/// constraints : sequence of dict
///     Such as {"output": "g", "max": 0}, with "min", "max" or both. `tell` then takes a mapping
///     of outputs. "weight" fixes the cost of a unit of violation, which is otherwise found.
///     "safe": True approaches the limit from inside.
/// names : sequence of str
///     The inputs' names. By default x1, x2 and so on.
/// steps : int
///     The run's length, for `finished` and `final_amplitude`.
/// duration, dt : float
///     The run's length in seconds, in place of `steps`; and a step's, by default 1.
/// gain, omega, frequencies, washout, lowpass, demodulation_delay, final_amplitude
///     The fixed-gain law: k; the dither's rate in rad/s, and each input's multiple of it; the
///     filters' cut-offs in rad/s; the plant's delay in seconds; and the last step's amplitude.
/// min_amplitude, max_amplitude : float or array_like
///     Without `gain`, the limits on the dither. Set the least to follow a drifting optimum.
/// phases : array_like
///     The dither's first phases, in radians.
/// max_skips : int
///     How many measurements in a row may be missing. By default 100.
/// seed : int
///     The same seed gives the same run. By default 0.
/// rule : "SelfScaling", "Fitted", "FixedGain" or "Bounded"
///     "Fitted" suits runs of about a hundred measurements. It is the default with an
///     `objective`, a `prior` or a safe constraint.
/// hold : float or "auto"
///     The seconds for which each input is applied before its cost counts. By default one step.
///     Use "auto" for a plant that is slow or late, and measure once every `dt` as usual.
/// average : int
///     The rule gets the mean of this many settled readings.
/// objective : str
///     The cost as a formula of the outputs and the inputs, such as "abs(dx) + abs(dy)".
/// trips, only_while : sequence of dict
///     Such as {"output": "loss", "max": 5}. One reading beyond a trip ends the run. A reading
///     counts only while every `only_while` holds.
/// leave_at : "estimate" or "start"
///     Where `way_out` leads.
/// max_move, resolution : float or array_like
///     The most by which an input may change in a step, and the grid that it keeps to.
/// outlier_limit : float
///     With `gain`, no reading counts for more than this many running RMS.
/// prior : sequence of (input, measurement)
///     Earlier measurements for the fitted rule to start from.
///
/// Examples
/// --------
/// >>> seeker = Seeker([0, 0], amplitude=0.5)
/// >>> for _ in range(600):
/// ...     x = seeker.ask()
/// ...     seeker.tell(abs(x[0] - 1) + (x[1] + 2) ** 2)
/// >>> seeker.estimate.round(1).tolist()
/// [1.0, -2.0]
#[pyclass(module = "matched_es")]
pub struct Seeker(Run);

#[pymethods]
impl Seeker {
    // The keywords arrive as a dict, so that a misspelt one can get a hint.
    #[new]
    #[pyo3(
        signature = (start, amplitude=None, **settings),
        text_signature = "(start, amplitude=None, *, design=None, goal=None, bounds=None, \
            constraints=None, names=None, steps=None, duration=None, dt=None, gain=None, \
            omega=None, frequencies=None, phases=None, washout=None, lowpass=None, \
            demodulation_delay=None, final_amplitude=None, min_amplitude=None, \
            max_amplitude=None, max_skips=None, seed=None, rule=None, hold=None, average=None, \
            objective=None, trips=None, only_while=None, leave_at=None, max_move=None, \
            resolution=None, outlier_limit=None, prior=None)"
    )]
    fn new(
        start: Bound<PyAny>,
        amplitude: Option<Bound<PyAny>>,
        settings: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        let settings = settings.map_or_else(|| Ok(PyDict::new(start.py())), |all| all.copy())?;
        settings.set_item("amplitude", amplitude)?;
        Self::make(start, &settings, false)
    }

    /// The input to apply next, as a new array. It stays the same until `tell`.
    ///
    /// Raises DivergedError once the estimate has diverged.
    fn ask<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_slice(py, self.0.sound()?.ask()))
    }

    /// Takes what was measured at the input that `ask` gives.
    ///
    /// `cost` is a number, or a mapping with each of `outputs`. None, NaN or an infinity is a
    /// missing measurement. `at` is the input that was really applied, if it was rounded.
    ///
    /// Past `max_skips` missing measurements in a row this raises MissingMeasurementsError; the
    /// step still counts, and the run can go on. Once a trip is crossed it raises TrippedError.
    #[pyo3(signature = (cost, *, at=None))]
    fn tell(&mut self, cost: &Bound<PyAny>, at: Option<Bound<PyAny>>) -> PyResult<()> {
        let at = at.map(|at| Given::new("at", at).numbers()).transpose()?;
        let wanted = self.0.controller.outputs();
        // A lone float is looked for first, since testing for a mapping is slower than a step.
        if wanted.len() == 1
            && let Ok(cost) = cost.cast::<PyFloat>()
        {
            return self.0.tell(at.as_deref(), &[cost.value()]);
        }
        let outputs = measurement::read(cost, wanted)?;
        self.0.tell(at.as_deref(), &outputs)
    }

    /// Gives the fitted rule pairs (input, measurement) that it did not ask for. They are no steps.
    fn add_prior(&mut self, samples: Bound<PyAny>) -> PyResult<()> {
        measurement::add_prior(&mut self.0.controller, &Given::new("prior", samples))
    }

    /// The cost of `measurement` at `input`, without penalties: the objective's, if there is one.
    fn cost(&self, input: Bound<PyAny>, measurement: &Bound<PyAny>) -> PyResult<f64> {
        let (controller, input) = (&self.0.controller, Given::new("input", input).numbers()?);
        if input.len() != self.0.names.len() {
            return Err(invalid(format!("`input` must be {} numbers", self.0.names.len())));
        }
        Ok(controller.evaluate(&input, &measurement::read(measurement, controller.outputs())?).cost)
    }

    /// The inputs to apply, in order, when the run ends. There is one unless `max_move` cuts the way.
    ///
    /// They lead to `leave_at`. If that was not given, they lead to the estimate, or to the start
    /// if the run made things worse. After a trip they lead to a safe input.
    fn way_out<'py>(&self, py: Python<'py>) -> Vec<Array<'py>> {
        let default =
            || if self.0.verdict().kind.got_worse() { LeaveAt::Start } else { LeaveAt::Estimate };
        let place = self.0.controller.settings().leave_at.unwrap_or_else(default);
        self.0.controller.way_out(place).map(|input| PyArray1::from_vec(py, input)).collect()
    }

    /// Whether the estimate can be used as it is, if the run ended now.
    #[getter]
    fn verdict(&self) -> Verdict {
        self.0.verdict().into()
    }

    /// What is valid in the settings but probably a mistake, and what the hold has found to be.
    #[getter]
    fn warnings(&self) -> Vec<String> {
        let found =
            self.0.controller.hold_findings().into_iter().flat_map(|found| found.warnings());
        self.advice().into_iter().map(|advice| advice.message).chain(found).collect()
    }

    /// The names of the outputs that a measurement must have.
    #[getter]
    fn outputs(&self) -> Vec<String> {
        self.0.controller.outputs().to_vec()
    }

    /// The rule that the run began with.
    #[getter]
    fn rule(&self) -> String {
        self.0.controller.rule().to_string()
    }

    /// Whether `add_prior` teaches it anything: the fitted rule is running, and has not handed over.
    #[getter]
    fn takes_prior(&self) -> bool {
        self.0.controller.takes_prior()
    }

    /// The seconds for which each input is now held.
    #[getter]
    fn hold(&self) -> f64 {
        self.0.controller.hold()
    }

    /// Each constraint's weight, as given or as found so far.
    #[getter]
    fn weights(&self) -> Vec<f64> {
        self.0.controller.weights().collect()
    }

    /// Whether a reading has crossed one of `trips`.
    #[getter]
    fn tripped(&self) -> bool {
        self.0.controller.trip().is_some()
    }

    /// The estimate of the best input, as a new array. Raises DivergedError as `ask` does.
    #[getter]
    fn estimate<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_slice(py, self.0.sound()?.estimate()))
    }

    /// The dither's present size on each input.
    #[getter]
    fn amplitude<'py>(&self, py: Python<'py>) -> Array<'py> {
        PyArray1::from_slice(py, self.0.controller.amplitude())
    }

    /// The inputs' names.
    #[getter]
    fn names(&self) -> Vec<String> {
        self.0.names.clone()
    }

    /// The design's name.
    #[getter]
    fn design(&self) -> &str {
        self.0.controller.design().name()
    }

    /// The measurements told so far, missing ones included.
    #[getter]
    fn steps(&self) -> u64 {
        self.0.controller.steps()
    }

    /// How many of the measurements were missing.
    #[getter]
    fn skipped(&self) -> u64 {
        self.0.controller.skipped()
    }

    /// The seconds at the start of the next step: `steps` times `dt`.
    #[getter]
    fn time(&self) -> f64 {
        self.steps() as f64 * self.0.controller.settings().dt.unwrap_or(1.0)
    }

    /// Whether the `steps` or the `duration` asked for have passed. The run can still go on.
    #[getter]
    fn finished(&self) -> bool {
        self.0.controller.settings().steps.is_some_and(|steps| self.steps() >= steps)
    }

    /// Whether the estimate is not finite, or is 1e9 first amplitudes from the start.
    #[getter]
    fn diverged(&self) -> bool {
        self.0.controller.diverged()
    }

    /// The settings and the state, in a versioned format. A pickle holds the same bytes.
    fn save(&self) -> Vec<u8> {
        stored::save(&self.0)
    }

    /// Continues, bit for bit, the run that `save` wrote. Unlike unpickling, it runs no code.
    ///
    /// A run that an earlier release saved may go on from its estimate and amplitude instead.
    #[classmethod]
    fn restore(_class: &Bound<PyType>, saved: std::borrow::Cow<[u8]>) -> PyResult<Self> {
        stored::restore(&saved, Vec::new()).map(Self)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyAny>, (Vec<u8>,))> {
        Ok((py.get_type::<Self>().getattr("restore")?, (self.save(),)))
    }

    fn __repr__(&self, py: Python) -> String {
        let estimate = PyArray1::from_slice(py, self.0.controller.estimate());
        format!("<Seeker {} after {} steps, at {estimate}>", self.design(), self.steps())
    }
}

impl Seeker {
    fn make(start: Bound<PyAny>, settings: &Bound<PyDict>, costly: bool) -> PyResult<Self> {
        let seeker = Self(keywords::read(start, settings, costly)?);
        let category = settings.py().get_type::<PyRuntimeWarning>();
        // Mild advice is only listed, since it would stop a working program that runs with -W error.
        for advice in seeker.advice().into_iter().filter(|advice| !advice.mild) {
            PyErr::warn(settings.py(), &category, &CString::new(advice.message)?, 1)?;
        }
        Ok(seeker)
    }

    fn advice(&self) -> Vec<Advice> {
        advise(self.0.controller.settings(), &**self.0.controller.design())
    }
}

/// A `Seeker` whose default rule is the one for costly measurements.
#[pyfunction]
pub fn costly_seeker(start: Bound<PyAny>, settings: &Bound<PyDict>) -> PyResult<Seeker> {
    Seeker::make(start, settings, true)
}

/// A saved `Seeker` that had no constraints, with those that its caller used to apply itself.
#[pyfunction]
pub fn constrained_seeker(saved: &[u8], constraints: Bound<PyAny>) -> PyResult<Seeker> {
    let constraints = Given::new("constraints", constraints).list(Given::constraint)?;
    stored::restore(saved, constraints).map(Seeker)
}
