//! The reference inputs are from `cernml-extremum-seeking` 4.2.1, after so many costs each.

use crate::{check_saving, controller};
use es_core::{Goal, Rule, Settings};
use std::f64::consts::TAU;

fn settings(start: &[f64], gain: f64, amplitude: f64) -> Settings {
    let mut settings = Settings::new(start.to_vec());
    settings.rule = Some(Rule::Bounded);
    (settings.gain, settings.amplitude) = (Some(gain.into()), Some(amplitude.into()));
    settings
}

fn follows(settings: &Settings, cost: fn(&[f64]) -> f64, reference: [(u64, &[f64]); 6]) {
    let mut controller = controller(settings, "kepler");
    assert_eq!(controller.ask(), settings.start);
    for (step, expected) in reference {
        while controller.steps() < step {
            controller.tell(cost(controller.ask()));
        }
        let input = controller.ask();
        assert!(
            input.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-11),
            "{step}: {input:?}"
        );
    }
}

#[test]
fn it_follows_the_package_at_its_defaults_whatever_dt_is() {
    for dt in [1.0, 0.02] {
        let mut settings = settings(&[0.5], 0.2, 0.1);
        settings.dt = Some(dt);
        follows(
            &settings,
            |x| (x[0] - 1.0).powi(2),
            [
                (1, &[0.5329419650062036]),
                (2, &[0.5589241567081725]),
                (3, &[0.5746951328725853]),
                (10, &[0.416341345543143]),
                (100, &[0.4119322987728507]),
                (300, &[0.6670887523238942]),
            ],
        );
    }
}

#[test]
fn it_follows_the_package_with_bounds_and_a_size_for_each_input() {
    let mut settings = settings(&[0.0; 3], 2.0, 1.0);
    settings.amplitude = Some(vec![0.2, 0.1, 0.3].into());
    settings.bounds = Some(vec![(-1.0, 0.6), (-1.0, 1.0), (-0.25, 1.0)]);
    follows(
        &settings,
        |x| (x[0] - 1.0).abs() + (x[1] + 0.5).powi(2) + x[2] * x[0],
        [
            (1, &[-0.0689604098073731, -0.048828820959525995, -0.18847895278011104]),
            (2, &[-0.1399883903267591, -0.09397043831286571, -0.25]),
            (3, &[-0.19863017830619406, -0.11984429177504557, -0.25]),
            (10, &[0.013179594965853095, 0.08469170371278781, 0.07523724191306622]),
            (100, &[0.41750288232935806, -0.24600645899602924, 0.2855661451945886]),
            (300, &[0.5806568917252322, -0.5351692544373114, 0.23071092716768687]),
        ],
    );
}

#[test]
fn it_follows_the_package_with_a_negative_gain_a_decay_and_finer_sampling() {
    // gain=-1.5, oscillation_size=0.3, oscillation_sampling=16, decay_rate=0.99
    let mut settings = settings(&[1.0, -1.0], 1.5, 0.3);
    (settings.goal, settings.omega) = (Goal::Maximize, Some(TAU / (1.75 * 16.0)));
    (settings.steps, settings.final_amplitude) =
        (Some(300), Some((0.3 * 0.99f64.powi(299)).into()));
    follows(
        &settings,
        |x| -(x[0] * x[0] + 2.0 * x[1] * x[1]),
        [
            (1, &[1.0008085251851475, -0.9788726335775041]),
            (2, &[1.0083508233818035, -0.928140778382707]),
            (3, &[1.0129855704077622, -0.8653272255140086]),
            (10, &[0.8425165300260492, -0.33029455697778737]),
            (100, &[0.2883784630080661, 0.12074746231476498]),
            (300, &[0.28035943647559913, -0.012529168012283636]),
        ],
    );
}

#[test]
fn the_estimate_is_the_optimum_without_the_oscillation() {
    let mut controller = controller(&settings(&[0.0, 0.0], 1.0, 0.2), "kepler");
    for step in 0..3000 {
        let x = controller.ask();
        controller.tell((x[0] - 1.0).powi(2) + (x[1] + 2.0).powi(2));
        let x = controller.estimate();
        assert!(step < 2000 || (x[0] - 1.0).hypot(x[1] + 2.0) < 0.2 / 6.0, "{x:?}");
    }
}

#[test]
fn no_cost_makes_a_move_longer_than_the_bound() {
    let mut controller = controller(&settings(&[0.0], 3.0, 0.5), "kepler");
    let costs = [1e300, f64::MAX, f64::NAN, -7.0, f64::MIN, f64::INFINITY, 5e-324];
    for cost in costs.into_iter().cycle().take(100) {
        let before = controller.ask()[0];
        controller.tell(cost);
        assert!((controller.ask()[0] - before).abs() <= 0.5 * TAU / 17.5 + 1e-12);
        assert!(controller.estimate()[0].is_finite());
    }
}

#[test]
fn a_filter_that_the_law_lacks_is_refused() {
    let mut settings = settings(&[0.0], 1.0, 0.2);
    settings.washout = Some(0.1);
    assert_eq!(settings.resolved().unwrap_err().field, "washout");
}

#[test]
fn it_is_saved_whole() {
    let mut settings = settings(&[0.0, 1.0], 1.0, 0.2);
    (settings.steps, settings.final_amplitude) = (Some(60), Some(0.05.into()));
    check_saving(&settings, 100, |x| [x[0] + x[1] * x[1], 0.0]);
}
