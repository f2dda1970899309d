//! The Python class. Its doc comments are its docstrings.

use crate::convert::{Given, invalid};
use crate::keywords;
use crate::run::Run;
use es_core::names;
use numpy::{PyArray1, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyMapping, PyType};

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
///     Such as {"output": "g", "max": 0, "weight": 3}, with "min", "max" or both. Weight times
///     violation counts against the goal, and `tell` then takes a mapping of outputs.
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
            max_amplitude=None, max_skips=None, seed=None)"
    )]
    fn new(
        start: Bound<PyAny>,
        amplitude: Option<Bound<PyAny>>,
        settings: Option<&Bound<PyDict>>,
    ) -> PyResult<Self> {
        let settings = settings.map_or_else(|| Ok(PyDict::new(start.py())), |all| all.copy())?;
        settings.set_item("amplitude", amplitude)?;
        keywords::read(start, &settings).map(Self)
    }

    /// The input to apply next, as a new array. It stays the same until `tell`.
    ///
    /// Raises DivergedError once the estimate has diverged.
    fn ask<'py>(&self, py: Python<'py>) -> PyResult<Array<'py>> {
        Ok(PyArray1::from_slice(py, self.0.sound()?.ask()))
    }

    /// Takes what was measured at the input that `ask` gives.
    ///
    /// `cost` is a number, or a mapping with "cost" and each output that a constraint names.
    /// None, NaN or an infinity is a missing measurement, which never reaches the estimate.
    /// Past `max_skips` of them in a row this raises MissingMeasurementsError; the step still
    /// counts, and the run can go on.
    fn tell(&mut self, cost: &Bound<PyAny>) -> PyResult<()> {
        let cost = self.penalized(cost)?;
        self.0.tell(cost)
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
        let numbered = (1..=self.0.controller.estimate().len()).map(|i| format!("x{i}"));
        self.0.extras.names.clone().unwrap_or_else(|| numbered.collect())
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
        self.0.save()
    }

    /// Continues, bit for bit, the run that `save` wrote. Unlike unpickling, it runs no code.
    #[classmethod]
    fn restore(_class: &Bound<PyType>, saved: std::borrow::Cow<[u8]>) -> PyResult<Self> {
        Run::restore(&saved).map(Self)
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
    /// What the controller is to be told of a measurement: NaN if any part is missing.
    fn penalized(&self, measured: &Bound<PyAny>) -> PyResult<f64> {
        let constraints = &self.0.extras.constraints;
        // A float is looked for first, since testing for a mapping is slower than a step.
        if !measured.is_instance_of::<PyFloat>()
            && let Ok(outputs) = measured.cast::<PyMapping>()
        {
            let goal = self.0.controller.settings().goal;
            return constraints.iter().try_fold(output(outputs, "cost")?, |cost, limit| {
                Ok(limit.penalize(goal, cost, output(outputs, &limit.output)?))
            });
        }
        let cost = reading("cost", measured)?;
        match constraints.first() {
            Some(limit) if cost.is_finite() => Err(PyTypeError::new_err(format!(
                "with `constraints`, `tell` needs a mapping such as {{'cost': …, '{}': …}}",
                limit.output
            ))),
            _ => Ok(cost),
        }
    }
}

fn output(outputs: &Bound<PyMapping>, name: &str) -> PyResult<f64> {
    if outputs.contains(name)? {
        return reading(name, &outputs.get_item(name)?);
    }
    let told: Vec<String> = outputs.keys()?.iter().map(|key| key.to_string()).collect();
    let hint = names::hint(name, told.iter().map(String::as_str));
    Err(invalid(format!("the measurement has no output `{name}`: {hint}")))
}

fn reading(name: &str, value: &Bound<PyAny>) -> PyResult<f64> {
    if value.is_none() {
        return Ok(f64::NAN);
    }
    if let Ok(number) = value.cast::<PyFloat>() {
        return Ok(number.value());
    }
    // With one input, a formula of `ask()` is an array of one number.
    let value = match value.cast_exact::<PyUntypedArray>() {
        Ok(array) if array.len() == 1 => value.call_method0("item")?,
        _ => value.clone(),
    };
    Given::new(name, value).number()
}
