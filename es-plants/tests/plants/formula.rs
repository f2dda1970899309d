use crate::*;
use es_plants::Formula;
use std::f64::consts::PI;

fn formula(text: &str, n: usize) -> Formula {
    Formula::new(&names(n), text, &[]).unwrap_or_else(|error| panic!("{text:.80}: {error:?}"))
}

fn value(text: &str) -> f64 {
    formula(text, 2).step(0.5, 1.0, &[3.0, -2.0]).unwrap()[0]
}

#[test]
fn formulas_read_as_mathematics_does() {
    for (text, expected) in [
        ("-x1^2", -9.0),
        ("2^3^2", 512.0),
        ("2**x1**2", 512.0),
        ("2^-x1", 0.125),
        ("-2^2", -4.0),
        ("2^-1*x1", 1.5),
        ("x2^3", -8.0),
        ("x2^-2", 0.25),
        ("x1^0", 1.0),
        ("x2^17", -131_072.0),
        ("12/x1/2", 2.0),
        ("1 - x1 - x2", 0.0),
        ("1 + x1*x2", -5.0),
        ("x1 - -x2", 1.0),
        ("+x1*-x2", 6.0),
        ("max(x2, 1, x1, 2)", 3.0),
        ("min(x1,x2,0)", -2.0),
        ("max(0,1-x2)", 3.0),
        ("max(1,2,3)", 3.0),
        ("min(x1)", 3.0),
        ("floor(x2/3)", -1.0),
        ("floor(49*x1/49)", 3.0),
        ("sign(x2) + sign(x1 - 3)", -1.0),
        ("sqrt(x1^2 + 16)", 5.0),
        (".5 + 1. + 1e1 + 2.5E-1", 11.75),
        ("pi", PI),
        ("t", 0.5),
        ("x2", -2.0),
        ("\n x1\t+\r\n1 ", 4.0),
        ("cos(x1 - 3) + exp(x1 - 3) + ln(x1 - 2) + sin(x1 - 3)", 2.0),
        ("cos(pi)", -1.0),
        ("sin(pi/2)", 1.0),
    ] {
        assert_eq!(value(text), expected, "{text}");
    }
}

#[test]
fn typeset_formulas_can_be_pasted() {
    for (typeset, plain) in [
        ("−x1\u{a0}×\u{202f}x2 – 1e−3", "-x1*x2 - 1e-3"),
        ("(x₁ − 1)² + x₂⁻³ ÷ 7", "(x1 - 1)^2 + x2^-3/7"),
        ("\u{feff}cos(2·π⋅𝑥1\u{200b}/5) ∗ 2ˆx1¹⁰", "cos(2*pi*x1/5) * 2^(x1^10)"),
        ("−x1² + 𝜋", "pi - 9"),
    ] {
        assert_eq!(value(typeset), value(plain), "{typeset}");
    }
    let mut plant =
        Formula::new(&["débit".into(), "µ".into(), "θ₁".into()], "débit*μ + θ1", &[]).unwrap();
    assert_eq!(cost(&mut plant, &[2.0, 3.0, 1.0]), 7.0);
}

#[test]
fn nothing_swallows_a_nan() {
    for text in [
        "min(#, 1)",
        "min(1, #)",
        "max(#, 1)",
        "max(1, #)",
        "max(#, x1)",
        "max(x1, #)",
        "min(#, x1)",
        "min(x1, #, 0)",
        "0*#",
        "# - #",
        "#^0",
        "1^#",
        "sign(#)",
        "floor(#)",
        "exp(#)",
        "ln(#)",
        "sin(#)",
        "cos(#)",
    ] {
        for nan in ["sqrt(x2)", "sqrt(-1)"] {
            assert!(value(&text.replace('#', nan)).is_nan(), "{text} with {nan}");
        }
    }
}

#[test]
fn functions_agree_with_the_c_library() {
    let functions = [
        ("sin", f64::sin as fn(f64) -> f64),
        ("cos", f64::cos),
        ("exp", f64::exp),
        ("ln", f64::ln),
        ("tan", f64::tan),
        ("tanh", f64::tanh),
        ("atan", f64::atan),
        ("log10", f64::log10),
    ];
    let mut random = random(5);
    let mut points =
        vec![0.0, 1.0, 5e-324, 1e-310, 709.78, 709.79, 745.0, 746.0, f64::MAX, f64::INFINITY];
    points.extend((0..20_000).map(|_| random.random_range(0.0..10.0)));
    points.extend((0..20_000).map(|_| 10f64.powf(random.random_range(-8.0..8.0))));
    points.extend((0..2000).map(|_| 10f64.powf(random.random_range(-320.0..308.0))));
    points.extend((1..2000).map(|k| f64::from(k) * PI / 2.0));
    for (name, function) in functions {
        let mut plant = formula(&format!("{name}(x1)"), 1);
        for x in points.iter().flat_map(|&x| [x, -x]) {
            let (found, expected) = (cost(&mut plant, &[x]), function(x));
            // Next to its zeros a sine is limited by the 106 bits of π that it uses.
            let floor =
                if matches!(name, "sin" | "cos") { 1e-31 * x.abs().min(1e6) } else { 5e-324 };
            let close = (found - expected).abs() <= 3.0 * f64::EPSILON * expected.abs() + floor;
            assert!(
                same_bits(found, expected) || (close && expected.is_finite()),
                "{name}({x:e}) = {found:e}, not {expected:e}"
            );
        }
    }
}

