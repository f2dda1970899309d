use super::freshness::Freshness;
use super::link::{Channels, Reading, Snapshot, Stamp};
use super::setpoint::{Grain, Setpoint};
use super::steering::{Input, detour};
use crate::Setup;
use es_core::Settings;
use proptest::prelude::*;
use std::time::Duration;

fn reading(value: f64, stamp: Stamp) -> Reading {
    Reading { value, stamp, fault: None }
}

fn input(grain: Grain, bounds: (f64, f64), max_move: f64) -> Input {
    let mut settings = Settings::new(vec![0.0]);
    (settings.bounds, settings.max_move) = (Some(vec![bounds]), Some(max_move.into()));
    let setup = Setup {
        names: &[],
        settings: &settings,
        steps: 1,
        folder: ".".as_ref(),
        timeout: Duration::ZERO,
        objective: None,
        reads_outputs: false,
    };
    let scale = if grain == Grain::Whole { -0.01 } else { 1.0 };
    let setpoint = Setpoint { grain, scale, offset: 0.003, range: bounds, range_name: "" };
    let labels = Channels { inputs: vec![String::new()], readbacks: vec![], outputs: vec![] };
    Input::new(0, setpoint, &labels, None, &setup)
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn the_way_back_from_anywhere_keeps_to_the_bounds_and_max_move(
        grain in prop::sample::select(&[Grain::Double, Grain::Single, Grain::Whole]),
        (low, width, max_move) in (-5.0..5.0, 0.1..5.0, 0.01..2.0_f64),
        shares in [-0.2..1.2_f64, -0.2..1.2],
    ) {
        let input = input(grain, (low, low + width), max_move);
        let [from, to] = shares.map(|share| input.nearest(low + share.clamp(0.0, 1.0) * width));
        let held = [reading(from, Stamp::Unknown)];
        let way = detour(std::slice::from_ref(&input), &held, &[to]).unwrap();
        let mut last = from;
        for x in way.map(|point| input.nearest(point[0])).chain([to, input.nudged(to)]) {
            let rounding = if grain == Grain::Single { 4e-6 } else { 1e-10 };
            prop_assert!((x - last).abs() <= max_move + rounding, "{last} to {x}");
            prop_assert!((low - 1e-10..=low + width + 1e-10).contains(&x), "{x}");
            last = x;
        }
    }
}

/// A machine whose input was stamped at `written` by clock 1.
fn at(written: u64, output: Stamp) -> Snapshot {
    let inputs = vec![reading(0.0, Stamp::Time { clock: 1, time: written })];
    Channels { inputs, readbacks: vec![], outputs: vec![reading(0.0, output)] }
}

#[test]
fn only_one_clock_can_show_that_an_output_followed_the_write() {
    let follows = |clock, time| {
        let mut freshness = Freshness::new(at(1, Stamp::Time { clock, time: 2 }));
        freshness.observe(&at(5, Stamp::Time { clock, time }), true);
        freshness.is_fresh(0)
    };
    assert!(follows(1, 6));
    assert!(!follows(1, 4), "it was updated just before the write");
    assert!(!follows(2, 900), "the other clock may be ahead");
}

#[test]
fn an_update_counts_only_after_the_read_backs_have_arrived() {
    let mut freshness = Freshness::new(at(1, Stamp::Beat(0)));
    for (beat, arrived, is_fresh) in
        [(1, false, false), (2, true, false), (2, true, false), (3, true, true), (4, false, false)]
    {
        freshness.observe(&at(5, Stamp::Beat(beat)), arrived);
        assert_eq!(freshness.is_fresh(0), is_fresh, "at beat {beat}");
    }
}
