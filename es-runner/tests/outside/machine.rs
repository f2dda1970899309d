//! What is refused of a machine before anything connects. .ci/machines.sh tests with real servers.

use crate::support::{Folder, Outcome};

const BOUNDS: &str = "bounds: [(0, 5)]";

fn check(plant: &str, fields: &str) -> Outcome {
    let scenario = format!("(plant: {plant}, start: [1], amplitude: 1, steps: 9, {fields})");
    Folder::new().write("s.ron", scenario).es(&["check", "s.ron"])
}

fn modbus(input: &str) -> String {
    format!(r#"Modbus(address: "127.0.0.1:1", inputs: [{input}], outputs: {{"cost": 9}})"#)
}

#[test]
fn a_mistake_in_a_register_is_named() {
    check(&modbus("(register: 1, format: F32, swap_words: true)"), BOUNDS).exits(0, &[]);
    for (input, part) in [
        ("(register: 1, scale: 0.00001)", "range of holding register 1 (U16), 0 to 0.65535"),
        ("(register: 1, offset: 1)", "1 to 65536"),
        ("(register: 1, scale: 0)", "`scale`"),
        ("(register: 1, table: Input)", "cannot be written"),
        ("(register: 1, format: Float)", "U16, I16, U32, I32, F32, F64"),
        ("(register: 1.5)", "whole number"),
        ("(register: 400001)", "0 to 65535"),
        ("(register: 65535, format: F32)", "past the last address"),
        ("(registre: 1)", "register"),
        ("1, 2", "1, not 2"),
    ] {
        check(&modbus(input), BOUNDS).exits(2, &[part, "s.ron:1:"]);
    }
    check(&modbus("1").replace(":1\"", ":x\""), BOUNDS).exits(2, &["`address`"]);
    check(&modbus("1").replace("inputs", "heartbeat: 1, inputs"), BOUNDS).exits(2, &["overlaps"]);
}

#[test]
fn a_mistake_in_the_wiring_is_named() {
    let epics =
        |fields: &str| format!(r#"Epics(servers: ["127.0.0.1:1"], inputs: ["A"], {fields})"#);
    let cost = r#"outputs: {"cost": "B"}"#;
    check(&epics(cost), BOUNDS).exits(0, &[]);
    check(&epics(r#"outputs: {"b": "B"}"#), &format!(r#"{BOUNDS}, objective: "b""#)).exits(0, &[]);
    for (plant, fields, part) in [
        (cost, "", "finite `bounds`"),
        (cost, "bounds: [(0, inf)]", "finite `bounds`"),
        (cost, r#"bounds: [(0, 5)], trips: [(output: "loss", max: 1)]"#, "loss"),
        (r#"outputs: {"loss": "B"}"#, BOUNDS, "one named \"cost\""),
        (r#"outputs: {"cost": "B C"}"#, BOUNDS, "no spaces"),
        (r#"outputs: {"cost": "B"}, readbacks: ["C"]"#, BOUNDS, "needs a `tolerance`"),
        (r#"outputs: {"cost": "B"}, on_change: ["B"]"#, BOUNDS, "not one of the `outputs`"),
    ] {
        check(&epics(plant), fields).exits(2, &[part]);
    }
}
