//! `trips` and `only_while`.

use crate::{RULES, bowl, controller, distance, run, settings};
use es_core::{Controller, LeaveAt, Limit, Rule, Status};

/// The way to the bowl's minimum crosses the trip, on the first input.
fn with_trip(rule: Rule, seed: u64) -> Controller {
    let mut settings = settings(rule, &[0.0, 0.0]);
    (settings.trips, settings.seed) = (vec![Limit::new("loss", None, Some(0.7))], seed);
    settings.max_skips = Some(3);
    controller(&settings)
}

#[test]
fn one_reading_beyond_a_trip_ends_the_run_and_leads_back_inside() {
    for (rule, seed) in RULES.into_iter().flat_map(|rule| (0..20).map(move |seed| (rule, seed))) {
        let (mut controller, mut applied) = (with_trip(rule, seed), vec![vec![0.0; 2]]);
        while applied.last().unwrap()[0] <= 0.7 {
            assert!(controller.status() == Status::Running && controller.steps() < 5000, "{rule}");
            applied.extend(run(&mut controller, 1, |x| [bowl(x), x[0]]));
        }
        assert_eq!(controller.status(), Status::Tripped);
        assert_eq!(controller.trip().unwrap().value, applied.last().unwrap()[0]);
        let way: Vec<_> = controller.way_out(LeaveAt::Estimate).collect();
        assert!(way.len() == 1 && way[0][0] < 0.7 && applied.contains(&way[0]), "{rule}: {way:?}");
        // Good readings do not undo a trip.
        assert_eq!(run(&mut controller, 3, |x| [bowl(x), 0.0]), vec![way[0].clone(); 3]);
        assert_eq!(controller.status(), Status::Tripped);
    }
}

#[test]
fn the_input_does_not_move_while_a_trips_output_is_missing() {
    for rule in RULES {
        let mut controller = with_trip(rule, 0);
        run(&mut controller, 7, |x| [bowl(x), 0.0]);
        let input = controller.ask().to_vec();
        assert_eq!(run(&mut controller, 3, |x| [bowl(x), f64::NAN]), vec![input.clone(); 3]);
        assert_eq!(controller.status(), Status::Running);
        controller.tell_outputs(&[1.0]);
        assert_eq!((controller.status(), controller.ask()), (Status::TooManyMissing, &input[..]));
    }
}

#[test]
fn an_infinite_reading_trips_even_while_the_run_waits() {
    let mut settings = settings(Rule::SelfScaling, &[0.0]);
    settings.trips = vec![Limit::new("loss", None, Some(5.0))];
    settings.only_while = vec![Limit::new("charge", Some(10.0), None)];
    let mut controller = controller(&settings);
    controller.tell_outputs(&[f64::NAN, f64::INFINITY, 0.0]);
    assert_eq!(controller.status(), Status::Tripped);
}

#[test]
fn readings_outside_only_while_teach_nothing_and_are_not_missing() {
    for rule in RULES {
        let mut settings = settings(rule, &[0.0, 0.0]);
        settings.only_while = vec![Limit::new("charge", Some(10.0), None)];
        let (mut steady, mut interrupted) = (controller(&settings), controller(&settings));
        for controller in [&mut steady, &mut interrupted] {
            run(controller, 21, |x| [bowl(x), 11.0]);
        }
        let waited =
            run(&mut interrupted, 300, |x| [if x[0] > 0.0 { f64::NAN } else { -1e9 }, 0.0]);
        assert!(waited[1..].iter().all(|input| input == steady.estimate()), "{rule}");
        assert!(interrupted.is_waiting() && interrupted.skipped() == 0);
        assert!(!interrupted.evaluate(&[0.0, 0.0], &[1.0, 0.0]).counts);

        run(&mut interrupted, 41, |x| [bowl(x), 11.0]);
        run(&mut steady, 40, |x| [bowl(x), 11.0]);
        // Only the fitted rule has a use for the reading that showed the charge to be back.
        let within = if rule == Rule::Fitted { 0.01 } else { 0.0 };
        assert!(distance(steady.estimate(), interrupted.estimate()) <= within, "{rule}");
    }
}

#[test]
fn outputs_are_found_by_name() {
    let mut controller = with_trip(Rule::SelfScaling, 0);
    let names = |names: [&str; 3]| names.map(String::from);
    let refusal = controller.name_outputs(&names(["cost", "other", "Loss"])).unwrap_err();
    assert!(refusal.field == "trips" && refusal.problem.contains("did you mean `Loss`"));
    controller.name_outputs(&names(["cost", "other", "loss"])).unwrap();
    controller.tell_outputs(&[1.0, 9.0, 0.0]);
    assert_eq!(controller.status(), Status::Running);
    controller.tell_outputs(&[1.0, 0.0, 9.0]);
    assert_eq!(controller.status(), Status::Tripped);
}
