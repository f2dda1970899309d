//! The plant's thread, with plants that the program cannot be given.

use crossbeam_channel::{Receiver, Sender, unbounded};
use es_connect::{Stop, Threaded};
use es_core::{Plant, PlantError};
use std::time::Duration;

/// Panics at t = 1, waits to be released at t = 2, and reports how it was left.
struct Awkward {
    release: Receiver<()>,
    left: Sender<Vec<f64>>,
}

impl Plant for Awkward {
    fn outputs(&self) -> &[String] {
        &[]
    }

    fn step(&mut self, t: f64, _dt: f64, _input: &[f64]) -> Result<&[f64], PlantError> {
        assert!(t != 1.0, "too hot");
        if t == 2.0 {
            self.release.recv().unwrap();
        }
        Ok(&[7.0])
    }

    fn finish(&mut self, _t: f64, _dt: f64, input: &[f64]) {
        self.left.send(input.to_vec()).unwrap();
    }
}

fn awkward(timeout: Option<Duration>, stop: &Stop) -> (Threaded, Sender<()>, Receiver<Vec<f64>>) {
    let ((releaser, release), (left, news)) = (unbounded(), unbounded());
    (Threaded::spawn(Box::new(Awkward { release, left }), timeout, stop).unwrap(), releaser, news)
}

#[test]
fn a_panic_is_a_failure_and_the_plant_is_still_finished() {
    let (mut plant, _, news) = awkward(None, &Stop::default());
    assert_eq!(plant.step(0.0, 1.0, &[0.0]), Ok(&[7.0][..]));
    let failure = PlantError::Failed("it panicked: too hot".into());
    assert_eq!(plant.step(1.0, 1.0, &[0.0]), Err(failure));
    plant.finish(1.0, 1.0, &[3.0]);
    assert_eq!(news.try_recv(), Ok(vec![3.0]));
}

#[test]
fn a_stuck_plant_is_left_behind_and_finished_if_it_comes_round() {
    let (mut plant, releaser, news) = awkward(Some(Duration::from_millis(200)), &Stop::default());
    assert!(plant.step(2.0, 1.0, &[0.0]).unwrap_err().to_string().contains("timed out"));
    assert!(plant.step(3.0, 1.0, &[0.0]).is_err());
    plant.finish(2.0, 1.0, &[3.0]);
    drop(plant);
    releaser.send(()).unwrap();
    assert_eq!(news.recv_timeout(Duration::from_secs(20)), Ok(vec![3.0]));
}

#[test]
fn a_stop_ends_a_wait_that_has_no_time_out() {
    let stop = Stop::default();
    let (mut plant, releaser, news) = awkward(None, &stop);
    stop.request();
    assert_eq!(plant.step(2.0, 1.0, &[0.0]), Err(PlantError::Interrupted));
    releaser.send(()).unwrap();
    plant.finish(2.0, 1.0, &[3.0]);
    assert_eq!(news.try_recv(), Ok(vec![3.0]));
}

#[test]
fn the_plant_answers_as_it_would_inline_and_a_step_allocates_nothing() {
    let inline = es_plants::builtin("penalty", &[], 2).unwrap();
    let (outputs, optimum) = (inline.outputs().to_vec(), inline.optimum(0.0).unwrap());
    let mut plant = Threaded::spawn(inline, None, &Stop::default()).unwrap();
    assert_eq!((plant.outputs(), plant.optimum(0.0)), (&outputs[..], Some(optimum)));
    plant.step(0.0, 1.0, &[0.0, 0.0]).unwrap();
    let counted = allocation_counter::measure(|| {
        (0..200).for_each(|_| _ = plant.step(0.0, 1.0, &[0.0, 0.0]).unwrap());
    });
    // The channel allocates once, on first having to block.
    assert!(counted.count_total < 5, "{counted:?}");
}
