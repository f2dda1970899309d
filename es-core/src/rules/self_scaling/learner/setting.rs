//! Changes to the learner that no pair of samples has asked for.

use super::noise::Noise;
use super::pace::Pace;
use super::readings::Readings;
use super::shape::Shape;
use super::{Learner, Workspace};

impl Learner {
    /// Forgets all but the dither.
    pub(in super::super) fn forget(&mut self) {
        self.step.forget();
        self.size.forget();
        self.shaping.forget();
        (self.pace, self.readings, self.noise) =
            (Pace::FULL, Readings::default(), Noise::default());
    }

    /// Gives the dither these sizes, with no slant.
    pub(in super::super) fn set_sizes(&mut self, sizes: &[f64], work: &mut Workspace) {
        self.shape.set_diagonal(sizes);
        self.fit_within_limits(work);
    }

    /// Gives it a shape, by row and column. One that leaves an input with no size is not taken.
    pub(in super::super) fn set_shape(
        &mut self,
        entry: impl Fn(usize, usize) -> f64,
        work: &mut Workspace,
    ) {
        self.shape.set(self.sizes.len(), entry);
        self.shape.sizes(&mut self.sizes);
        if !self.sizes.iter().all(|size| size.is_normal()) {
            self.shape = Shape::identity(self.sizes.len());
        }
        self.fit_within_limits(work);
    }

    /// Multiplies one input's dither by `factor`.
    pub(in super::super) fn scale_input(&mut self, axis: usize, factor: f64, work: &mut Workspace) {
        work.factors.fill(1.0);
        work.factors[axis] = factor;
        self.shape.scale_rows(&work.factors);
        self.fit_within_limits(work);
    }

    fn fit_within_limits(&mut self, work: &mut Workspace) {
        self.shape.sizes(&mut self.sizes);
        work.limits.hold_inputs(&mut self.shape, &mut self.sizes);
        self.room_to_shrink = -1.0;
        self.keep_limits(work);
        self.pace = Pace::FULL;
    }

    pub(in super::super) fn is_slanted(&self) -> bool {
        self.shape.0.iter().filter(|&&entry| entry != 0.0).count() > self.sizes.len()
    }

    /// Takes a first idea of the noise, which serves until the first rest.
    pub(in super::super) fn assume_noise(&mut self, deviation: f64) {
        self.noise = Noise::assuming(deviation);
    }

    /// Divides the pace by e^`change`.
    pub(in super::super) fn slow_down(&mut self, change: f64) {
        self.pace.change(-change);
    }

    /// Drops the momentum, and multiplies the dither by e^`growth`.
    pub(in super::super) fn stop_and_resize(&mut self, growth: f64, work: &mut Workspace) {
        self.step.stop();
        self.resize(growth, work);
    }

    /// Multiplies the dither and the steps by e^`growth`, and returns that factor.
    pub(in super::super) fn narrow(&mut self, growth: f64, work: &mut Workspace) -> f64 {
        let factor = libm::exp(growth);
        self.readings.expect(0.0, factor);
        self.resize(growth, work);
        factor
    }
}
