use crate::{Late, Run, bowl, controller, noise, settings};
use es_core::{Controller, Hold, Rule, Saved, StepTest};

#[test]
fn the_delay_the_settling_time_and_the_noise_are_measured() {
    for (delay, lag) in [(0, 0.0), (1, 0.0), (7, 0.0), (45, 0.0), (0, 12.0), (3, 4.0), (30, 20.0)] {
        let (mut late, mut noise) = (Late::new(delay, lag, 8.0), noise(1));
        let run = Run::of(&settings(2, 2000), |_, x| [late.pass(bowl(x)) + 0.01 * noise()]);
        let found = run.findings();
        // A lag has 2.5% left after ln 40 time constants. Even noise has a variance of 1/3.
        let settling = delay as f64 + lag * 40_f64.ln();
        let near =
            |found: Option<f64>, truth: f64| (found.unwrap() - truth).abs() <= 0.5 + 0.1 * truth;
        assert!(near(found.delay, delay as f64) && near(found.settling, settling), "{found:?}");
        assert!((0.4..1.8).contains(&(found.noise.unwrap() * 3_f64.sqrt() / 0.01)), "{found:?}");
        for (time, share) in found.response.into_iter().filter(|p| p.0 > delay as f64 + 4.0) {
            assert!((1.0 - (-(time - delay as f64) / lag).exp() - share).abs() < 0.08);
        }
    }
}

#[test]
fn a_static_plant_takes_a_short_test_and_ever_fewer_audits() {
    for seed in 0..30 {
        let (inputs, mut noise) = (1 + seed as usize % 4, noise(seed));
        let size = [0.0, 0.003, 0.03][seed as usize % 3];
        let mut settings = settings(inputs, 8000);
        // A dither that cannot vanish, so that only the hold repeats an input.
        (settings.min_amplitude, settings.seed) = (Some(0.1.into()), seed);
        let run = Run::of(&settings, |_, x| [bowl(x) + size * noise()]);
        assert!(run.findings().test_steps <= 12 && run.controller.hold() == 1.0, "seed {seed}");
        let audited = |steps: &[Vec<f64>]| {
            let holds = steps.chunk_by(|a, b| a == b).map(<[_]>::len);
            holds.filter(|&hold| hold >= 4).sum::<usize>() as f64 / steps.len() as f64
        };
        let (early, late) = (audited(&run.inputs[12..500]), audited(&run.inputs[2000..]));
        assert!(late < early / 2.0 && late < 0.03, "seed {seed}: {early}, then {late}");
    }
}

#[test]
fn the_test_stays_within_the_bounds_and_the_first_amplitude() {
    let mut settings = settings(3, 3000);
    settings.bounds = Some(vec![(0.0, 3.0), (-0.1, 0.0), (-3.0, 3.0)]);
    settings.amplitude = Some(vec![0.5, 0.05, 0.2].into());
    let run = Run::late(&settings, 40, 10.0);
    let test = &run.inputs[..run.findings().test_steps as usize];
    for (i, allowed) in [0.0..=0.5, -0.05..=0.0, -0.2..=0.2].into_iter().enumerate() {
        assert!(test.len() > 100 && test.iter().all(|input| allowed.contains(&input[i])));
    }
}

#[test]
fn a_plant_that_turns_slow_gets_a_longer_hold() {
    let mut late = Late::new(0, 0.0, 4.0);
    let run = Run::of(&settings(1, 6000), |step, x| {
        if step == 30 {
            late = Late::new(6, 5.0, late.state);
        }
        [late.pass(bowl(x))]
    });
    run.assert_ends_at(2.0, 0.02);
    let changes = run.findings().changes;
    assert!(changes[0].1 == 1.0 && changes.last().unwrap().1 > 6.0, "{changes:?}");
}

#[test]
fn a_slow_effect_that_undoes_a_quick_one_is_found_at_a_bound() {
    // At once, more is always better. In the end, 2 is best.
    let mut late = Late::new(0, 400.0, 0.0);
    let mut settings = settings(1, 100_000);
    settings.bounds = Some(vec![(-1.0, 4.0)]);
    Run::of(&settings, |_, x| [late.pass(x[0] * x[0]) - 4.0 * x[0]]).assert_ends_at(2.0, 0.05);
}

#[test]
fn a_moving_optimum_is_not_taken_for_a_slow_plant() {
    let best = |step: u64| 3.0 + (step as f64 / 150.0).sin();
    let run = Run::of(&settings(1, 3000), |step, x| [(x[0] - best(step)).powi(2)]);
    assert!(
        run.findings().test_steps <= 70 && run.controller.hold() == 1.0,
        "{:?}",
        run.findings()
    );
    run.assert_ends_at(best(3000), 0.2);
}

#[test]
fn a_push_at_which_the_plant_fails_is_moved() {
    let mut late = Late::new(0, 6.0, 4.0);
    let plant = |_, x: &[f64]| [if x[0] < -0.1 { f64::NAN } else { late.pass(bowl(x)) }];
    let run = Run::of(&settings(1, 3000), plant);
    assert!((run.findings().lag.unwrap() - 6.0).abs() < 0.5);
    run.assert_ends_at(2.0, 0.02);
}

