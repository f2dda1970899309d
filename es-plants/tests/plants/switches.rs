//! Pulses, periods and chattering, against closed forms.

use crate::equations::assert_ends_at;
use crate::*;
use std::f64::consts::PI;

/// Checks the integral of `rate`, both as it is and with a state for its clock.
#[track_caller]
fn assert_integral(rate: &str, end: f64, integral: f64) {
    assert_ends_at(&[("y", 0.0, &rate.replace('τ', "t"))], end, &[integral]);
    assert_ends_at(&[("y", 0.0, rate), ("τ", 0.0, "1")], end, &[integral]);
}

#[test]
fn no_pulse_is_stepped_over() {
    let mut random = random(17);
    for _ in 0..20 {
        let at: f64 = random.random_range(10.0..90.0);
        let width = 10f64.powf(random.random_range(-3.0..0.0));
        let u = format!("((τ - {at})/{width})");
        for (rate, area) in [
            (format!("max(0, 1 - abs{u})"), 1.0),
            (format!("-min(0, {u}^2 - 1)"), 4.0 / 3.0),
            (format!("sign({u} + 1) - sign({u} - 1)"), 4.0),
            (format!("max(sign({u}*(1 - {u})), 0)"), 1.0),
            (format!("floor(2/(1 + {u}^2))"), 2.0),
            (format!("exp(-{u}^2)"), PI.sqrt()),
            (format!("tanh(3*{u}) - tanh(3*{u} - 3)"), 2.0),
            (format!("1/(1 + {u}^2)"), (at / width).atan() + ((100.0 - at) / width).atan()),
        ] {
            assert_integral(&rate, 100.0, area * width);
        }
    }
}

#[test]
fn no_period_is_aliased() {
    // Every stage of a step of 90 falls on a whole second.
    assert_integral("sin(2*pi*τ)^2", 90.0, 45.0);
    assert_integral("1 - cos(2*pi*τ)", 90.0, 90.0);
    assert_integral("abs(sin(pi*τ))", 90.0, 180.0 / PI);
    assert_integral("τ - floor(τ)", 90.0, 45.0);
    assert_integral("max(sign(0.01 - τ + floor(τ)), 0)", 90.0, 0.9);
    assert_integral("max(sign(sin(2*pi*τ) - 0.9999), 0)", 90.0, 90.0 * 0.9999f64.acos() / PI);
    assert_integral("τ*sin(pi*τ^2)^2", 10.0, 25.0);
}

#[test]
fn a_state_may_leave_zero_at_a_switch() {
    assert_integral("1e5*max(sign(τ - 1800), 0)", 3600.0, 1.8e8);
    assert_integral("sqrt(max(τ - 1, 0))", 2.0, 2.0 / 3.0);
    let chain = [("a", 0.0, "b"), ("b", 0.0, "c"), ("c", 0.0, "max(sign(t - 1), 0)")];
    assert_ends_at(&chain, 2.0, &[1.0 / 6.0, 0.5, 1.0]);
    assert_ends_at(&[("level", 4.0, "-sqrt(max(level, 0))")], 10.0, &[0.0]);
    assert_ends_at(&[("y", 1.0, "floor(y)")], 2.0, &[14.0 / 3.0]);
}

#[test]
fn a_jump_leaves_a_tiny_state_as_exact() {
    let states = [("p", 1e-15, "5*q"), ("q", 0.0, "-5*p"), ("w", 0.0, "1e9*floor(t/3.3)")];
    assert_ends_at(&states, 5.0, &[1e-15 * 25f64.cos(), -1e-15 * 25f64.sin(), 1.7e9]);
}

#[test]
fn dry_friction_sticks_and_slips() {
    for rate in ["-2*sign(v)", "-2*v/abs(v)", "-abs(v)*2/v", "-2*v/sqrt(v^2)", "sign(-v) - sign(v)"]
    {
        assert_ends_at(&[("x", 0.0, "v"), ("v", 3.0, rate)], 10.0, &[2.25, 0.0]);
    }
    // Each half swing on a spring loses 2, until the spring is weaker than the friction.
    assert_ends_at(&[("x", 10.5, "v"), ("v", 0.0, "-x - sign(v)")], 50.0, &[-0.5, 0.0]);
    assert_ends_at(&[("x", 0.0, "v"), ("v", 0.0, "t - sign(v)")], 3.0, &[4.0 / 3.0, 2.0]);
    assert_ends_at(&[("x", 0.0, "v"), ("v", 0.0, "0.5*x1 - sign(v)")], 3.0, &[0.0, 0.0]);
    // Two blocks that rub on each other end at their mean speed.
    let blocks = [("u", 3.0, "-sign(u - v)"), ("v", 0.0, "-0.5*sign(v - u)")];
    assert_ends_at(&blocks, 5.0, &[1.0, 1.0]);
}

#[test]
fn a_relay_that_chatters_is_on_for_its_share_of_the_time() {
    let room = [
        ("heat", 10.0, "(10 - heat)/1000 + 0.02*max(sign(18 - heat), 0)"),
        ("on", 0.0, "max(sign(18 - heat), 0)"),
    ];
    let warming = 1000.0 * (20f64 / 12.0).ln();
    assert_ends_at(&room, 1e4, &[18.0, warming + 0.4 * (1e4 - warming)]);
    assert_ends_at(&[("y", 0.0, "2.5 - floor(y)")], 10.0, &[3.0]);
    assert_ends_at(&[("x", 1.0, "v"), ("v", -1.0, "-3*sign(x + v)")], 3.0, &[(-3f64).exp()]);
}

#[test]
fn a_new_input_frees_what_was_stuck() {
    let states = [("x", 0.0, "v"), ("v", 0.0, "x1 - sign(v)")];
    let mut block = equations::system(&states);
    // It is pushed for a second, coasts to a stop in two, is held, and is pulled back.
    let pushes = [(0.9, 0.0), (3.0, 1.0), (0.0, 2.5), (0.0, 3.0), (-1.0, 3.0), (-2.0, 2.5)];
    for (t, (push, place)) in pushes.into_iter().enumerate() {
        assert_near(block.step(t as f64, 1.0, &[push]).unwrap()[1], place, 1e-10);
    }
}

#[test]
fn motion_with_no_single_solution_is_refused() {
    let product = [("a", 1.0, "-sign(a)"), ("b", 1.0, "-sign(b)"), ("c", 0.0, "sign(a)*sign(b)")];
    let plane =
        [("u", 3.0, "-u/sqrt(u^2 + w^2)"), ("w", 4.0, "-w/sqrt(u^2 + w^2)"), ("c", 1.0, "0")];
    for (states, reason) in [(&product, "no single solution"), (&plane, "to and fro")] {
        let error = equations::system(states).step(0.0, 9.0, &[1.0]).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
