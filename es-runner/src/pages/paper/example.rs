//! Running the paper's examples.

use super::Result;
use es_core::analysis::Averaged;
use es_core::{Controller, Design, Settings};
use es_report::Point;
use std::sync::Arc;

/// The output `name` of a built-in static plant with `n` inputs, as a function.
pub(super) fn output(
    plant: &str,
    n: usize,
    name: &str,
) -> Result<impl FnMut(&[f64]) -> f64 + use<>> {
    let mut plant = es_plants::builtin(plant, &[], n)?;
    let index = plant.outputs().iter().position(|output| output == name);
    Ok(move |x: &[f64]| match (plant.step(0.0, 1.0, x), index) {
        (Ok(outputs), Some(index)) => outputs[index],
        _ => f64::NAN,
    })
}

/// Jₐ at `x`, or NaN for a design with no kernel.
pub(super) fn smoothed(averaged: &mut Averaged, x: &[f64]) -> Result<f64> {
    Ok(averaged.smoothed(x)?.map_or(f64::NAN, |smoothed| smoothed.value))
}

/// The estimate at each step of minimising `cost`, from the start to the end.
pub(super) fn estimates(
    settings: &Settings,
    design: Arc<dyn Design>,
    steps: usize,
    mut cost: impl FnMut(&[f64]) -> f64,
) -> Result<Vec<Point>> {
    let mut controller = Controller::new(settings, design)?;
    let mut path = vec![(settings.start[0], settings.start[1])];
    for _ in 0..steps {
        controller.tell(cost(controller.ask()));
        path.push((controller.estimate()[0], controller.estimate()[1]));
    }
    Ok(path)
}

/// Two inputs under the paper's law: unit gain, zero phases and no filter.
#[derive(Clone)]
pub(super) struct Example {
    pub(super) plant: &'static str,
    pub(super) design: Arc<dyn Design>,
    pub(super) amplitude: f64,
    pub(super) omega: f64,
    /// ω̂₂, as ω̂₁ is 1.
    pub(super) ratio: f64,
    pub(super) dt: f64,
    pub(super) duration: f64,
}

impl Example {
    pub(super) fn cost(&self) -> Result<impl FnMut(&[f64]) -> f64 + use<>> {
        output(self.plant, 2, "cost")
    }

    pub(super) fn averaged(&self) -> Result<Averaged<'_>> {
        Ok(Averaged::new(&*self.design, &[self.amplitude; 2], self.cost()?))
    }

    pub(super) fn path(&self, start: Point) -> Result<Vec<Point>> {
        let mut settings = Settings::new(vec![start.0, start.1]);
        settings.amplitude = Some(self.amplitude.into());
        settings.gain = Some(1.0.into());
        settings.omega = Some(self.omega);
        settings.frequencies = Some(vec![1.0, self.ratio]);
        settings.washout = Some(0.0);
        settings.dt = Some(self.dt);
        let steps = (self.duration / self.dt).round() as usize;
        estimates(&settings, self.design.clone(), steps, self.cost()?)
    }

    /// The minimum of J itself that the self-scaling rule finds near `start`.
    pub(super) fn minimum(&self, start: Point) -> Result<[f64; 2]> {
        let mut settings = Settings::new(vec![start.0, start.1]);
        settings.amplitude = Some(0.02.into());
        let path = estimates(&settings, Arc::new(es_designs::Kepler), 4000, self.cost()?)?;
        Ok(end(&path).into())
    }

    /// The settings, for a caption.
    pub(super) fn describe(&self) -> String {
        let Self { amplitude, omega, duration, .. } = self;
        let dt = es_report::number(self.dt, 3);
        format!("a = {amplitude}, k = 1, ω = {omega} rad/s, and steps of {dt} s for {duration} s")
    }
}

pub(super) fn end(path: &[Point]) -> Point {
    path.last().copied().unwrap_or((f64::NAN, f64::NAN))
}
