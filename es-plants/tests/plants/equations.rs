use crate::*;
use es_plants::{Linear, Ode, State};

fn ode(start: f64, rate: &str) -> Ode {
    Ode::new(&names(1), &[State::new("y", start, rate)], "y", &[]).unwrap()
}

/// The plant with these names, starts and rates, whose outputs after the cost are its states.
pub(crate) fn system(states: &[(&str, f64, &str)]) -> Ode {
    let outputs: Vec<_> = states.iter().map(|state| (state.0.into(), state.0.into())).collect();
    let states: Vec<_> =
        states.iter().map(|&(y, start, rate)| State::new(y, start, rate)).collect();
    Ode::new(&names(1), &states, "0", &outputs).unwrap()
}

/// Checks the first states at time `end` to 1e-8 of each, with coarse and fine steps.
#[track_caller]
pub(crate) fn assert_ends_at(states: &[(&str, f64, &str)], end: f64, expected: &[f64]) {
    for steps in [1, 7, 50] {
        let (mut plant, dt) = (system(states), end / f64::from(steps));
        let step = |j| plant.step(f64::from(j) * dt, dt, &[1.0]).map(|y| y[1..].to_vec());
        let path: Result<Vec<_>, _> = (0..steps).map(step).collect();
        let last = path.unwrap_or_else(|error| panic!("{states:?}: {error}")).pop().unwrap();
        let near =
            |(y, x): (&f64, &f64)| (y - x).abs() <= if *x == 0.0 { 1e-10 } else { 1e-8 * x.abs() };
        assert!(
            last.iter().zip(expected).all(near),
            "{states:?}, {steps} steps: {last:?}, not {expected:?}"
        );
    }
}

/// Checks y′ = `rate` under an input of 1 against its solution, with coarse and fine steps.
#[track_caller]
fn assert_solves(rate: &str, span: std::ops::Range<f64>, solution: impl Fn(f64) -> f64) {
    let size = (0..=100)
        .map(|i| solution(span.start + (span.end - span.start) * f64::from(i) / 100.0).abs())
        .fold(0.0, f64::max);
    for steps in [1, 7, 23, 400] {
        let (mut plant, dt) =
            (ode(solution(span.start), rate), (span.end - span.start) / f64::from(steps));
        for t in (0..steps).map(|j| span.start + f64::from(j) * dt) {
            assert_near(plant.step(t, dt, &[1.0]).unwrap()[0], solution(t + dt), 1e-8 * size);
        }
    }
}

#[test]
fn timed_rates_are_solved_at_any_time() {
    let forced = |t: f64| ((5.0 * t).sin() - 5.0 * (5.0 * t).cos()) / 26.0;
    assert_solves("-y + sin(5*t)", 0.0..10.0, |t| forced(t) + (-t).exp());
    assert_solves("-y + sin(5*t)", -5.0..5.0, forced);
    assert_solves("-y + sin(5*t)", 1e5..1e5 + 10.0, forced);
}

#[test]
fn kinks_and_jumps_are_solved() {
    assert_solves("abs(t - 1)", 0.0..3.1, |t| 0.5 * (t - 1.0) * (t - 1.0).abs());
    assert_solves("min(x1, 3 - y)", 0.0..6.0, |t| if t < 2.0 { t } else { 3.0 - (2.0 - t).exp() });
    assert_solves("1000*max(sign(t - 1), 0)", 0.0..3.1, |t| 1000.0 * (t - 1.0).max(0.0));
    assert_solves("max(0, 1 - 10*abs(t - 2))", 0.0..3.1, |t| {
        let u = (t - 2.0).clamp(-0.1, 0.1);
        0.05 + u - 5.0 * u * u.abs()
    });
    assert_solves("abs(sin(t))", 0.0..30.0, |t| {
        let pi = std::f64::consts::PI;
        2.0 * (t / pi).floor() + 1.0 - (t % pi).cos()
    });
}

#[test]
fn a_kink_may_fall_anywhere_in_a_step() {
    let mut random = random(11);
    for _ in 0..2000 {
        let c: f64 = random.random_range(0.05..0.95);
        for (rate, exact) in [
            ("abs(t - x1)", 1.0 + 0.5 * (c * c + (1.0 - c) * (1.0 - c))),
            ("sign(t - x1)", 2.0 - 2.0 * c),
            ("min(1, 2 + x1 - y)", 2.0 + c - (c - 1.0).exp()),
            ("2 + sign(y - 1 - x1)", 4.0 - 2.0 * c),
        ] {
            assert_near(cost(&mut ode(1.0, rate), &[c]), exact, 1e-8);
        }
    }
}

#[test]
fn the_scale_of_a_state_does_not_matter() {
    for size in [1e-9, 1.0, 1e12] {
        assert_solves(&format!("{size:e}*x1 - y"), 0.0..5.0, |t| -size * (-t).exp_m1());
    }
    assert_solves("1e4*(x1 - y)", 0.0..2.0, |t| -(-1e4 * t).exp_m1());
    assert_solves("1e9*(x1 - y)", 0.0..5e-9, |t| -(-1e9 * t).exp_m1());
}

