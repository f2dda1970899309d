//! Each kind of misleading plant, with several numbers of inputs and on many seeds.

use crate::instance::Instance;
use crate::instances;
use crate::{kepler, noise, run, settings};
use es_core::{Controller, Saved};

type Kind = fn(usize) -> Vec<Instance>;

/// Every instance must end right on at least `least` of so many `seeds`.
fn check(kind: Kind, inputs: [usize; 3], least: usize, seeds: u64) {
    let mut misses = Vec::new();
    for instance in inputs.into_iter().flat_map(kind) {
        let is_right = |&seed: &u64| instance.is_right(&instance.run(seed, |_, _| ()));
        let right = (0..seeds).filter(is_right).count();
        if right < least {
            misses.push(format!("{}: {right} of {seeds}", instance.name));
        }
    }
    assert!(misses.is_empty(), "{misses:#?}");
}

#[test]
fn failures_push_the_estimate_back_unless_they_are_random() {
    check(instances::failures, [1, 2, 5], 19, 20);
}

#[test]
fn a_step_over_a_cliff_is_taken_back() {
    check(instances::cliffs, [1, 2, 4], 98, 100);
}

#[test]
fn a_cliff_that_has_been_closed_in_on_is_left_alone_until_it_goes() {
    let is_right = |&seed: &u64| {
        let (mut controller, mut falls) = (kepler(&settings(&[0.0], 0.3, seed)), 0);
        let cost =
            |x: &[f64], edge: f64| (x[0] - 2.0).powi(2) + if x[0] > edge { 100.0 } else { 0.0 };
        run(&mut controller, 320, |x| cost(x, 1.0));
        run(&mut controller, 1000, |x| {
            falls += u32::from(x[0] > 1.0);
            cost(x, 1.0)
        });
        run(&mut controller, 2000, |x| cost(x, 5.0));
        falls == 0 && (controller.estimate()[0] - 2.0).abs() < 0.01
    };
    let count = (0..100).filter(is_right).count();
    assert!(count >= 98, "{count}");
}

#[test]
fn the_optimum_is_found_or_kept_through_darkness() {
    check(instances::darkness, [1, 2, 4], 98, 100);
}

#[test]
fn a_jump_after_a_long_rest_is_followed_at_once() {
    check(instances::jumps, [1, 2, 5], 19, 20);
}

#[test]
fn an_absurd_amplitude_is_corrected() {
    check(instances::absurd_amplitudes, [1, 2, 5], 19, 20);
}

#[test]
fn inputs_with_a_resolution_or_a_longest_move_reach_the_optimum() {
    check(instances::limited_inputs, [1, 2, 5], 19, 20);
}

#[test]
fn a_constraint_with_no_weight_is_met() {
    check(instances::unknown_weights, [1, 2, 5], 19, 20);
}

#[test]
fn pure_noise_does_not_move_the_estimate_at_all() {
    for n in [1, 3, 10] {
        let stays = |&seed: &u64| {
            let (mut controller, mut noise) =
                (kepler(&settings(&vec![2.0; n], 0.5, seed)), noise(1.0, seed));
            // A sum of three is nearly normal, with the tails that could pass for a slope.
            run(&mut controller, 3000, |_| noise() + noise() + noise());
            controller.estimate() == vec![2.0; n]
        };
        let count = (0..100).filter(stays).count();
        assert!(count >= 98, "n = {n}: {count}");
    }
}

#[test]
fn a_start_on_a_symmetric_summit_is_left() {
    for (n, seed) in [1, 3].into_iter().flat_map(|n| (0..10).map(move |seed| (n, seed))) {
        let mut controller = kepler(&settings(&vec![0.0; n], 0.3, seed));
        run(&mut controller, 500 * n, |x| x.iter().map(|x| (x * x - 1.0).powi(2)).sum());
        let x = controller.estimate();
        assert!(x.iter().all(|x| (x.abs() - 1.0).abs() < 0.01), "{x:?}");
    }
}

#[test]
fn a_far_start_is_reached_when_the_greatest_amplitude_allows_it() {
    let is_reached = |&seed: &u64| {
        let mut settings = settings(&[500.0, 500.0], 0.5, seed);
        settings.max_amplitude = Some(100.0.into());
        let mut controller = kepler(&settings);
        run(&mut controller, 1000, |x| (x[0] - 1.0).abs() + (x[1] + 2.0).powi(2));
        let x = controller.estimate();
        (x[0] - 1.0).hypot(x[1] + 2.0) < 0.01
    };
    assert!((0..20).filter(is_reached).count() >= 19);
}

#[test]
fn every_stage_is_saved_whole_and_allocates_nothing() {
    let kinds: [Kind; 5] = [
        instances::failures,
        instances::cliffs,
        instances::darkness,
        instances::absurd_amplitudes,
        instances::limited_inputs,
    ];
    for instance in kinds.into_iter().flat_map(|kind| kind(2)) {
        let mut restored: Option<Controller> = None;
        instance.run(0, |whole, cost| {
            if let Some(restored) = &restored {
                assert_eq!(restored.ask(), whole.ask(), "{} at {}", instance.name, whole.steps());
                assert_eq!(restored.estimate(), whole.estimate(), "{}", instance.name);
            }
            if whole.steps() % 23 == 0 {
                let saved = Saved::from_bytes(&whole.save().to_bytes()).unwrap();
                restored = Some(Controller::restore(&saved, whole.design().clone()).unwrap());
            }
            let counted = allocation_counter::measure(|| restored.as_mut().unwrap().tell(cost));
            assert_eq!(counted.count_total, 0, "{}", instance.name);
        });
    }
}