#[test]
fn a_run_that_is_too_short_is_told_a_length_that_does() {
    let mut steps = 60;
    for _ in 0..3 {
        let run = Run::late(&settings(1, steps), 10, 30.0);
        let Some(needed) = run.findings().steps_needed else {
            assert!(steps > 60 && run.findings().warnings().is_empty());
            return run.assert_ends_at(2.0, 0.3);
        };
        assert!(needed > steps && run.findings().warnings()[0].contains(&needed.to_string()));
        steps = needed;
    }
    panic!("{steps} steps are still too few");
}

#[test]
fn a_cost_that_never_answers_ends_the_test_with_a_warning() {
    let found = Run::of(&settings(2, 1000), |_, _| [3.0]).findings();
    assert!(found.test == StepTest::NoResponse && found.test_steps <= 250);
    assert!(found.warnings()[0].contains("did not answer"));
}

#[test]
fn a_probe_measures_each_slope_and_curvature_and_returns_to_the_start() {
    let mut settings = settings(3, 2000);
    settings.hold = Some(Hold::Probe);
    settings.bounds = Some(vec![(-1.0, 1.0), (0.0, 1.0), (-1.0, 1.0)]);
    let run = Run::late(&settings, 4, 6.0);
    let survey = run.findings().survey.unwrap();
    for (slope, curvature) in survey.derivatives.into_iter().map(Option::unwrap) {
        assert!((slope + 4.0).abs() < 0.02 && (curvature - 2.0).abs() < 0.1, "{slope} {curvature}");
    }
    assert!(survey.finished && run.controller.ask() == [0.0; 3]);
    assert!(run.inputs.iter().flatten().all(|x| x.abs() <= 0.5));
}

#[test]
fn a_run_restored_at_every_step_is_the_same_bit_for_bit() {
    for hold in [Hold::Auto, Hold::Probe, Hold::Seconds(9.0)] {
        let mut settings = settings(2, 700);
        settings.hold = Some(hold);
        let (mut whole, mut broken) = (controller(&settings), controller(&settings));
        let (mut late, mut noise) = (Late::new(2, 3.0, 8.0), noise(2));
        for step in 0..700 {
            assert_eq!(whole.ask(), broken.ask(), "{hold:?} at step {step}");
            let cost = late.pass(bowl(whole.ask())) + 0.01 * noise();
            let cost = if step % 13 == 0 { f64::NAN } else { cost };
            whole.tell(cost);
            broken.tell(cost);
            let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
            broken = Controller::restore(&saved, whole.design().clone()).unwrap();
        }
        assert_eq!(whole.hold_findings(), broken.hold_findings());
    }
}

#[test]
fn no_step_allocates() {
    let (mut controller, mut late) = (controller(&settings(2, 5000)), Late::new(0, 9.0, 8.0));
    late.pipe.reserve(2);
    let counted = allocation_counter::measure(|| {
        (0..5000).for_each(|_| controller.tell(late.pass(bowl(controller.ask()))));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn no_readings_however_absurd_break_the_bounds_or_the_saved_state() {
    let absurd = [f64::NAN, f64::INFINITY, f64::MAX, f64::MIN, 1e-310, 0.0, 1e154];
    for seed in 0..60 {
        let (mut settings, mut noise) = (settings(2, 1500), noise(seed));
        (settings.bounds, settings.max_skips) = (Some(vec![(-1.0, 3.0); 2]), Some(1500));
        settings.rule = Some(Rule::SelfScaling);
        let (share, scale) = ([0.01, 0.3, 1.0][seed as usize % 3], [1.0, 1e300][seed as usize % 2]);
        let mut late = Late::new(seed as usize % 5, 3.0, 8.0);
        let run = Run::of(&settings, |_, x| {
            let cost = scale * late.pass(bowl(x));
            [if noise().abs() < share { absurd[(noise().abs() * 6.99) as usize] } else { cost }]
        });
        assert!(run.inputs.iter().flatten().all(|x| (-1.0..=3.0).contains(x)));
        let design = run.controller.design().clone();
        assert!(Controller::restore(&run.controller.save(), design).is_ok(), "seed {seed}");
    }
}

#[test]
fn a_wrong_way_start_that_looks_static_through_noise_is_found_out() {
    for seed in 0..10 {
        let (mut slow, mut quick) = (Late::new(0, 10.0, 0.0), Late::new(0, 2.0, 0.0));
        let (mut settings, mut noise) = (settings(1, 8000), noise(seed));
        settings.seed = seed;
        let run = Run::of(&settings, |_, x| {
            [bowl(&[2.0 * slow.pass(x[0]) - quick.pass(x[0])]) + 0.2 * noise()]
        });
        run.assert_ends_at(2.0, 0.3);
    }
}
