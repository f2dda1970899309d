//! The fixed-gain law.

use es_core::lanes::LANES;
use es_core::{Batch, Controller, Goal, Phase, RestoreError, Saved, Settings};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn cost(x: &[f64]) -> f64 {
    x.iter().enumerate().map(|(i, x)| (x - 0.3 * i as f64).abs()).sum::<f64>() + 7.0
}

/// Every option at once.
fn busy(n: usize) -> Settings {
    let each =
        |first: f64, more: f64| (0..n).map(|i| first + more * (i % 5) as f64).collect::<Vec<_>>();
    let mut settings = Settings::new(each(0.9, -0.2));
    settings.amplitude = Some(each(0.2, 0.05).into());
    settings.final_amplitude = Some(0.05.into());
    settings.gain = Some(each(1.0, 0.5).into());
    settings.phases = Some(each(0.0, 1.3));
    settings.bounds = Some(vec![(-0.1, 1.0); n]);
    (settings.omega, settings.dt, settings.steps) = (Some(150.0), Some(2e-3), Some(400));
    (settings.washout, settings.lowpass, settings.demodulation_delay) =
        (Some(9.0), Some(40.0), Some(1e-3));
    settings
}

fn config() -> ProptestConfig {
    ProptestConfig {
        cases: 48,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

#[test]
fn every_option_follows_the_formulas() {
    let (n, dt) = (3, 2e-3);
    let mut settings = busy(n);
    settings.goal = Goal::Maximize;
    let mut controller =
        Controller::new(&settings, es_designs::find("sinusoidal").unwrap()).unwrap();
    let frequencies = controller.settings().frequencies.clone().unwrap();
    let (first, gain) = (settings.amplitude.unwrap().to_vec(n), settings.gain.unwrap().to_vec(n));
    let (mut x, mut xi, mut level) = (settings.start, vec![0.0; n], None);
    for step in 0..400 {
        let t = f64::from(step) * dt;
        let a = |i: usize| first[i] * (0.05 / first[i]).powf(f64::from(step) / 399.0);
        let theta = |i: usize, t: f64| 150.0 * frequencies[i] * t + 1.3 * i as f64;
        (0..n).for_each(|i| x[i] = x[i].clamp(-0.1 + a(i), 1.0 - a(i)));
        let input: Vec<_> = (0..n).map(|i| x[i] + a(i) * theta(i, t).sin()).collect();
        assert!((0..n).all(|i| (controller.ask()[i] - input[i]).abs() < 1e-11), "step {step}");
        controller.tell(-cost(controller.ask()));
        let level = level.get_or_insert(cost(&input));
        let residual = cost(&input) - *level;
        *level += (1.0 - (-9.0 * dt).exp()) * residual;
        for i in 0..n {
            let others: f64 = (0..n)
                .filter(|j| *j != i)
                .map(|j| 2.0 * theta(j, t - 1e-3).cos().powi(2))
                .product();
            let m = 2.0 * theta(i, t - 1e-3).sin() * others;
            xi[i] += (1.0 - (-40.0 * dt).exp()) * (residual * m / a(i) - xi[i]);
            x[i] -= dt * gain[i] * xi[i];
        }
    }
    assert_eq!(controller.amplitude(), [0.05; 3]);
}

#[test]
fn a_step_allocates_nothing() {
    for design in es_designs::all() {
        for n in [1, 2, 7, 300] {
            let mut controller = Controller::new(&busy(n), design.clone()).unwrap();
            let allocations = allocation_counter::measure(|| {
                for step in 0..600 {
                    controller.tell(if step % 50 == 3 { f64::NAN } else { cost(controller.ask()) });
                }
            });
            assert_eq!(allocations.count_total, 0, "{} with {n} inputs", design.name());
        }
    }
}

#[test]
fn missing_measurements_are_counted_and_move_nothing() {
    let mut settings = busy(2);
    settings.bounds = None;
    let mut controller = Controller::new(&settings, es_designs::find("kepler").unwrap()).unwrap();
    (0..20).for_each(|_| controller.tell(cost(controller.ask())));
    let before = controller.estimate().to_vec();
    [f64::NAN, f64::INFINITY, f64::NEG_INFINITY].into_iter().for_each(|y| controller.tell(y));
    assert_eq!(
        (controller.estimate(), controller.skipped(), controller.steps()),
        (&before[..], 3, 23)
    );
}

#[test]
fn a_saved_controller_is_checked() {
    let controller = Controller::new(&busy(2), es_designs::find("kepler").unwrap()).unwrap();
    let other = Controller::restore(&controller.save(), es_designs::find("sinusoidal").unwrap());
    assert!(matches!(other, Err(RestoreError::OtherDesign { .. })));
    let mut bytes = controller.save().to_bytes();
    assert!((0..bytes.len()).all(|cut| Saved::from_bytes(&bytes[..cut]).is_err()));
    let version = bytes.windows(7).position(|key| key == b"version").unwrap() + 7;
    bytes[version] = 9;
    assert!(matches!(Saved::from_bytes(&bytes), Err(RestoreError::Damaged(_))));
    let (body, sum) = bytes.split_last_chunk_mut().unwrap();
    *sum = crc32fast::hash(body).to_le_bytes();
    assert_eq!(Saved::from_bytes(&bytes), Err(RestoreError::Version(9)));
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn no_input_leaves_the_bounds(design in 0..6usize, costs in prop::collection::vec(-1e6..1e6, 200)) {
        let mut settings = busy(3);
        settings.bounds = Some(vec![(0.1, 0.9), (0.7, 0.7), (0.3, f64::INFINITY)]);
        let mut controller = Controller::new(&settings, es_designs::all().remove(design)).unwrap();
        for y in costs {
            let x = controller.ask();
            prop_assert!((0.1..=0.9).contains(&x[0]) && x[1] == 0.7 && x[2] >= 0.3, "{x:?}");
            controller.tell(y);
        }
    }

    #[test]
    fn a_restored_controller_continues_bit_for_bit(n in 1..6usize, design in 0..6usize, cut in 0..500u32) {
        let design = es_designs::all().remove(design);
        let mut first = Controller::new(&busy(n), design.clone()).unwrap();
        (0..cut).for_each(|_| first.tell(cost(first.ask())));
        let saved = Saved::from_bytes(&first.save().to_bytes()).unwrap();
        let mut second = Controller::restore(&saved, design).unwrap();
        for _ in 0..300 {
            prop_assert_eq!(first.ask(), second.ask());
            first.tell(cost(first.ask()));
            second.tell(cost(second.ask()));
        }
    }

    #[test]
    fn a_lane_of_a_batch_is_a_controller(n in 1..6usize, design in 0..6usize, lane in 0..LANES, gap in 0..200usize) {
        let (design, mut settings) = (es_designs::all().remove(design), busy(n));
        let start = vec![std::array::from_fn(|l| l as f64 / LANES as f64); n];
        settings.start = start.iter().map(|row| row[lane]).collect();
        let mut batch = Batch::new(&settings, design.clone(), &start).unwrap();
        let mut single = Controller::new(&settings, design).unwrap();
        for step in 0..200 {
            let input = |l: usize| batch.ask().iter().map(|row| row[l]).collect::<Vec<_>>();
            prop_assert_eq!(single.ask(), input(lane));
            let costs = std::array::from_fn(|l| if step == gap && l % 2 == 0 { f64::NAN } else { cost(&input(l)) });
            batch.tell(&costs);
            single.tell(costs[lane]);
        }
    }

    #[test]
    fn a_demodulator_is_its_own_factor_times_the_others(design in 0..6usize, turns in prop::collection::vec(0.0..1.0, 1..9)) {
        let (design, n) = (es_designs::all().remove(design), turns.len());
        let mut phases: Vec<_> = turns.into_iter().map(Phase::from_turns).collect();
        // Where h is zero, which a division would trip over.
        phases[0] = Phase::QUARTER;
        let factors = |i: usize| design.as_product().unwrap().factors(phases[i], n);
        let mut m = vec![0.0; n];
        design.demodulate(&phases, &mut m);
        for i in 0..n {
            let expected = factors(i).own * (0..n).filter(|j| *j != i).map(|j| factors(j).other).product::<f64>();
            prop_assert!((m[i] - expected).abs() < 1e-12);
        }
    }
}
