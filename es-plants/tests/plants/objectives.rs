use crate::*;
use es_plants::{Entry, builtin, catalog};
use std::f64::consts::{SQRT_2, TAU};

/// Each objective as its source writes it.
fn plain(name: &str, x: &[f64]) -> f64 {
    let largest = |values: &mut dyn Iterator<Item = f64>| values.fold(f64::MIN, f64::max);
    let chain = |f: &dyn Fn(f64, f64) -> f64| x.windows(2).map(|w| f(w[0], w[1])).sum::<f64>();
    let q = |a: f64, b: f64| a * a + b * b - 1.0;
    let c = |a: f64, b: f64| a * a + (b - 1.0).powi(2) + b - 1.0;
    let d = |a: f64, b: f64| b + 1.0 - a * a - (b - 1.0).powi(2);
    let cb = |a: f64, b: f64| {
        [a.powi(4) + b * b, (2.0 - a).powi(2) + (2.0 - b).powi(2), 2.0 * (b - a).exp()]
    };
    let hilbert = |i: usize| x.iter().enumerate().map(|(j, x)| x / (i + j + 1) as f64).sum::<f64>();
    match name {
        "kinked" => largest(&mut [-x[0], x[0], -2.0 * x[0] - 1.0, x[0].powi(3)].into_iter()),
        "penalty" => {
            let [f, h, g1, g2] = penalty_parts(x[0], x[1]);
            f + 2.4 * h.abs() + 3.0 * g1.max(0.0) + 2.0 * g2.max(0.0)
        }
        "rastrigin" => x.iter().map(|x| 10.0 + x * x - 10.0 * (TAU * x).cos()).sum(),
        "quadratic" => x.iter().map(|x| x * x).sum(),
        "l1" => x.iter().map(|x| x.abs()).sum(),
        "rosenbrock" => chain(&|a, b| 100.0 * (b - a * a).powi(2) + (1.0 - a).powi(2)),
        "maxq" => largest(&mut x.iter().map(|x| x * x)),
        "mxhilb" => largest(&mut (0..x.len()).map(|i| hilbert(i).abs())),
        "chained-lq" => chain(&|a, b| q(a, b).max(0.0) - a - b),
        "cb3-i" => chain(&|a, b| largest(&mut cb(a, b).into_iter())),
        "cb3-ii" => largest(&mut (0..3).map(|k| chain(&|a, b| cb(a, b)[k]))),
        "active-faces" => largest(&mut x.iter().chain([&x.iter().sum()]).map(|y| y.abs().ln_1p())),
        "brown2" => chain(&|a, b| a.abs().powf(b * b + 1.0) + b.abs().powf(a * a + 1.0)),
        "mifflin2" => chain(&|a, b| 2.0 * q(a, b) + 1.75 * q(a, b).abs() - a),
        "crescent-i" => chain(&c).max(chain(&d)),
        "crescent-ii" => chain(&|a, b| c(a, b).max(d(a, b))),
        _ => panic!("`{name}` has no reference"),
    }
}

fn penalty_parts(a: f64, b: f64) -> [f64; 4] {
    let f = 0.35 * (a + 0.8).powi(2) + 0.55 * (b - 0.7).powi(2);
    [f, a + 0.6 * b - 0.15, a * a + 0.6 * b * b - 1.0, -a + 0.4 * b - 0.3]
}

/// The beamline has tests of its own.
fn cases() -> impl Iterator<Item = (&'static Entry, usize)> {
    catalog().filter(|entry| !entry.is_dynamic() && entry.name() != "beamline").flat_map(|entry| {
        let sizes = entry.inputs().map_or(vec![2, 3, 10], |n| vec![n]);
        sizes.into_iter().map(move |n| (entry, n))
    })
}

/// No change, then each parameter changed in turn.
fn variations(entry: &Entry) -> impl Iterator<Item = Vec<(&'static str, f64)>> {
    let changed = entry.params().iter().flat_map(|&(name, default)| {
        [vec![(name, 1.5 * default + 0.25)], vec![(name, 0.01 * default)]]
    });
    [vec![]].into_iter().chain(changed)
}

