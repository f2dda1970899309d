use crate::*;
use es_core::Goal;

/// Each plant with an input, and a time in which it settles there.
const SETTLING: [(&str, &[f64], f64); 5] = [
    ("williams-otto", &[4.5, 88.0], 1e4),
    ("bioreactor", &[0.45], 100.0),
    ("shaded-pv", &[5.0], 0.05),
    ("wind-turbine", &[1.2e6], 600.0),
    ("braking", &[0.3], 0.5),
];

#[track_caller]
fn assert_optimum(plant: &dyn Plant, t: f64, input: &[f64], cost: f64, tolerance: f64) {
    let optimum = plant.optimum(t).unwrap();
    assert_eq!(optimum.goal, Goal::Maximize);
    assert_near(optimum.cost, cost, tolerance);
    for (found, expected) in optimum.input.unwrap().iter().zip(input) {
        assert_near(*found, *expected, 1e-5 * expected);
    }
}

#[test]
fn optima_are_those_that_scipy_finds() {
    assert_optimum(&*plant("williams-otto", &[], 2), 0.0, &[4.78747, 89.7028], 190.9906, 1e-4);
    assert_optimum(&*plant("bioreactor", &[], 1), 0.0, &[0.509867], 0.432236, 1e-6);
    assert_optimum(&*plant("shaded-pv", &[], 1), 0.0, &[6.9776], 147.090, 1e-3);
    let wind = 0.5 * 1.225 * std::f64::consts::PI * 63.0 * 63.0 * 512.0;
    assert_optimum(
        &*plant("wind-turbine", &[], 1),
        0.0,
        &[1.724792e6],
        0.480012 * wind,
        1e-6 * wind,
    );
    let braking = plant("braking", &[("switch_time", 2.0)], 1);
    assert_optimum(&*braking, 1.9, &[0.170008], 1.170020, 1e-6);
    assert_optimum(&*braking, 2.0, &[0.059996], 0.190038, 1e-6);
}

#[test]
fn holding_an_input_reaches_its_steady_cost() {
    for (name, input, time) in SETTLING {
        let mut plant = plant(name, &[], input.len());
        let steady = plant.steady_cost(time, input).unwrap();
        assert!(!plant.is_static());
        assert_near(plant.step(0.0, time, input).unwrap()[0], steady, 1e-7 * steady);
    }
}

#[test]
fn an_optimum_follows_the_parameters() {
    for entry in es_plants::catalog().filter(|entry| entry.is_dynamic()) {
        for &(name, default) in entry.params() {
            let mut plant = plant(entry.name(), &[(name, 1.01 * default)], entry.inputs().unwrap());
            let optimum = plant.optimum(0.0).unwrap();
            let best = optimum.input.unwrap();
            for i in 0..best.len() {
                for factor in [0.38, 0.9, 0.999, 1.001, 1.2] {
                    let mut other = best.clone();
                    other[i] *= factor;
                    assert!(
                        plant.steady_cost(0.0, &other).unwrap() < optimum.cost,
                        "{} {name}",
                        entry.name()
                    );
                }
            }
        }
    }
    // With B this dear the peak is outside the range that is searched.
    assert_eq!(plant("williams-otto", &[("price_b", 400.0)], 2).optimum(0.0), None);
}

#[test]
fn williams_otto_starts_steady_and_has_its_transient() {
    let mut reactor = plant("williams-otto", &[], 2);
    assert_eq!(reactor.outputs(), ["cost", "A", "B", "C", "E", "G", "P"]);
    let start = [0.07926226, 0.55246842, 0.01630921, 0.21600532, 0.0419282, 0.09402659];
    for (found, expected) in reactor.step(0.0, 100.0, &[6.9, 83.0]).unwrap()[1..].iter().zip(start)
    {
        assert_near(*found, expected, 1e-8);
    }
    assert_near(reactor.step(100.0, 600.0, &[4.5, 88.0]).unwrap()[0], 217.5768, 1e-4);

    let constrained = reactor.step(700.0, 1e4, &[4.97474, 84.3216]).unwrap();
    assert_near(constrained[0], 178.5397, 1e-3);
    assert_near(constrained[5], 0.08, 1e-6);
}

#[test]
fn transients_are_those_of_scipy() {
    let mut tank = plant("bioreactor", &[], 1);
    let outputs = tank.step(0.0, 2.0, &[0.3]).unwrap();
    assert_near(outputs[1], 0.955416295453, 1e-10);
    assert_near(outputs[2], 0.044583704547, 1e-10);
    assert_near(
        plant("wind-turbine", &[], 1).step(0.0, 20.0, &[1e6]).unwrap()[1],
        1.181100832690,
        1e-10,
    );
    let slip = plant("braking", &[], 1).step(0.0, 0.01, &[0.2]).unwrap()[1];
    assert_near(slip, 0.2 * (1.0 - (-1f64).exp()), 1e-15);
}

#[test]
fn the_culture_washes_out_above_its_fastest_growth() {
    let mut tank = plant("bioreactor", &[], 1);
    assert!(tank.steady_cost(0.0, &[0.527863]).unwrap() > 0.4);
    assert_eq!(tank.steady_cost(0.0, &[0.527865]), Some(0.0));
    assert!(tank.step(0.0, 500.0, &[0.54]).unwrap()[0] < 1e-9);
    assert!(tank.step(500.0, 500.0, &[0.5]).unwrap()[0] < 1e-9);
}

#[test]
fn the_shaded_panel_has_two_lesser_peaks() {
    let mut panel = plant("shaded-pv", &[], 1);
    for (current, power) in [(2.6547, 91.576), (8.4501, 80.535)] {
        let [left, top, right] =
            [-0.01, 0.0, 0.01].map(|by| panel.steady_cost(0.0, &[current + by]).unwrap());
        assert_near(top, power, 1e-3);
        assert!(left < top && right < top);
    }
}

#[test]
fn the_turbine_first_moves_the_wrong_way() {
    let mut turbine = plant("wind-turbine", &[], 1);
    let before = turbine.step(0.0, 600.0, &[2.4e6]).unwrap()[0];
    assert!(turbine.step(600.0, 0.1, &[2e6]).unwrap()[0] < before);
    assert!(turbine.step(600.1, 600.0, &[2e6]).unwrap()[0] > before);
}
