//! `bounds`, `max_move` and `resolution`.

use crate::{RULES, bowl, controller, distance, run, settings};
use es_core::{Constraint, Controller, Hold, LeaveAt, Limit, Rule, Saved, Settings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

#[derive(Clone, Debug)]
enum Event {
    /// The plant's own cost, with every guard content.
    Usual,
    /// Any cost, constrained output, tripping output and condition.
    Reading([f64; 4]),
    Restore,
    /// The run is stopped, left at the start or the estimate, and resumed.
    Interruption(bool),
}

fn event() -> impl Strategy<Value = Event> {
    let wild = || prop_oneof![4 => -2.0..2.0, 1 => any::<f64>(), 1 => Just(f64::NAN), 1 => Just(f64::INFINITY)];
    prop_oneof![
        30 => Just(Event::Usual),
        6 => wild().prop_map(|cost| Event::Reading([cost, 0.0, 0.0, 1.0])),
        3 => [wild(), wild(), wild(), wild()].prop_map(Event::Reading),
        1 => Just(Event::Restore),
        1 => any::<bool>().prop_map(Event::Interruption),
    ]
}

/// A start, the room below and above it, a resolution, and the room by which a move exceeds that.
fn input() -> impl Strategy<Value = [f64; 5]> {
    let room = || prop_oneof![0.3..3.0, Just(0.3)];
    let resolution = prop_oneof![Just(0.0), Just(0.1), 0.001..0.3];
    let spare = prop_oneof![0.01..0.5, Just(f64::INFINITY)];
    (-5.0..5.0, prop_oneof![room(), Just(0.0)], room(), resolution, spare)
        .prop_map(<[f64; 5]>::from)
}

fn check_move(inputs: &[[f64; 5]], last: &mut Vec<f64>, next: &[f64]) {
    for ((&[start, below, above, resolution, spare], last), next) in
        inputs.iter().zip(&*last).zip(next)
    {
        assert!((start - below..=start + above).contains(next), "{next} is out of bounds");
        assert!((next - last).abs() <= resolution + spare + 1e-9 * resolution, "{last} to {next}");
        let cells = (next - start) / resolution;
        assert!(
            resolution == 0.0 || (cells - cells.round()).abs() < 1e-6,
            "{next} is off the grid"
        );
    }
    *last = next.to_vec();
}

fn limited(rule: Rule, inputs: &[[f64; 5]], hold: Option<Hold>) -> Settings {
    let each = |of: fn(&[f64; 5]) -> f64| inputs.iter().map(of).collect::<Vec<_>>();
    let mut settings = settings(rule, &each(|input| input[0]));
    settings.bounds = Some(inputs.iter().map(|x| (x[0] - x[1], x[0] + x[2])).collect());
    settings.amplitude = None;
    settings.resolution = Some(each(|input| input[3]).into());
    settings.max_move = Some(each(|input| input[3] + input[4]).into());
    settings.constraints = vec![Constraint::unweighted("g", None, Some(1.0))];
    settings.trips = vec![Limit::new("loss", None, Some(1.8))];
    settings.only_while = vec![Limit::new("charge", Some(0.0), None)];
    settings.hold = hold.filter(|_| settings.gain.is_none());
    settings
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn no_readings_or_interruptions_make_an_input_break_a_limit(
        rule in prop::sample::select(&RULES[..]),
        hold in prop::sample::select(&[None, Some(Hold::Auto), Some(Hold::Seconds(3.0))][..]),
        inputs in prop::collection::vec(input(), 1..4),
        events in prop::collection::vec(event(), 0..150),
    ) {
        let settings = limited(rule, &inputs, hold);
        let (mut controller, mut last) = (controller(&settings), settings.start.clone());
        for event in events.into_iter().chain([Event::Interruption(false)]) {
            match event {
                Event::Usual | Event::Reading(_) => {
                    check_move(&inputs, &mut last, controller.ask());
                    let usual = [bowl(&last), last[0] - settings.start[0], 0.0, 1.0];
                    controller.tell_outputs(if let Event::Reading(outputs) = &event { outputs } else { &usual });
                }
                Event::Restore => {
                    let saved = Saved::from_bytes(&controller.save().to_bytes()).unwrap();
                    controller = Controller::restore(&saved, controller.design().clone()).unwrap();
                }
                Event::Interruption(back) => {
                    let place = if back { LeaveAt::Start } else { LeaveAt::Estimate };
                    controller.way_out(place).for_each(|next| check_move(&inputs, &mut last, &next));
                    if controller.trip().is_none() && !controller.diverged() {
                        prop_assert_eq!(&last[..], if back { &settings.start } else { controller.estimate() });
                    }
                    controller.moved_to(&last).unwrap();
                    controller.go_on(None);
                }
            }
        }
    }
}

#[test]
fn a_move_cut_into_several_does_not_mislead_a_rule() {
    for rule in RULES {
        let mut settings = settings(rule, &[0.0, 0.0]);
        settings.max_move = Some(0.03.into());
        let mut controller = controller(&settings);
        run(&mut controller, if rule == Rule::Fitted { 500 } else { 8000 }, |x| [bowl(x)]);
        let within = if settings.gain.is_some() { 0.25 } else { 0.01 };
        let estimate = controller.estimate();
        assert!(distance(estimate, &[1.0, 1.0]) < within, "{rule}: {estimate:?}");
    }
}

#[test]
fn a_whole_number_is_found_exactly_beside_a_continuous_input() {
    for (rule, steps, seeds) in [(Rule::SelfScaling, 600, 20), (Rule::Fitted, 100, 5)] {
        for seed in 0..seeds {
            let mut settings = settings(rule, &[0.0, 0.0]);
            (settings.amplitude, settings.seed) = (Some(0.5.into()), seed);
            settings.resolution = Some(vec![1.0, 0.0].into());
            let mut controller = controller(&settings);
            run(&mut controller, steps, |x| [(x[0] - 4.0).powi(2) + (x[1] - 0.3).powi(2)]);
            let x = controller.estimate();
            assert!(x[0] == 4.0 && (x[1] - 0.3).abs() < 0.01, "{rule}, seed {seed}: {x:?}");
        }
    }
}

#[test]
fn limits_that_leave_no_move_are_refused() {
    let refusal = |resolution: f64, max_move: f64| {
        let mut settings = settings(Rule::SelfScaling, &[1.0]);
        settings.bounds = Some(vec![(0.0, 2.0)]);
        (settings.resolution, settings.max_move) = (Some(resolution.into()), Some(max_move.into()));
        settings.resolved().unwrap_err().to_string()
    };
    assert!(refusal(0.5, 0.4).contains("must be at least `resolution`"));
    assert!(refusal(1.5, 2.0).contains("no value in its bounds but the start"));
    assert!(refusal(0.0, 1e-20).contains("too small to change input 1"));
    assert!(refusal(-1.0, 1.0).starts_with("`resolution`"));
}