#[test]
fn each_objective_is_its_definition() {
    let mut random = random(1);
    for (entry, n) in cases() {
        let mut plant = plant(entry.name(), &[], n);
        assert!(plant.is_static() && plant.outputs()[0] == "cost");
        for _ in 0..200 {
            let x: Vec<f64> = (0..n).map(|_| random.random_range(-3.0..3.0)).collect();
            let expected = plain(entry.name(), &x);
            assert_near(cost(&mut *plant, &x), expected, 1e-13 * (1.0 + expected.abs()));
            assert_eq!(plant.steady_cost(0.0, &x), Some(cost(&mut *plant, &x)));
        }
    }
}

#[test]
fn penalty_measures_its_parts() {
    let mut plant = plant("penalty", &[("offset", 1000.0)], 2);
    assert_eq!(plant.outputs(), ["cost", "f", "h", "g1", "g2"]);
    let outputs = plant.step(0.0, 1.0, &[1.3, -0.4]).unwrap();
    assert_near(outputs[0], plain("penalty", &[1.3, -0.4]) + 1000.0, 1e-12);
    for (found, expected) in outputs[1..].iter().zip(penalty_parts(1.3, -0.4)) {
        assert_near(*found, expected, 1e-15);
    }
}

#[test]
fn lanes_give_the_bits_of_single_steps() {
    for (entry, n) in cases() {
        for params in variations(entry) {
            assert_lanes_agree(&mut *plant(entry.name(), &params, n), n, 2, entry.name());
        }
    }
}

#[test]
fn a_missing_input_is_never_hidden() {
    for (entry, n) in cases() {
        for i in 0..n {
            let mut x = vec![0.5; n];
            x[i] = f64::NAN;
            assert!(cost(&mut *plant(entry.name(), &[], n), &x).is_nan(), "{}", entry.name());
        }
    }
}

#[test]
fn least_values_and_starts_are_the_published_ones() {
    let least = |name, n| plant(name, &[], n).optimum(0.0).unwrap().cost;
    for name in
        ["rastrigin", "maxq", "mxhilb", "active-faces", "brown2", "crescent-i", "crescent-ii"]
    {
        assert_eq!(least(name, 10), 0.0);
    }
    assert_near(least("chained-lq", 10), -9.0 * SQRT_2, 1e-13);
    assert_eq!([least("cb3-i", 10), least("cb3-ii", 50)], [18.0, 98.0]);
    assert_eq!([2, 10, 50].map(|n| least("mifflin2", n)), [-1.0, -6.5146142, -34.7951814]);
    assert_near(least("penalty", 2), 0.35 * 0.68 * 0.68 + 0.55 * 0.25 * 0.25, 1e-15);
    assert_eq!(plant("mifflin2", &[], 7).optimum(0.0), None);

    let start = |name| catalog().find(|entry| entry.name() == name).unwrap().start(4);
    assert_eq!(start("maxq").unwrap(), [1.0, 2.0, -3.0, -4.0]);
    assert_eq!(start("brown2").unwrap(), [-1.0, 1.0, -1.0, 1.0]);
    assert_eq!(start("crescent-ii").unwrap(), [-1.5, 2.0, -1.5, 2.0]);
    assert_eq!(catalog().filter_map(|entry| entry.start(2)).count(), 10);
}

#[test]
fn nothing_beats_a_claimed_optimum() {
    let mut random = random(3);
    for (entry, n) in cases() {
        for params in variations(entry) {
            let mut plant = plant(entry.name(), &params, n);
            let Some(optimum) = plant.optimum(0.0) else { continue };
            let Some(best) = optimum.input else { continue };
            assert_near(cost(&mut *plant, &best), optimum.cost, 1e-12);
            for k in 0..600 {
                let reach = 3.0 * 0.1f64.powi(k % 6);
                let x: Vec<f64> =
                    best.iter().map(|x| x + random.random_range(-reach..reach)).collect();
                assert!(
                    cost(&mut *plant, &x) >= optimum.cost - 1e-12,
                    "{} {params:?} at {x:?}",
                    entry.name()
                );
            }
        }
    }
}