#[test]
fn a_failure_has_a_reason() {
    for (start, rate, reason) in [
        (1.0, "y^2", "blows up, with `y`"),
        (1.0, "1000*y", "blows up"),
        (0.0, "1/y", "blows up"),
        (0.0, "tan(t)", "past t = 1.570796 s: the solution or its rate blows up"),
        (0.0, "1/(t - 1)", "blows up"),
        (1.0, "ln(y - 2)", "rate of `y` is not a number"),
        (0.0, "sqrt(1 - t)", "past t = 1.0000"),
    ] {
        let error = ode(start, rate).step(0.0, 2.0, &[1.0]).unwrap_err().to_string();
        assert!(error.contains(reason), "{rate}: {error}");
    }
    let mut unstable = Linear::new(&names(1), &[vec![1.0]], &[vec![1.0]], "z1", &[]).unwrap();
    assert!(unstable.step(0.0, 1e3, &[1.0]).unwrap_err().to_string().contains("unstable"));
    assert!(unstable.step(0.0, 1e308, &[1.0]).is_err());
    assert!(unstable.step(0.0, f64::NAN, &[1.0]).is_err());
    assert!(ode(0.0, "x1").step(0.0, 1.0, &[f64::NAN]).is_err());
}

#[test]
fn outputs_are_read_at_the_end_and_can_serve_rates() {
    let outputs = named(&[("y", "y"), ("flow", "2*x1"), ("clock", "t")]);
    let mut plant =
        Ode::new(&names(1), &[State::new("y", 1.0, "flow")], "y + x1", &outputs).unwrap();
    assert_eq!(plant.outputs(), ["cost", "y", "flow", "clock"]);
    for (found, expected) in plant.step(4.0, 0.5, &[3.0]).unwrap().iter().zip([7.0, 4.0, 6.0, 4.5])
    {
        assert_near(*found, expected, 1e-13);
    }
}

#[test]
fn linear_is_exact() {
    let linear = |a: [[f64; 2]; 2], b: [f64; 2], dt: f64| {
        let (a, b) = (a.map(Vec::from), b.map(|b| vec![b]));
        cost_after(Linear::new(&names(1), &a, &b, "z1", &[]).unwrap(), dt)
    };
    fn cost_after(mut plant: Linear, dt: f64) -> f64 {
        plant.step(0.0, 0.25 * dt, &[1.0]).unwrap();
        plant.step(0.25 * dt, 0.75 * dt, &[1.0]).unwrap()[0]
    }
    assert_near(linear([[0.0, 1.0], [0.0, 0.0]], [0.0, 1.0], 3.0), 4.5, 1e-14);
    assert_near(linear([[0.0, 1.0], [-4.0, 0.0]], [0.0, 4.0], 50.0), 1.0 - 100f64.cos(), 1e-12);
    // A slow lag behind one that is a trillion times faster.
    let slow = 1.0 - (-2f64).exp() / (1.0 - 1e-12);
    assert_near(linear([[-1.0, 1.0], [0.0, -1e12]], [0.0, 1e12], 2.0), slow, 1e-14);
}

#[test]
fn ode_and_linear_agree_on_random_systems() {
    let mut random = random(10);
    for n in [1, 2, 3, 8, 12] {
        let mut rows = |width| -> Vec<Vec<f64>> {
            (0..n).map(|_| (0..width).map(|_| random.random_range(-1.0..1.0)).collect()).collect()
        };
        let (a, b, inputs) = (rows(n), rows(2), rows(2));
        let terms = |row: &[f64], stem| -> String {
            row.iter().enumerate().map(|(j, c)| format!("+ {c}*{stem}{}", j + 1)).collect()
        };
        let state = |i: usize| {
            State::new(format!("z{}", i + 1), 0.0, terms(&a[i], "z") + &terms(&b[i], "x"))
        };
        let text = format!("z1 + abs(z{n}) + x2");
        let mut ode =
            Ode::new(&names(2), &(0..n).map(state).collect::<Vec<_>>(), &text, &[]).unwrap();
        let mut linear = Linear::new(&names(2), &a, &b, &text, &[]).unwrap();
        for x in &inputs {
            let exact = cost(&mut linear, x);
            assert_near(cost(&mut ode, x), exact, 1e-9 * (1.0 + exact.abs()));
        }
    }
}

#[test]
fn bad_equations_name_their_place() {
    let ode = |states: &[State]| Ode::new(&names(1), states, "x1", &[]).unwrap_err().path.join(".");
    assert_eq!(ode(&[]), "states");
    assert_eq!(ode(&[State::new("x1", 0.0, "1")]), "states.0.name");
    assert_eq!(ode(&[State::new("s", f64::NAN, "1")]), "states.0.start");
    assert_eq!(ode(&[State::new("s", 0.0, "u"), State::new("u", 0.0, "2s")]), "states.1.rate");
    let linear = |a: &[Vec<f64>], b: &[Vec<f64>]| {
        Linear::new(&names(1), a, b, "z2", &[]).unwrap_err().path.join(".")
    };
    assert_eq!(linear(&[], &[]), "a");
    assert_eq!(linear(&[vec![1.0, 2.0]], &[vec![1.0]]), "a.0");
    assert_eq!(linear(&[vec![1.0]], &[]), "b");
    assert_eq!(linear(&[vec![1.0]], &[vec![f64::NAN]]), "b.0");
    assert_eq!(linear(&[vec![1.0]], &[vec![1.0]]), "cost");
}
