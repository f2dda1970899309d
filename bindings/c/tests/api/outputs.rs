//! Constraints, guards and objectives.

use crate::{Seeker, Settings, error, valley};
use matched_es::*;
use std::ffi::CStr;

const OPEN: f64 = f64::INFINITY;

impl Seeker {
    /// Takes one step, and returns its input and its status.
    fn step<const N: usize>(&self, measure: impl Fn(&[f64]) -> [f64; N]) -> (Vec<f64>, es_status) {
        let input = self.read(es_seeker_ask);
        let status = unsafe { es_seeker_tell_outputs(self.0, measure(&input).as_ptr(), N) };
        (input, status)
    }

    fn outputs(&self) -> Vec<&str> {
        let name =
            |k| unsafe { CStr::from_ptr(es_seeker_output_name(self.0, k)) }.to_str().unwrap();
        (0..unsafe { es_seeker_outputs(self.0) }).map(name).collect()
    }
}

#[test]
fn a_constraint_holds_with_a_given_or_a_found_weight() {
    for weight in [3.0, 0.0] {
        let settings = Settings::new(2);
        assert_eq!(
            unsafe { es_settings_add_constraint(settings.0, c"g".as_ptr(), -OPEN, 0.5, weight) },
            ES_OK
        );
        let seeker = settings.create().unwrap();
        assert_eq!(seeker.outputs(), ["cost", "g"]);
        assert_eq!(unsafe { es_seeker_tell(seeker.0, 1.0) }, ES_INVALID);
        assert!((0..1500).all(|_| seeker.step(|x| [valley(x), x[0]]).1 == ES_OK));
        let x = seeker.read(es_seeker_estimate);
        assert!((x[0] - 0.5).abs() + (x[1] - 1.0).abs() < 0.02, "{x:?}");
    }
}

#[test]
fn a_trip_is_reported_and_the_way_out_keeps_to_max_move() {
    let settings = Settings::new(1).number(c"max_move", 0.05);
    assert_eq!(unsafe { es_settings_add_trip(settings.0, c"loss".as_ptr(), -OPEN, 0.7) }, ES_OK);
    let seeker = settings.create().unwrap();
    let (last, status) =
        (0..999).map(|_| seeker.step(|x| [valley(x), x[0]])).find(|step| step.1 != ES_OK).unwrap();
    assert!(status == ES_TRIPPED && last[0] > 0.7, "{}", error());

    let (mut way, mut size) = ([0.0; 100], 0);
    assert_eq!(
        unsafe { es_seeker_way_out(seeker.0, way.as_mut_ptr(), way.len(), &mut size) },
        ES_OK
    );
    let way = [&last, &way[..size]].concat();
    assert!(way.windows(2).all(|pair| (pair[1] - pair[0]).abs() <= 0.05) && way[size] < 0.7);
}

#[test]
fn an_objective_and_a_prior_reach_the_fitted_rule_and_survive_saving() {
    let seeker = Settings::new(2).text(c"objective", c"abs(dy) + abs(dx)").create().unwrap();
    assert_eq!(seeker.outputs(), ["dy", "dx"]);
    let measure = |x: &[f64]| [x[0] + x[1] - 0.3, x[0] - x[1] + 0.1];
    let inputs =
        [[0.0, 0.0], [0.2, 0.0], [0.0, 0.2], [-0.2, 0.1], [0.2, 0.3], [0.1, -0.2], [0.3, 0.1]];
    let outputs = inputs.map(|x| measure(&x));
    let status = unsafe {
        es_seeker_add_prior(seeker.0, inputs.as_ptr().cast(), outputs.as_ptr().cast(), inputs.len())
    };
    assert_eq!(status, ES_OK, "{}", error());

    let seeker = Seeker::restore(&seeker.save()).unwrap();
    assert!((0..3).all(|_| seeker.step(measure).1 == ES_OK));
    let x = seeker.read(es_seeker_estimate);
    assert!((x[0] - 0.1).abs() + (x[1] - 0.2).abs() < 0.02, "{x:?}");
}

#[test]
fn an_automatic_hold_waits_for_a_late_plant() {
    let seeker = Settings::new(1).text(c"hold", c"auto").create().unwrap();
    let mut on_the_way = std::collections::VecDeque::from([1.0; 5]);
    for _ in 0..2000 {
        on_the_way.push_back(valley(&seeker.read(es_seeker_ask)));
        seeker.tell(on_the_way.pop_front().unwrap());
    }
    assert!(valley(&seeker.read(es_seeker_estimate)) < 0.01);
    assert!(unsafe { es_seeker_hold(seeker.0) } >= 6.0);
}

#[test]
fn missing_measurements_are_an_error_only_past_a_given_max_skips() {
    let (patient, strict) = (
        Settings::new(1).create().unwrap(),
        Settings::new(1).integer(c"max_skips", 1).create().unwrap(),
    );
    (0..200).for_each(|_| patient.tell(f64::NAN));
    assert_eq!([0; 2].map(|_| strict.step(|_| [f64::NAN]).1), [ES_OK, ES_MISSING]);
}
