//! Stiff equations. The published values are from Mazzia and Magherini, "Test Set for Initial Value
//! Problem Solvers".

use crate::equations::assert_ends_at;

#[test]
fn robertsons_reactions() {
    let states = [
        ("a", 1.0, "-0.04*a + 1e4*b*c"),
        ("b", 0.0, "0.04*a - 1e4*b*c - 3e7*b^2"),
        ("c", 0.0, "3e7*b^2"),
    ];
    let published = [2.083340149701255e-8, 8.333360770334713e-14, 0.999999979166505];
    assert_ends_at(&states, 1e11, &published);
}

#[test]
fn van_der_pols_oscillator() {
    let states = [("y", 2.0, "v"), ("v", 0.0, "1e6*((1 - y^2)*v - y)")];
    assert_ends_at(&states, 2.0, &[1.706167732170483, -0.8928097010247975]);
}

#[test]
fn the_oregonator() {
    let states = [
        ("a", 1.0, "77.27*(b + a*(1 - 8.375e-6*a - b))"),
        ("b", 2.0, "(c - (1 + a)*b)/77.27"),
        ("c", 3.0, "0.161*(a - c)"),
    ];
    assert_ends_at(&states, 360.0, &[1.000814870318523, 1228.178521549917, 132.0554942846706]);
}

#[test]
fn hires() {
    let states = [
        ("a", 1.0, "-1.71*a + 0.43*b + 8.32*c + 0.0007"),
        ("b", 0.0, "1.71*a - 8.75*b"),
        ("c", 0.0, "-10.03*c + 0.43*d + 0.035*e"),
        ("d", 0.0, "8.32*b + 1.71*c - 1.12*d"),
        ("e", 0.0, "-1.745*e + 0.43*f + 0.43*g"),
        ("f", 0.0, "-280*f*h + 0.69*d + 1.71*e - 0.43*f + 0.69*g"),
        ("g", 0.0, "280*f*h - 1.81*g"),
        ("h", 0.0057, "-280*f*h + 1.81*g"),
    ];
    let published = [
        7.371312573325668e-4,
        1.442485726316185e-4,
        5.888729740967575e-5,
        1.175651343283149e-3,
        2.386356198831331e-3,
        6.238968252742796e-3,
        2.849998395185769e-3,
        2.850001604814231e-3,
    ];
    assert_ends_at(&states, 321.8122, &published);
}

#[test]
fn any_degree_of_stiffness() {
    for power in 1..=15 {
        let rate = format!("1e{power}*(sin(t) - y) + cos(t)");
        assert_ends_at(&[("y", 5.0, &rate)], 10.0, &[10f64.sin()]);
    }
    // A fast mode that rings, and one that is all cancellation.
    assert_ends_at(&[("y", 0.0, "v"), ("v", 0.0, "1e12*(1 - y) - 2e5*v")], 10.0, &[1.0, 0.0]);
    let exchange = [("b", 0.0, "1e9*(a - b) - b"), ("a", 1.0, "1e9*(b - a)")];
    assert_ends_at(&exchange, 10.0, &[0.5 * (-5f64).exp()]);
}

#[test]
fn heat_evens_out_in_a_rod_that_cools() {
    let u = |i: i32| format!("u{}", i.clamp(1, 30));
    let rate = |i| format!("1e7*({} - 2*u{i} + {}) - u{i}", u(i - 1), u(i + 1));
    let texts: Vec<_> = (1..=30).map(|i| (u(i), f64::from(i), rate(i))).collect();
    let states: Vec<_> = texts.iter().map(|(u, start, rate)| (&**u, *start, &**rate)).collect();
    assert_ends_at(&states, 2.0, &[15.5 * (-2f64).exp(); 30]);
}

#[test]
fn stiff_equations_may_switch() {
    let lagged = [("sum", 0.0, "f"), ("f", 0.0, "1e8*(max(sign(t - 1), 0) - f)")];
    assert_ends_at(&lagged, 4.0, &[3.0 - 1e-8, 1.0]);
    let pushed = [("x", 0.0, "v"), ("v", 0.0, "f - sign(v)"), ("f", 0.0, "1e8*(t - f)")];
    assert_ends_at(&pushed, 3.0, &[(2.0f64 - 1e-8).powi(3) / 6.0]);
    assert_ends_at(&[("peak", 0.0, "1e9*max(sin(100*pi*t) - peak, 0)")], 0.1, &[1.0]);
    assert_ends_at(&[("x", 0.0, "v"), ("v", 3.0, "-2*tanh(1e9*v)")], 10.0, &[2.25, 0.0]);
}
