//! The three small parsers, on what programs print and people type.

use super::last_number::{NoNumber, last_number};
use super::parse_reply_for_fuzzing;
use super::placeholders::{PlaceholderError, Template};
use crate::program::reply::{Outputs, ReplyError, Wanted};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn reply(line: &str) -> Result<Vec<f64>, ReplyError> {
    Outputs::default().read(line.as_bytes()).map(<[f64]>::to_vec)
}

fn texts(items: &[&str]) -> Vec<String> {
    items.iter().map(|item| item.to_string()).collect()
}

fn filled(argument: &str) -> Result<String, PlaceholderError> {
    let template = Template::new(&texts(&[argument]), &texts(&["x1", "speed"]))?;
    Ok(template.fill(7.0, &[0.1, -2.5e-7]).concat())
}

#[test]
fn a_lone_number_reads_alike_however_it_is_spelt() {
    for text in
        ["-0.001", "-1e-3\r\n", "\u{feff} -.001 \t", "-1.0D-3", "-1d-03", "−1.E−3", "-0.1D-002\n"]
    {
        assert_eq!(reply(text), Ok(vec![-0.001]), "{text}");
        assert_eq!(last_number(text.as_bytes()), Ok(-0.001), "{text}");
    }
    for text in ["null", "NaN", "-nan", "-nan(ind)", "inf", "-Infinity", "1e999"] {
        assert!(!reply(text).unwrap()[0].is_finite(), "{text}");
        assert!(!last_number(format!("1\n{text}").as_bytes()).unwrap().is_finite(), "{text}");
    }
}

