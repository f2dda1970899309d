//! What the verdict costs on the fastest path: a fixed gain on a cost that takes a nanosecond.

use es_core::verdict::{Ending, Record};
use es_core::{Controller, Settings};
use std::hint::black_box;
use std::time::Instant;

#[inline(always)]
fn cost(x: &[f64]) -> f64 {
    (x[0] - 1.0).abs() + (x[1] + 0.5) * (x[1] + 0.5)
}

/// The seconds for a run that keeps the summary's means, and is `judged` too, as `es run` does it.
#[inline(never)]
fn seconds(steps: u64, judged: bool) -> f64 {
    let mut settings = Settings::new(vec![0.0; 2]);
    (settings.amplitude, settings.omega) = (Some(0.1.into()), Some(0.7));
    settings.gain = Some((10.0 / steps as f64).into());
    let design = es_designs::find("sinusoidal").expect("it is built in");
    let mut controller = Controller::new(&settings, design).expect("the settings are valid");
    let began = Instant::now();
    let mut record = Record::new(controller.settings(), steps).sparse(false);
    while controller.steps() < steps {
        let until = if judged { record.quiet_until().min(steps) } else { steps };
        let mut left = controller.steps()..until;
        controller.drive(2, |estimate, input| {
            let cost = left.next().map(|_| cost(input))?;
            record.add(estimate, input, cost);
            Some(cost)
        });
        if controller.steps() < steps {
            let cost = cost(controller.ask());
            record.observe(&controller, &[cost]);
            controller.tell(cost);
        }
    }
    black_box(judged.then(|| record.judge(&controller, Ending::Finished, None)));
    began.elapsed().as_secs_f64()
}

/// The share by which the verdict lengthens a run of `steps`: the median of some pairs of runs.
pub fn overhead(steps: u64) -> f64 {
    let mut ratios = Vec::from_iter((0..41).map(|_| seconds(steps, true) / seconds(steps, false)));
    ratios.sort_by(f64::total_cmp);
    ratios[20] - 1.0
}
