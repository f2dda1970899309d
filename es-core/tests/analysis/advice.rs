use es_core::Settings;
use es_core::analysis::{Advice, advise};
use std::f64::consts::{SQRT_2, TAU};

fn self_scaling(n: usize, steps: u64) -> Settings {
    let mut settings = Settings::new(vec![0.0; n]);
    settings.amplitude = Some(0.25.into());
    settings.steps = Some(steps);
    settings
}

/// The settings of the paper's penalty example.
fn paper(frequencies: &[f64]) -> Settings {
    let mut settings = self_scaling(frequencies.len(), 8475);
    settings.gain = Some(1.0.into());
    settings.omega = Some(1000.0);
    settings.dt = Some(1.77e-4);
    settings.frequencies = Some(frequencies.to_vec());
    settings
}

fn advice(settings: &Settings, design: &str) -> Vec<Advice> {
    advise(settings, &*es_designs::find(design).unwrap())
}

#[track_caller]
fn assert_only(settings: &Settings, design: &str, field: &str, words: &str) {
    let advice = advice(settings, design);
    assert!(
        matches!(&advice[..], [one] if one.field == field && one.message.contains(words)),
        "{advice:#?}"
    );
}

#[test]
fn the_papers_settings_get_no_warning() {
    for design in es_designs::all() {
        for second in [SQRT_2, 17.0 / 12.0] {
            assert_eq!(advise(&paper(&[1.0, second]), &*design), []);
        }
    }
}

#[test]
fn default_frequencies_are_never_called_resonant_or_aliased() {
    for n in (1..150).chain([1000, 10_000]) {
        let mut settings = paper(&vec![1.0; n]);
        settings.frequencies = None;
        settings.dt = Some(3e-4);
        settings.steps = Some(1);
        assert_only(&settings, "kepler", "steps", "too short");
        settings.steps = Some(250 * n as u64);
        assert_eq!(advice(&settings, "kepler"), [], "n = {n}");
    }
}

#[test]
fn equal_and_resonant_frequencies_are_named() {
    for (frequencies, words) in [
        (&[1.3, 1.0, 1.3][..], "inputs 1 and 3 have equal"),
        (&[2.0, 1.0], "inputs 2 and 1 are in the ratio 1:2"),
        (&[0.2, 0.3], "ratio 2:3"),
        (&[1.0, 1.333], "ratio 3:4"),
        (&[1.0, SQRT_2, 1.0 + SQRT_2], "inputs 1 and 2 add up to that of input 3"),
        (&[1.0, 1.1, 1.2], "inputs 1 and 3 add up to twice that of input 2"),
    ] {
        assert_only(&paper(frequencies), "sinusoidal", "frequencies", words);
    }
}

#[test]
fn a_near_resonance_is_harmless_in_a_run_that_outlasts_its_beat() {
    let mut settings = paper(&[1.0, 1.333]);
    settings.steps = Some(1_000_000);
    assert_eq!(advice(&settings, "sinusoidal"), []);
}

#[test]
fn aliasing_counts_the_demodulators_harmonics() {
    let mut settings = paper(&[1.0, SQRT_2]);
    // √2 is below π radians a step, but the sideband 1 + 2√2 is above.
    settings.dt = Some(1e-3);
    assert_eq!(advice(&settings, "classical-sine"), []);
    assert_only(&settings, "sinusoidal", "omega", "harmonics");
    assert_only(&settings, "classical-triangle", "omega", "harmonics");
    settings.dt = Some(3e-3);
    assert_only(&settings, "classical-sine", "omega", "input 2 is aliased");
    settings.dt = Some(TAU / 4000.0);
    assert_only(&settings, "classical-sine", "omega", "repeats every 4 steps");
}

#[test]
fn the_suggested_step_ends_the_aliasing() {
    for design in es_designs::all() {
        let mut settings = paper(&[1.0, SQRT_2]);
        settings.dt = Some(0.01);
        let message = advise(&settings, &*design).remove(0).message;
        let limit: f64 = message.rsplit(' ').next().unwrap().parse().unwrap();
        settings.dt = Some(limit / 1000.0);
        assert_eq!(advise(&settings, &*design), []);
    }
}

#[test]
fn the_bounded_law_is_not_judged_by_a_design_that_it_does_not_use() {
    let mut settings = paper(&[1.0, SQRT_2]);
    (settings.rule, settings.washout) = (Some(es_core::Rule::Bounded), None);
    // Its faster sinusoid is aliased from π radians a step.
    settings.dt = Some(2e-3);
    assert_eq!(advice(&settings, "kepler"), []);
    settings.dt = Some(3e-3);
    assert_only(&settings, "kepler", "omega", "and it needs more than 2");
}

#[test]
fn short_runs_are_flagged() {
    let mut settings = paper(&[1.0, SQRT_2]);
    settings.steps = Some(100);
    // Ten turns at 0.177 radians a step.
    assert_only(&settings, "sinusoidal", "steps", "355 steps");
    assert_only(&paper(&[1.0, 1.001]), "sinusoidal", "steps", "inputs 1 and 2");
    assert_only(&self_scaling(20, 100), "kepler", "steps", "self-scaling");
    assert_eq!(advice(&self_scaling(2, 400), "kepler"), []);
}

#[test]
fn a_noisy_design_is_flagged_with_the_one_to_use() {
    assert_only(&self_scaling(20, 10_000), "sinusoidal", "design", "by 4430; use `kepler`");
    assert_only(&self_scaling(10_000, 1_000_000), "sinusoidal", "design", "`kepler`");
    assert_eq!(advice(&self_scaling(10_000, 1_000_000), "kepler"), []);
}

#[test]
fn a_washout_above_the_dither_is_flagged() {
    let mut settings = paper(&[1.0, SQRT_2]);
    settings.washout = Some(2000.0);
    assert_only(&settings, "sinusoidal", "washout", "100 or less");
}