#[test]
fn an_object_puts_the_cost_first_and_keeps_its_first_order() {
    let mut outputs = Outputs::default();
    assert!(outputs.read(br#"{"cost": null}"#).unwrap()[0].is_nan());
    assert!(outputs.names().is_empty());
    let first = br#"{ "z" : 1D1,"cost":2, "d\u00e9bit, \"a\"": -3 }"#;
    assert_eq!(outputs.read(first), Ok(&[2.0, 10.0, -3.0][..]));
    assert_eq!(outputs.names(), ["cost", "z", "débit, \"a\""]);
    let second = r#"{"débit, \"a\"": 6, "z": Infinity, "cost": 4}"#;
    assert_eq!(outputs.read(second.as_bytes()), Ok(&[4.0, f64::INFINITY, 6.0][..]));
    assert!(outputs.read(b"null").unwrap().iter().map(|y| y.is_nan()).eq([true; 3]));
    assert_eq!(outputs.read(b"1"), Err(ReplyError::Lacks("z".into())));
    assert_eq!(outputs.read(br#"{"cost": 1, "y": 2}"#), Err(ReplyError::New("y".into())));
}

#[test]
fn with_an_objective_a_reply_needs_no_cost() {
    let mut outputs = Outputs::new(Wanted::Any);
    assert!(outputs.read(b"null").unwrap()[0].is_nan() && outputs.names().is_empty());
    assert_eq!(outputs.read(br#"{"dy": 1, "dx": 2}"#), Ok(&[1.0, 2.0][..]));
    assert_eq!(outputs.names(), ["dy", "dx"]);
    assert!(outputs.read(b"null").unwrap().iter().map(|y| y.is_nan()).eq([true; 2]));
    assert_eq!(outputs.read(br#"{"dx": 2}"#), Err(ReplyError::Lacks("dy".into())));
}

#[test]
fn a_guard_sees_its_output_before_there_has_been_a_cost() {
    let mut outputs = Outputs::new(Wanted::CostAndOthers);
    assert_eq!(outputs.read(br#"{"loss": 9, "cost": null}"#).unwrap()[1], 9.0);
    assert_eq!(outputs.names(), ["cost", "loss"]);
}

#[test]
fn a_doubtful_reply_is_refused() {
    use ReplyError::*;
    for (text, error) in [
        ("1,5", DecimalComma),
        ("-1.234,5", DecimalComma),
        ("1,5e-3", DecimalComma),
        (r#"{"cost": 1,5}"#, DecimalComma),
        ("1 5", NotANumber),
        ("cost 1.5", NotANumber),
        ("[1.5]", NotANumber),
        ("0x10", NotANumber),
        ("1.0-100", NotANumber),
        ("{'cost': 1.5}", Unquoted),
        (r#"{"cost": 1.5"#, Malformed),
        (r#"{"cost" 1.5}"#, Malformed),
        (r#"{"cost": "1.5"}"#, Value("cost".into())),
        (r#"{"cost": 1, "g": [1, 2]}"#, Value("g".into())),
        (r#"{"loss": 1}"#, NoCost),
        (r#"{"cost": 1, "cost": 2}"#, Twice("cost".into())),
    ] {
        assert_eq!(reply(text), Err(error), "{text}");
    }
}

#[test]
fn the_last_number_is_found_among_other_text() {
    for text in [
        "epoch 3\nloss = 1.5\n\n",
        "step 2: cost:1.5",
        "The cost is 1.5.",
        "measuring...1.5",
        "1.5 for x1 on run-7, in file_2.txt",
        "took 1.5ms",
        "1.5 kg/m^2",
        "1.5%",
        "10%\r50%\r1.5",
        "np.float64(1.5)",
        r#"{"x1":2,"cost":1.5}"#,
        "3, 1.5",
        "0.25,1.5",
        "run-7,1.5",
        "\x1b[1;32m1.5\x1b[0m",
    ] {
        assert_eq!(last_number(text.as_bytes()), Ok(1.5), "{text:?}");
    }
    assert_eq!(last_number(b"co\xfbt 1.5"), Ok(1.5));
    assert_eq!(last_number(b"\xff\xfe1\0.\x005\0\r\0\n\0"), Ok(1.5));
}

#[test]
fn a_doubtful_last_number_is_never_read_in_part_nor_passed_over() {
    for word in ["1,5", "-1,5e-3", "1,234.5", "1.234,5", "cost=0,25", "1,5ms", "x,1,5"] {
        let found = last_number(format!("7 {word}").as_bytes());
        assert!(matches!(found, Err(NoNumber::DecimalComma(_))), "{word}: {found:?}");
    }
    for word in
        ["12:30:05", "2024-01-02", "1.2.3", "1/2", "0xFF", "1e", "1.0-100", "1'000", "2×10^3", ",5"]
    {
        let found = last_number(format!("7 {word}").as_bytes());
        assert!(found.is_err(), "{word}: {found:?}");
    }
    assert!(last_number(b"1\0.\x005\0").is_err());
    assert_eq!(last_number(b" \r\n"), Err(NoNumber::Nothing));
    assert_eq!(last_number(b"a\nno x1\n"), Err(NoNumber::OnlyText("`no x1`".into())));
}

#[test]
fn placeholders_are_filled_and_other_braces_stay() {
    for (argument, expected) in [
        ("--at={x1},{speed}@{t}", "--at=0.1,-0.00000025@7"),
        (r#"{"a":{"b":{x1}}}"#, r#"{"a":{"b":0.1}}"#),
        ("BEGIN{print ({x1})^2}", "BEGIN{print (0.1)^2}"),
        ("{{x1}} {{other}}", "{x1} {other}"),
    ] {
        assert_eq!(filled(argument).unwrap(), expected);
    }
    for text in ["{}", "{", "}{", "{print}", "${HOME}${x1}", "%{time_total}", "a{2,3}", "{i--}"] {
        assert_eq!(filled(text).unwrap(), text);
    }
    assert!(filled("{sped}").unwrap_err().to_string().contains("did you mean `speed`?"));
    assert!(filled("echo {x0}").unwrap_err().to_string().contains("did you mean `x1`?"));
    assert_eq!(filled("{x1:.3f}"), Err(PlaceholderError::Format("x1:.3f".into())));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn every_number_goes_out_and_comes_back_exactly(bits: u64) {
        let x = f64::from_bits(bits);
        prop_assume!(x.is_finite());
        let template = Template::new(&texts(&["cost = {x}."]), &texts(&["x"])).unwrap();
        prop_assert_eq!(last_number(template.fill(0.0, &[x]).concat().as_bytes()), Ok(x));
        prop_assert_eq!(reply(&format!("{x:E}").replace('E', "D")), Ok(vec![x]));
    }

    #[test]
    fn objects_read_as_serde_json_wrote_them(
        cost in -1e9..1e9,
        others in prop::collection::btree_map("[^c].{0,6}", -1e9..1e9, 0..5),
    ) {
        let mut all = others.clone();
        all.insert("cost".into(), cost);
        let expected: Vec<f64> = [cost].into_iter().chain(others.into_values()).collect();
        prop_assert_eq!(reply(&serde_json::to_string(&all).unwrap()), Ok(expected));
    }

    #[test]
    fn no_text_panics(text in r#"(\{|\}|"cost"|x1|[-0-9.,:eD$" \\\n−é\x1b\[]){0,24}"#) {
        parse_reply_for_fuzzing(text.as_bytes());
        let _ = filled(&text);
    }
}
