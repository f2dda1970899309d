//! The design against the theorem's conditions and reference values.

use es_core::analysis::{Averaged, AveragingError, Verdict, noise_factor, verify};
use es_core::{Controller, Settings};
use std::f64::consts::PI;
use std::sync::Arc;
use triangle_radial::TriangleRadial;

#[test]
fn it_is_matched() {
    for n in [1, 2, 3, 5] {
        let verification = verify(&TriangleRadial, n);
        assert!(verification.matched(), "{verification}");
    }
}

#[test]
fn where_the_ball_is_too_small_to_sample_it_neither_passes_nor_fails() {
    for n in [14, 10_000] {
        let verification = verify(&TriangleRadial, n);
        assert_eq!(verification.verdict, Verdict::Unresolved, "{verification}");
    }
    let mut averaged = Averaged::new(&TriangleRadial, &[1.0; 40], |x| x[0]).with_tolerance(1e-2);
    assert!(matches!(averaged.field(&[0.0; 40]), Err(AveragingError::Unresolved { .. })));
}

#[test]
fn its_noise_factor_is_that_of_the_formula() {
    for (n, exact) in [(1, 30.0 / 7.0), (2, 24.0 / PI)] {
        assert!((noise_factor(&TriangleRadial, n) / exact - 1.0).abs() < 1e-3);
    }
    assert!(noise_factor(&TriangleRadial, 30) > 1e6);
}

#[test]
fn its_field_matches_the_reference_and_has_no_curl() {
    let mut averaged =
        Averaged::new(&TriangleRadial, &[0.5, 0.5], |x| x[0].powi(3) * x[1]).with_tolerance(1e-7);
    let field = averaged.field(&[0.3, -0.2]).unwrap();
    for (found, exact) in field.value.iter().zip([-0.072750, 0.055125]) {
        assert!((found - exact).abs() <= field.error && field.error < 1e-6, "{field:?}");
    }
    // The field is a cubic, so Richardson's extrapolation of two differences is exact.
    let mut curl = |h: f64| {
        let mut field = |x, y| averaged.field(&[x, y]).unwrap().value;
        let across = field(0.3 + h, -0.2)[1] - field(0.3 - h, -0.2)[1];
        (across - field(0.3, -0.2 + h)[0] + field(0.3, -0.2 - h)[0]) / (2.0 * h)
    };
    assert!((4.0 * curl(0.1) - curl(0.2)).abs() < 1e-6);
}

#[test]
fn it_smooths_a_kink_alike_in_every_direction() {
    for angle in [0.0, 0.3, 0.8, 2.0f64] {
        let (sin, cos) = angle.sin_cos();
        let kink = |x: &[f64]| (cos * x[0] + sin * x[1]).abs();
        let mut averaged = Averaged::new(&TriangleRadial, &[1.0, 1.0], kink).with_tolerance(1e-7);
        let smoothed = averaged.smoothed(&[0.0, 0.0]).unwrap().unwrap();
        assert!((smoothed.value - 32.0 / (35.0 * PI)).abs() <= smoothed.error, "{smoothed:?}");
    }
}

#[test]
fn along_the_real_dither_the_mean_approaches_the_gradient() {
    let objective =
        |x: &[f64]| (x[0] + 0.4 * x[1]).max(0.1 - x[1]) - (0.3 * x[0] - x[1] - 0.2).abs();
    // With so small a gain the estimate stays at 0, and its drift is the sum of J·m/a.
    let (gain, steps) = (1e-15, 100_000);
    let mut settings = Settings::new(vec![0.0; 2]);
    settings.amplitude = Some(0.5.into());
    settings.gain = Some(gain.into());
    settings.omega = Some(0.177);
    settings.washout = Some(0.0);
    let mut controller = Controller::new(&settings, Arc::new(TriangleRadial)).unwrap();
    for _ in 0..steps {
        controller.tell(objective(controller.ask()));
    }

    let mut averaged = Averaged::new(&TriangleRadial, &[0.5; 2], objective).with_tolerance(1e-6);
    let mut smoothed = |x: [f64; 2]| averaged.smoothed(&x).unwrap().unwrap().value;
    for (drift, step) in controller.estimate().iter().zip([[0.005, 0.0], [0.0, 0.005]]) {
        let slope = (smoothed(step) - smoothed(step.map(|h| -h))) / 0.01;
        assert!((-drift / (gain * f64::from(steps)) - slope).abs() < 1e-3);
    }
}
