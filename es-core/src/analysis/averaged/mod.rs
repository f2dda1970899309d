//! The averaged system: what the law does when the dither is much faster than the estimate.

mod equilibrium;
mod error;
mod flow;
mod linear;
mod trajectory;

use super::integrate::lattice::Lattice;
use super::integrate::{Integral, largest};
use super::measure::{Effort, Measure, odd};
use crate::{Design, Phase};
pub use error::AveragingError;

type Result<T> = core::result::Result<T, AveragingError>;
type Objective<'a> = dyn FnMut(&[f64]) -> f64 + 'a;

/// The default tolerance at a point.
const FINE: f64 = 1e-9;
/// The points at which the objective's level and spread are gauged.
const PROBES: usize = 32;

/// A computed value, and how far it may be from the true one.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<T> {
    /// The value.
    pub value: T,
    /// The estimated error of its worst entry. It is meant to cover the true error, but like
    /// any sampling it can miss a feature that is narrower than the gaps between its points.
    pub error: f64,
}

/// An objective J as a design sees it: J_a, the mean of J·m/a, and that field's flow.
///
/// One or two inputs get adaptive quadrature, and more get quasi-Monte Carlo. To maximise,
/// negate the objective.
///
/// ```
/// use es_core::analysis::Averaged;
///
/// let design = es_designs::TriangleQuadratic;
/// let mut averaged = Averaged::new(&design, &[0.5], |x| (x[0] - 1.0).abs());
///
/// let smoothed = averaged.smoothed(&[1.0])?.expect("a matched design");
/// assert!((smoothed.value - 0.5 * 3.0 / 8.0).abs() <= smoothed.error);
/// assert!((averaged.equilibrium(&[-3.0])?.value[0] - 1.0).abs() < 1e-8);
/// # Ok::<(), es_core::analysis::AveragingError>(())
/// ```
pub struct Averaged<'a> {
    design: &'a dyn Design,
    objective: Box<Objective<'a>>,
    amplitude: Vec<f64>,
    gain: Vec<f64>,
    bounds: Vec<(f64, f64)>,
    tolerance: Option<f64>,
    kernel: Option<Measure<'a>>,
    demodulator: Measure<'a>,
    /// Whether a constant in the objective leaves the field alone.
    odd: bool,
}

impl<'a> Averaged<'a> {
    /// Takes one amplitude an input. An input whose amplitude is zero stays where it is.
    pub fn new(
        design: &'a dyn Design,
        amplitude: &[f64],
        objective: impl FnMut(&[f64]) -> f64 + 'a,
    ) -> Self {
        // No inputs at all is refused on first use.
        let n = amplitude.len().max(1);
        Self {
            design,
            objective: Box::new(objective),
            amplitude: amplitude.to_vec(),
            gain: vec![1.0; n],
            bounds: vec![(f64::NEG_INFINITY, f64::INFINITY); n],
            tolerance: None,
            kernel: Measure::kernel(design, n),
            demodulator: Measure::demodulator(design, n),
            odd: odd(design, n),
        }
    }

    /// The error to aim at, as a share of the objective's spread over the dither.
    ///
    /// It is 1e-9 by default, and 1e-4 along a trajectory; 1e-3 is enough for a figure. Beyond
    /// two inputs it only sets the number of samples, up to two million.
    #[must_use]
    pub fn with_tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    /// k for each input, in dx/dt = −k∘field. By default 1.
    #[must_use]
    pub fn with_gain(self, gain: &[f64]) -> Self {
        Self { gain: gain.to_vec(), ..self }
    }

    /// Keeps the flow an amplitude inside each (low, high), as the fixed-gain law does.
    #[must_use]
    pub fn with_bounds(self, bounds: &[(f64, f64)]) -> Self {
        Self { bounds: bounds.to_vec(), ..self }
    }

    /// J_a(x), the mean of J(x + a∘u) under the kernel; `None` if the design claims none.
    pub fn smoothed(&mut self, x: &[f64]) -> Result<Option<Estimate<f64>>> {
        self.check(x)?;
        let Some(kernel) = &self.kernel else {
            return Ok(None);
        };
        let mut dithered = Dithered::new(&mut *self.objective, x, &self.amplitude);
        let (level, effort) = dithered.gauge(self.tolerance.unwrap_or(FINE))?;
        // The kernel's mass is 1 by definition, so the level need not be integrated.
        let integral = kernel.integrate(1, effort, &mut |u, kernel, value| {
            value[0] = (dithered.at(u)? - level) * kernel[0];
            Ok(())
        })?;
        let Integral { values, error } = self.resolved(integral)?;
        Ok(Some(Estimate { value: level + values[0], error }))
    }

    /// The mean of J·m/a over all phases. For a matched design that is the gradient of J_a.
    pub fn field(&mut self, x: &[f64]) -> Result<Estimate<Vec<f64>>> {
        self.check(x)?;
        let Integral { values, error } = self.scaled_field(x, self.tolerance.unwrap_or(FINE))?;
        let over = |value: f64, a: f64| if a > 0.0 { value / a } else { 0.0 };
        Ok(Estimate {
            value: values.iter().zip(&self.amplitude).map(|(g, a)| over(*g, *a)).collect(),
            error: largest(self.amplitude.iter().map(|a| over(error, *a))),
        })
    }

