//! The bounded law and the safety filter, through the controller.

mod bounded;
mod safety;

use es_core::{Controller, Saved, Settings};

fn controller(settings: &Settings, design: &str) -> Controller {
    Controller::new(settings, es_designs::find(design).unwrap()).unwrap()
}

/// Checks that a run restored at every step is the same bit for bit, and that no step allocates.
fn check_saving(settings: &Settings, steps: usize, measure: impl Fn(&[f64]) -> [f64; 2]) {
    let mut whole = controller(settings, "sinusoidal");
    let mut broken = whole.clone();
    for step in 0..steps {
        assert_eq!((whole.ask(), whole.estimate()), (broken.ask(), broken.estimate()));
        assert_eq!(whole.amplitude(), broken.amplitude());
        let outputs = if step % 13 == 5 { [f64::NAN; 2] } else { measure(whole.ask()) };
        assert_eq!(allocation_counter::measure(|| whole.tell_outputs(&outputs)).count_total, 0);
        broken.tell_outputs(&outputs);
        let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
        broken = Controller::restore(&saved, whole.design().clone()).unwrap();
    }
    assert_ne!(whole.estimate(), settings.start);
}