#[test]
fn every_parameter_has_an_effect() {
    let mut random = random(4);
    for entry in catalog().filter(|entry| entry.name() != "beamline") {
        let n = entry.inputs().unwrap_or(3);
        let centre: &[f64] = match entry.name() {
            "williams-otto" => &[5.0, 85.0],
            "wind-turbine" => &[1e6],
            "shaded-pv" => &[5.0],
            _ if entry.is_dynamic() => &[0.2],
            _ => &[0.0; 3][..n],
        };
        let reach = |x: f64| if x == 0.0 { 3.0 } else { 0.1 * x };
        let inputs: Vec<Vec<f64>> = (0..100)
            .map(|_| {
                centre.iter().map(|&x| x + reach(x) * random.random_range(-1.0..1.0)).collect()
            })
            .collect();
        let run = |params: &[(&str, f64)]| -> Vec<f64> {
            let mut plant = plant(entry.name(), params, n);
            let steps = inputs.iter().enumerate();
            steps.map(|(i, x)| plant.step(0.1 * i as f64, 1e-3, x).unwrap()[0]).collect()
        };
        let usual = run(&[]);
        assert_eq!(run(entry.params()), usual);
        for &(name, default) in entry.params() {
            // The plain bowl is the same from every side.
            let round = (entry.name(), name) == ("quadratic", "rotation");
            assert!(
                round || run(&[(name, 1.1 * default + 0.3)]) != usual,
                "{} {name}",
                entry.name()
            );
        }
    }
}

#[test]
fn rotation_turns_each_pair_of_axes_in_order() {
    // A quarter turn takes (1, 2, 3) to (−2, 1, 3), and then to (−2, −3, 1).
    let mut bowl = plant("quadratic", &[("condition", 100.0), ("rotation", 90.0)], 3);
    assert_near(cost(&mut *bowl, &[1.0, 2.0, 3.0]), 4.0 + 10.0 * 9.0 + 100.0, 1e-12);
    let mut valley = plant("rosenbrock", &[("rotation", 30.0)], 2);
    assert_near(cost(&mut *valley, &[2.0, 0.0]), plain("rosenbrock", &[3f64.sqrt(), 1.0]), 1e-11);
    assert_eq!(cost(&mut *plant("l1", &[("rotation", 30.0)], 1), &[-2.0]), 2.0);
}

#[test]
fn bad_requests_name_their_place() {
    assert!(builtin(" Chained_LQ", &named(&[("Rotation", 1.0)]), 2).is_ok());
    let refusal = |name, params: &[(&str, f64)], n| {
        let error = builtin(name, &named(params), n).err().unwrap();
        format!("{}: {error}; {}", error.path.join("."), error.hint.as_deref().unwrap_or(""))
    };
    for (found, expected) in [
        (
            refusal("rastrign", &[], 2),
            "name: there is no built-in plant `rastrign`; did you mean `rastrigin`?",
        ),
        (refusal("penalty", &[], 3), "name: `penalty` takes 2 inputs, but `start` has 3"),
        (refusal("brown2", &[], 1), "name: `brown2` takes at least 2 inputs"),
        (refusal("l1", &[], usize::MAX), "name: `l1` takes at most"),
        (
            refusal("l1", &[("rotaton", 1.0)], 2),
            "params.rotaton: `l1` has no parameter `rotaton`; did you mean `rotation`?",
        ),
        (
            refusal("l1", &[("offset", 1.0), ("OFFSET", 2.0)], 2),
            "params.OFFSET: the parameter `OFFSET` is set twice",
        ),
        (
            refusal("l1", &[("offset", f64::NAN)], 2),
            "params.offset: the parameter `offset` must be a finite",
        ),
        (
            refusal("quadratic", &[("condition", 0.0)], 2),
            "params.condition: the parameter `condition` must be a positive",
        ),
    ] {
        assert!(found.starts_with(expected), "{found}");
    }
    assert!(plant("penalty", &[], 2).step(0.0, 1.0, &[1.0]).is_err());
}
