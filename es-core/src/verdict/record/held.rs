//! Recording a run whose inputs are held for several steps.

use super::{Course, Record, Settling, Step, units};

impl Record {
    /// Takes a reading at a held input. When the input changes, its readings become one sample.
    pub(super) fn push_held(&mut self, now: u64, step: &Step, estimate: &[f64], whole: bool) {
        let Settling { input, held, hold, .. } = &self.settling;
        // On a grid, the input can stay the same from one hold to the next.
        let overdue = *held >= 2 * hold;
        if input != step.input || overdue {
            if self.settling.is_whole() {
                let sample = std::mem::take(&mut self.settling);
                let rank = self.rank(&sample.values, sample.penalized);
                self.offer(rank, &sample.input, sample.values[0]);
                self.course.push(
                    now - 1,
                    &sample.values,
                    [&sample.estimate, &sample.input],
                    sample.dither,
                );
                self.settling = sample;
            }
            let hold = (step.hold / self.settings.dt.unwrap_or(1.0)).round() as u64;
            if hold != self.settling.hold {
                self.change_hold(estimate);
            }
            self.settling.begin(step.input, estimate, self.dither(step.amplitude), hold);
        }
        let penalized = if whole { step.penalized } else { f64::NAN };
        self.settling.add(&self.values, penalized, self.settings.average.unwrap_or(1));
    }

    /// Samples under different holds have settled to different degrees. Those of a step test, which
    /// come before the estimate moves, may not have settled at all.
    fn change_hold(&mut self, estimate: &[f64]) {
        let settings = &self.settings;
        if estimate == settings.start && self.course.samples < 32 {
            self.course = Course::new(settings, &settings.start, &units(settings));
        }
        self.course.extremes.forget_best();
    }
}