/// A random formula and its value at `x`, by direct evaluation. It reuses `earlier` parts.
fn grow(
    random: &mut ChaCha8Rng,
    x: &[f64],
    depth: u32,
    earlier: &mut Vec<(String, f64)>,
) -> (String, f64) {
    if depth == 0 || random.random_bool(0.15) {
        return match random.random_range(0..8) {
            i @ 0..3 => (format!("x{}", i + 1), x[i]),
            3 => ("t".into(), 0.7),
            4 if !earlier.is_empty() => earlier[random.random_range(0..earlier.len())].clone(),
            _ => {
                let value = [1.0, -1.0, 2.0, 0.25, 0.3, -7.1][random.random_range(0..6)];
                (format!("({value})"), value)
            }
        };
    }
    let ((a, u), (b, v)) =
        (grow(random, x, depth - 1, earlier), grow(random, x, depth - 1, earlier));
    let unless_nan = |value: f64| if u.is_nan() || v.is_nan() { f64::NAN } else { value };
    let part = match random.random_range(0..14) {
        0..3 => (format!("({a} + {b})"), u + v),
        3..5 => (format!("({a} - {b})"), u - v),
        5..8 => (format!("({a} * {b})"), u * v),
        8 => (format!("({a} / (1 + abs({b})))"), u / (1.0 + v.abs())),
        9 => (format!("(-{a}^2 / 4)"), -(u * u) / 4.0),
        10 => (format!("min({a}, {b})"), unless_nan(u.min(v))),
        11 => (format!("max({a}, {b})"), unless_nan(u.max(v))),
        12 => (format!("floor({a})"), u.floor()),
        _ => (format!("sqrt(abs({a}))"), u.abs().sqrt()),
    };
    if part.0.len() < 200 {
        earlier.push(part.clone());
    }
    part
}

#[test]
fn compiling_changes_no_value() {
    let mut random = random(6);
    for case in 0..1500 {
        let x: [f64; 3] = std::array::from_fn(|_| random.random_range(-3.0..3.0));
        let mut earlier = Vec::new();
        let parts = [(); 3].map(|()| grow(&mut random, &x, 1 + case % 6, &mut earlier));
        let outputs = named(&[("g", parts[1].0.as_str()), ("h", parts[2].0.as_str())]);
        let mut plant = Formula::new(&names(3), &parts[0].0, &outputs).unwrap();
        for (&found, (text, expected)) in plant.step(0.7, 1.0, &x).unwrap().iter().zip(&parts) {
            assert!(found == *expected || same_bits(found, *expected), "{text} at {x:?}");
        }
        if case % 7 == 0 {
            assert_lanes_agree(&mut plant, 3, case.into(), &parts[0].0);
        }
    }
}

#[test]
fn every_function_gives_the_same_bits_in_lanes() {
    for name in "abs sqrt exp ln log10 sin cos tan atan tanh floor sign".split(' ') {
        let text = format!("x2 - 3*{name}(2*x1 + 1)");
        assert_lanes_agree(&mut formula(&text, 2), 2, 7, &text);
    }
    assert_lanes_agree(&mut formula("x1^x2 + 2^x1 + x2^-3", 2), 2, 7, "powers");
}

#[test]
fn outputs_serve_the_cost_and_later_outputs() {
    let outputs = named(&[("g", "x1 - 1"), ("h", "g^2"), ("again", "x1"), ("five", "5")]);
    let mut plant = Formula::new(&names(1), "h + g", &outputs).unwrap();
    assert_eq!(plant.outputs(), ["cost", "g", "h", "again", "five"]);
    assert_eq!(plant.step(0.0, 1.0, &[4.0]).unwrap(), [12.0, 3.0, 9.0, 4.0, 5.0]);
    assert_lanes_agree(&mut plant.clone(), 1, 8, "outputs");
}

#[test]
fn long_formulas_need_no_deep_stack() {
    let work = || {
        let n = 10_000;
        let terms: Vec<String> = (1..=n).map(|i| format!("(x{i} - {i})^2")).collect();
        let (zeros, n_f) = (vec![0.0; n], n as f64);
        let sum = cost(&mut formula(&terms.join(" + "), n), &zeros);
        assert_eq!(sum, n_f * (n_f + 1.0) * (2.0 * n_f + 1.0) / 6.0);
        assert_eq!(cost(&mut formula(&format!("max({})", terms.join(", ")), n), &zeros), n_f * n_f);
        assert_eq!(value(&("-".repeat(100_001) + "x1")), -3.0);
        assert_eq!(value(&("x1".to_owned() + &"*x2/2".repeat(50_000))), 3.0);
        let depth = Formula::MAX_DEPTH;
        assert_eq!(value(&("max(1, ".repeat(depth) + "x1" + &")".repeat(depth))), 3.0);
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap();
}
