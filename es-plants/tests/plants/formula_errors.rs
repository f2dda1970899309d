use crate::*;
use es_plants::{BuildError, Formula, check_name};

fn refusal(text: &str) -> BuildError {
    Formula::new(&names(2), text, &[]).err().unwrap_or_else(|| panic!("`{text:.80}` was accepted"))
}

fn said(error: &BuildError) -> String {
    format!("{error}; {}", error.hint.as_deref().unwrap_or(""))
}

#[test]
fn each_mistake_is_named_and_pointed_at() {
    for (text, place, cause) in [
        ("1 + 2x1", "2x1", "write `2*x1`"),
        ("2π", "2π", "write `2*π`"),
        ("3(x1 + 1)", "3(", "operator is missing"),
        ("x1(x2)", "x1(", "operator is missing"),
        ("x1x2", "x1x2", "write `x1*x2`"),
        ("1 000*x1", "1 000", "no spaces within a number"),
        ("x1 − 1,5", "1,5", "write `1.5`"),
        ("abs(x1 - 0,25)", "0,25", "decimal comma"),
        ("(0,5*x1)", "0,5", "decimal comma"),
        ("max(x1, 0,5*x2)", "0,5", "decimal comma"),
        ("max(x1,0,5)", "0,5", "decimal comma"),
        ("x1, x2", ",", "only within min"),
        ("abs(x1,2)", ",", "takes one argument"),
        ("x0 + x1", "x0", "count from 1"),
        ("x3", "x3", "the last is `x2`"),
        ("X1", "X1", "did you mean `x1`?"),
        ("y", "y", "the choices are x1, x2, t, pi"),
        ("e^x1", "e", "write exp(x)"),
        ("1 + log(x1)", "log", "write ln"),
        ("sqr(x1)", "sqr", "x^2"),
        ("sqtr(x1)", "sqtr", "did you mean `sqrt`?"),
        ("Sin(x1)", "Sin", "did you mean `sin`?"),
        ("sin x1", "sin", "needs brackets"),
        ("|x1|", "|", "abs(x)"),
        ("x[1]", "[", "such as x1"),
        ("J = x1", "=", "right-hand side"),
        ("x1 ∘ x2", "∘", "U+2218"),
        ("(x1 + (x2)", "(", "never closed"),
        ("x1)", ")", "closes nothing"),
        ("x1 + ", "+", "missing after `+`"),
        ("x1 + * 2", "*", "missing before `*`"),
        ("max()", ")", "missing before `)`"),
        ("1.2.3", "1.2.3", "not a number"),
        ("2₁", "2₁", "not a number"),
        ("x1⁻", "⁻", "not a number"),
        ("x1²^3", "^", "needs brackets"),
        ("1e999", "1e999", "too large"),
    ] {
        let error = refusal(text);
        assert_eq!(error.path, ["cost"]);
        assert_eq!(&text[error.span.clone().unwrap()], place, "{text}");
        assert!(said(&error).contains(cause), "{text}: {}", said(&error));
    }
    assert_eq!(refusal(" \u{a0}").message, "the formula is empty");
}

#[test]
fn limits_are_refusals() {
    for opening in ["(", "abs(", "max(1, ", "2^", "-("] {
        assert!(refusal(&opening.repeat(100_000)).message.contains("nested too deeply"));
    }
    assert!(refusal(&"x1+".repeat(Formula::MAX_LENGTH / 3 + 1)).message.contains("too long"));
    assert!(said(&refusal(&"y".repeat(100_000))).len() < 200);
}

#[test]
fn names_must_be_usable_and_distinct() {
    for name in ["", "t", "pi", "π", "sin", "2nd", "flow rate", "a-b", "x²"] {
        assert!(check_name(name).is_err(), "{name}");
    }
    for name in ["T", "e", "_a", "température", "Ω1", "流量"] {
        assert_eq!(check_name(name), Ok(()));
    }
    for (outputs, cause) in [
        (&[("x1", "1")][..], "used twice"),
        (&[("x1", "x1")], "used twice"),
        (&[("g", "1"), ("g", "2")], "used twice"),
        (&[("cost", "1")], "cannot be named"),
        (&[("g", "h"), ("h", "1")], "before it is defined"),
        (&[("g", "g")], "before it is defined"),
    ] {
        let error = Formula::new(&names(2), "x1", &named(outputs)).unwrap_err();
        assert_eq!(error.path, ["outputs", outputs[0].0]);
        assert!(error.message.contains(cause), "{error}");
    }
}

#[test]
fn any_text_gives_a_plant_or_a_place() {
    let pieces: Vec<&str> =
        "x1|x0|x|1|0|.|e|,|，|(|)|max(|sin(|+|−|*|^|²|⁻|₁|π| |\u{a0}|é|\u{301}|\0"
            .split('|')
            .collect();
    let mut random = random(9);
    let mut accepted = 0;
    for _ in 0..20_000 {
        let text: String = (0..random.random_range(1..8))
            .map(|_| pieces[random.random_range(0..pieces.len())])
            .collect();
        match Formula::new(&names(1), &text, &[]) {
            Ok(mut plant) => accepted += plant.step(0.0, 1.0, &[0.3]).unwrap().len(),
            Err(error) => assert!(error.span.is_none_or(|span| text.get(span).is_some()), "{text}"),
        }
    }
    assert!(accepted > 100);
}
