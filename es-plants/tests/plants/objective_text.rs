//! A controller's objective, read from text.

use crate::*;
use es_formula::objective;

#[test]
fn other_names_are_outputs_in_the_order_met() {
    let read = objective("b*x2 + max(a, b) + t*pi + x3", &names(2)).unwrap();
    assert_eq!(read.outputs(), ["b", "a", "t", "x3"]);
    let expected = 2.0 * 5.0 + 3.0 + std::f64::consts::PI + 7.0;
    assert_near(read.cost(&[100.0, 5.0], &[2.0, 3.0, 1.0, 7.0]), expected, 1e-14);
    assert!(read.cost(&[100.0, 5.0], &[2.0, f64::NAN, 1.0, 7.0]).is_nan());
}

#[test]
fn inputs_may_have_any_names() {
    let inputs = ["Q1:SET", "max", "t"].map(String::from);
    let read = objective("max(max, t) + µ", &inputs).unwrap();
    assert_eq!(read.outputs(), ["µ"]);
    assert_eq!(read.cost(&[9.0, 1.0, 2.0], &[0.5]), 2.5);
    assert!(objective("a", &["x1".into(), "x₁".into()]).is_err());
}

#[test]
fn a_long_objective_is_computed_like_a_short_one() {
    let text: String = (1..=500).map(|i| format!("+ (y{i} - {i})^2")).collect();
    let sum_of_squares = 500.0 * 501.0 * 1001.0 / 6.0;
    assert_eq!(objective(&text, &names(1)).unwrap().cost(&[0.0], &[0.0; 500]), sum_of_squares);
}

#[test]
fn mistakes_are_pointed_at() {
    for (text, place) in [("sqtr(dx)", "sqtr"), ("1 + abs dx", "abs"), ("2dx", "2dx"), ("a:b", ":")]
    {
        let error = objective(text, &names(1)).err().unwrap();
        assert_eq!(&text[error.span.unwrap()], place);
    }
}
