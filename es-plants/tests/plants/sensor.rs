use crate::*;
use es_plants::{Sensor, SensorSettings};

const NAN: f64 = f64::NAN;

fn settings(noise: f64, delay: f64, lag: f64) -> SensorSettings {
    let mut settings = SensorSettings::default();
    (settings.noise, settings.delay, settings.lag) = (noise, delay, lag);
    settings
}

/// The first output's readings, when every one of `outputs` measures `values`.
fn readings(
    settings: &SensorSettings,
    dt: f64,
    seed: u64,
    outputs: usize,
    values: &[f64],
) -> Vec<f64> {
    let mut sensor = Sensor::new(settings, dt, seed).unwrap();
    let read = |&value| {
        let mut row = vec![value; outputs];
        sensor.read(&mut row);
        row[0]
    };
    values.iter().map(read).collect()
}

#[test]
fn a_delay_shifts_a_ramp() {
    let ramp: Vec<f64> = (0..40).map(f64::from).collect();
    let whole = readings(&settings(0.0, 0.003, 0.0), 2e-4, 0, 1, &ramp);
    assert_eq!(whole, ramp.iter().map(|j| (j - 15.0).max(0.0)).collect::<Vec<_>>());
    for steps in [0.0, 0.25, 0.5, 2.75] {
        for (found, j) in
            readings(&settings(0.0, 2.0 * steps, 0.0), 2.0, 0, 2, &ramp).iter().zip(&ramp)
        {
            assert_near(*found, (j - steps).max(0.0), 1e-14);
        }
    }
}

#[test]
fn a_lag_has_its_step_response() {
    let found = readings(&settings(0.0, 0.0, 0.5), 0.1, 0, 1, &[3.0, 4.0, 4.0, 4.0]);
    for (j, found) in found.into_iter().enumerate() {
        assert_near(found, 4.0 - (-0.2 * j as f64).exp(), 1e-15);
    }
}

#[test]
fn noise_is_seeded_normal_and_apart_for_each_output() {
    let count = 40_000;
    let mut sensor = Sensor::new(&settings(2.0, 0.0, 0.0), 1.0, 1).unwrap();
    let mut rows = vec![[0.0; 2]; count];
    rows.iter_mut().for_each(|row| sensor.read(row));
    let mean = |f: fn(&[f64; 2]) -> f64| rows.iter().map(f).sum::<f64>() / count as f64;
    // Four standard errors each.
    assert_near(mean(|row| row[0]), 0.0, 0.04);
    assert_near(mean(|row| row[1] * row[1]), 4.0, 0.12);
    assert_near(mean(|row| row[0] * row[1]), 0.0, 0.08);
    assert_near(mean(|row| f64::from(row[0].abs() < 2.0)), 0.6827, 0.01);

    let noise = |seed, outputs| readings(&settings(2.0, 0.0, 0.0), 1.0, seed, outputs, &[0.0; 9]);
    assert_eq!(noise(1, 1), noise(1, 5));
    assert_ne!(noise(1, 1), noise(2, 1));
}

#[test]
fn a_missing_reading_leaves_the_others_alone() {
    for (delay, missing) in [(0.0, 1), (2.0, 3), (1.25, 2), (1.75, 3)] {
        let read =
            |gap| readings(&settings(0.1, delay, 3.0), 1.0, 7, 1, &[5.0, gap, 5.0, 5.0, 5.0, 5.0]);
        for gap in [NAN, f64::INFINITY] {
            for (j, (found, whole)) in read(gap).into_iter().zip(read(5.0)).enumerate() {
                assert!(
                    if j == missing { !found.is_finite() } else { found == whole },
                    "{delay} {j}"
                );
            }
        }
    }
}

#[test]
fn bad_settings_name_their_field() {
    for (settings, field) in [
        (settings(-1.0, 0.0, 0.0), "noise"),
        (settings(0.0, 1e300, 0.0), "delay"),
        (settings(0.0, 0.0, NAN), "lag"),
    ] {
        assert_eq!(Sensor::new(&settings, 1.0, 0).unwrap_err().path, [field]);
    }
}
