use crate::{Seeker, Settings, valley};
use es_core::{Controller, Goal};
use matched_es::*;

#[test]
fn both_rules_find_the_minimum() {
    for settings in [Settings::new(2), Settings::fixed_gain(2)] {
        let estimate = settings.create().unwrap().run(3000, valley);
        assert!(valley(&estimate) < 0.1, "{estimate:?}");
    }
}

fn assert_same_run(through_c: Settings, direct: &es_core::Settings, design: &str) {
    let seeker = through_c.create().unwrap();
    let mut controller = Controller::new(direct, es_designs::find(design).unwrap()).unwrap();
    // The saved form holds every setting, even one that this run is too short to show.
    assert!(seeker.save().starts_with(&controller.save().to_bytes()));
    for step in 0..200 {
        assert_eq!(seeker.read(es_seeker_ask), controller.ask());
        let cost = if step % 50 == 7 { f64::NAN } else { valley(controller.ask()) };
        seeker.tell(cost);
        controller.tell(cost);
    }
    assert_eq!(seeker.read(es_seeker_estimate), controller.estimate());
    assert_eq!(seeker.read(es_seeker_amplitude), controller.amplitude());
    assert_eq!(unsafe { (es_seeker_steps(seeker.0), es_seeker_skipped(seeker.0)) }, (200, 4));
}

#[test]
fn each_fixed_gain_setting_reaches_the_controller() {
    let through_c = Settings::fixed_gain(2)
        .text(c"design", c"Triangle_Cosine")
        .text(c"goal", c"Maximize")
        .numbers(c"bounds", &[-1.0, 2.0, -3.0, f64::INFINITY])
        .numbers(c"gain", &[0.01, 0.02])
        .numbers(c"frequencies", &[1.0, 1.3])
        .numbers(c"phases", &[0.5, 0.25])
        .integer(c"dt", 2)
        .number(c"steps", 2e2)
        .number(c"washout", 0.03)
        .number(c"lowpass", 0.4)
        .number(c"demodulation_delay", 0.6)
        .number(c"final_amplitude", 0.05);
    let mut direct = es_core::Settings::new(vec![0.0; 2]);
    (direct.amplitude, direct.final_amplitude) = (Some(0.2.into()), Some(0.05.into()));
    (direct.goal, direct.dt, direct.steps) = (Goal::Maximize, Some(2.0), Some(200));
    direct.bounds = Some(vec![(-1.0, 2.0), (-3.0, f64::INFINITY)]);
    (direct.gain, direct.omega) = (Some(vec![0.01, 0.02].into()), Some(0.3));
    (direct.frequencies, direct.phases) = (Some(vec![1.0, 1.3]), Some(vec![0.5, 0.25]));
    (direct.washout, direct.lowpass) = (Some(0.03), Some(0.4));
    direct.demodulation_delay = Some(0.6);
    assert_same_run(through_c, &direct, "triangle-cosine");
}

#[test]
fn each_self_scaling_setting_reaches_the_controller() {
    let through_c = Settings::new(2)
        .integer(c"seed", u64::MAX)
        .number(c"min_amplitude", 0.01)
        .numbers(c"max_amplitude", &[0.3, 0.5]);
    let mut direct = es_core::Settings::new(vec![0.0; 2]);
    (direct.amplitude, direct.seed) = (Some(0.2.into()), u64::MAX);
    direct.min_amplitude = Some(0.01.into());
    direct.max_amplitude = Some(vec![0.3, 0.5].into());
    assert_same_run(through_c, &direct, "kepler");
}

#[test]
fn a_restored_seeker_continues_bit_for_bit() {
    for settings in [Settings::new(3), Settings::fixed_gain(3)] {
        for steps in [0, 1, 2, 101] {
            let seeker = settings.create().unwrap();
            seeker.run(steps, valley);
            let restored = Seeker::restore(&seeker.save()).unwrap();
            assert_eq!(restored.run(100, valley), seeker.run(100, valley));
        }
    }
}

#[test]
fn a_step_allocates_nothing_even_when_it_fails() {
    for n in [1, 2, 10, 150] {
        for settings in [Settings::new(n), Settings::fixed_gain(n).number(c"gain", 1e-4)] {
            let seeker = settings.numbers(c"bounds", &[-0.5, 0.5].repeat(n)).create().unwrap();
            let mut x = vec![0.0; n];
            let counted = allocation_counter::measure(|| unsafe {
                for step in 0..1000 {
                    assert_eq!(es_seeker_ask(seeker.0, x.as_mut_ptr(), n), ES_OK);
                    seeker.tell(if step % 9 == 4 { f64::NAN } else { valley(&x) });
                    assert_eq!(es_seeker_estimate(seeker.0, x.as_mut_ptr(), n), ES_OK);
                    assert_eq!(es_seeker_amplitude(seeker.0, x.as_mut_ptr(), n), ES_OK);
                }
                assert_eq!(es_seeker_ask(seeker.0, x.as_mut_ptr(), n - 1), ES_INVALID);
            });
            assert_eq!(counted.count_total, 0, "{n} inputs");
            // The counter does see this library's allocations.
            let saving =
                || unsafe { _ = es_seeker_save(seeker.0, std::ptr::null_mut(), 0, &mut 0) };
            assert!(allocation_counter::measure(saving).count_total > 0);
        }
    }
}

#[test]
fn a_diverged_seeker_hands_out_no_input() {
    let seeker = Settings::fixed_gain(1).number(c"washout", 0.0).create().unwrap();
    seeker.tell(1e30);
    seeker.tell(1e30);
    let mut x = [7.0];
    for reader in [es_seeker_ask, es_seeker_estimate] {
        assert_eq!(unsafe { reader(seeker.0, x.as_mut_ptr(), 1) }, ES_DIVERGED);
    }
    assert_eq!(unsafe { es_seeker_tell(seeker.0, 0.0) }, ES_DIVERGED);
    assert_eq!((x, crate::error().as_str()), ([7.0], "the estimate diverged after 2 steps"));
}