    /// The mean of J·m: the field when each input is measured in its amplitudes.
    fn scaled_field(&mut self, x: &[f64], tolerance: f64) -> Result<Integral> {
        let mut dithered = Dithered::new(&mut *self.objective, x, &self.amplitude);
        let (level, effort) = dithered.gauge(tolerance)?;
        let level = if self.odd { level } else { 0.0 };
        let integral = self.demodulator.integrate(x.len(), effort, &mut |u, m, values| {
            let change = dithered.at(u)? - level;
            values.iter_mut().zip(m).for_each(|(value, m)| *value = change * m);
            Ok(())
        })?;
        self.resolved(integral)
    }

    fn resolved(&self, integral: Integral) -> Result<Integral> {
        if integral.error.is_finite() {
            return Ok(integral);
        }
        let (design, inputs) = (self.design.name().into(), self.amplitude.len());
        Err(AveragingError::Unresolved { design, inputs })
    }

    fn check(&self, x: &[f64]) -> Result<()> {
        let (n, a) = (self.amplitude.len(), &self.amplitude);
        let each = |name, length: usize, wanted: &str, good: &dyn Fn(usize) -> bool| {
            require(length == n, name, || format!("needs one entry an input: {n}, not {length}"))?;
            let bad = (0..n).find(|&i| !good(i));
            bad.map_or(Ok(()), |i| require(false, name, || format!("{wanted} on input {}", i + 1)))
        };
        require(n > 0, "amplitude", || "needs at least one entry".into())?;
        each("x", x.len(), "must be finite", &|i| x[i].is_finite())?;
        each("amplitude", n, "must be finite and not negative", &|i| {
            a[i].is_finite() && a[i] >= 0.0
        })?;
        each("amplitude", n, "is lost in rounding", &|i| a[i] == 0.0 || x[i] + a[i] != x[i])?;
        let gain = &self.gain;
        each("gain", gain.len(), "must be positive", &|i| gain[i].is_finite() && gain[i] > 0.0)?;
        let bounds = &self.bounds;
        each("bounds", bounds.len(), "must be (low, high)", &|i| bounds[i].0 <= bounds[i].1)?;
        let tolerance = self.tolerance.unwrap_or(FINE);
        require(tolerance > 0.0 && tolerance < 1.0, "tolerance", || "must be in (0, 1)".into())
    }
}

fn require(holds: bool, name: &'static str, problem: impl FnOnce() -> String) -> Result<()> {
    if holds { Ok(()) } else { Err(AveragingError::Argument { name, problem: problem() }) }
}

/// J(x + a∘u) as a function of u.
struct Dithered<'s, 'a> {
    objective: &'s mut Objective<'a>,
    centre: &'s [f64],
    amplitude: &'s [f64],
    input: Vec<f64>,
}

impl<'s, 'a> Dithered<'s, 'a> {
    fn new(objective: &'s mut Objective<'a>, centre: &'s [f64], amplitude: &'s [f64]) -> Self {
        Self { objective, centre, amplitude, input: centre.to_vec() }
    }

    fn at(&mut self, u: &[f64]) -> Result<f64> {
        for (((input, x), a), u) in
            self.input.iter_mut().zip(self.centre).zip(self.amplitude).zip(u)
        {
            *input = x + a * u;
        }
        let value = (self.objective)(&self.input);
        if value.is_finite() {
            return Ok(value);
        }
        let (input, centre) = (self.input.clone(), self.centre.to_vec());
        Err(AveragingError::NotFinite { value, input, centre })
    }

    /// The objective's level here, and the effort that `tolerance` calls for.
    fn gauge(&mut self, tolerance: f64) -> Result<(f64, Effort)> {
        let n = self.centre.len();
        let lattice = Lattice::new(n, 0);
        let mut values = Vec::new();
        // An objective that looks flat may yet have a bump.
        while values.len() < PROBES
            || (values.len() < 32 * PROBES && values.iter().all(|v| *v == values[0]))
        {
            let u: Vec<f64> = lattice.point(values.len() as u64).map(Phase::triangle).collect();
            values.push(self.at(&u)?);
        }
        let level =
            values[0] + values.iter().map(|v| v - values[0]).sum::<f64>() / values.len() as f64;
        let spread = 2.0 * largest(values.iter().map(|value| value - level));
        // The input is rounded too, by a share of the amplitude that grows with its size.
        let moving = self.centre.iter().zip(self.amplitude).filter(|(_, a)| **a > 0.0);
        let offset = largest(moving.map(|(x, a)| x / a));
        let rounding = 16.0 * f64::EPSILON * (level.abs() + spread * (1.0 + offset));
        let most = ((1 << 24) / n).clamp(1 << 10, 1 << 21);
        let points = ((n as f64 / tolerance) as usize).clamp(1 << 10, most);
        Ok((level, Effort { tolerance: tolerance * spread, rounding, points }))
    }
}
