//! The plants against mathematics, plain reimplementations and values from SciPy.

mod beamline;
mod dynamic;
mod equations;
mod formula;
mod formula_errors;
mod objective_text;
mod objectives;
mod sensor;
mod stiff;
mod switches;

use es_core::Plant;
use es_core::lanes::{LANES, Row};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

fn random(seed: u64) -> ChaCha8Rng {
    ChaCha8Rng::seed_from_u64(seed)
}

fn names(n: usize) -> Vec<String> {
    (1..=n).map(|i| format!("x{i}")).collect()
}

fn named<T: Copy, U: From<T>>(pairs: &[(&str, T)]) -> Vec<(String, U)> {
    pairs.iter().map(|&(name, value)| (name.into(), value.into())).collect()
}

fn plant(name: &str, params: &[(&str, f64)], n: usize) -> Box<dyn Plant> {
    es_plants::builtin(name, &named(params), n).unwrap()
}

fn cost(plant: &mut dyn Plant, input: &[f64]) -> f64 {
    plant.step(0.0, 1.0, input).unwrap()[0]
}

#[track_caller]
fn assert_near(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance,
        "{found:e} is not within {tolerance:e} of {expected:e}"
    );
}

fn same_bits(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || (a.is_nan() && b.is_nan())
}

/// A batch gives what single steps give, for the cost alone and for every output.
fn assert_lanes_agree(plant: &mut dyn Plant, n: usize, seed: u64, label: &str) {
    const ODD: [f64; 8] = [0.0, -0.0, 1e-310, 3e7, -1e200, f64::INFINITY, f64::NAN, 1.0];
    let mut random = random(seed);
    for odd in [false, true] {
        let mut value = |_| match random.random_range(0..4 * ODD.len()) {
            i if odd && i < ODD.len() => ODD[i],
            _ => random.random_range(-3.0..3.0),
        };
        let input: Vec<Row> = (0..n).map(|_| std::array::from_fn(&mut value)).collect();
        for count in [1, plant.outputs().len()] {
            let mut rows = vec![[0.0; LANES]; count];
            plant.as_lanes().unwrap().step_lanes(0.7, &input, &mut rows).unwrap();
            for lane in 0..LANES {
                let x: Vec<f64> = input.iter().map(|row| row[lane]).collect();
                for (row, &single) in rows.iter().zip(plant.step(0.7, 1.0, &x).unwrap()) {
                    assert!(
                        same_bits(row[lane], single),
                        "{label} at {x:?}: {} against {single}",
                        row[lane]
                    );
                }
            }
        }
    }
}
