use super::Node;
use std::path::Path;

fn parse(text: &str) -> Node {
    Node::parse("s", text, Path::new(".")).unwrap_or_else(|error| panic!("{text}: {error}"))
}

fn value(text: &str) -> Node {
    parse(&format!("(a: {text} /* c */)")).get("a").unwrap().clone()
}

fn refusal(text: &str) -> String {
    Node::parse("s", &format!("(a: {text})"), Path::new(".")).unwrap_err().to_string()
}

#[test]
fn a_raw_field_name_is_printed_as_one() {
    let text = "(r#a-b: 1, r#2c: 2, d: 3)";
    assert_eq!(Node::parse("s", text, Path::new(".")).unwrap().to_string(), text);
}

#[test]
fn a_comment_is_no_part_of_the_value_before_it() {
    let document =
        Node::parse("s", "(a: 0// why\n, b: [Up /* so */, -1 // last\n])", Path::new("."));
    assert_eq!(document.unwrap().to_string(), "(a: 0, b: [Up, -1])");
    let path = Node::argument("--set", "build//libx.so", Path::new(".")).unwrap();
    assert_eq!(path.text("design").unwrap(), "build//libx.so");
}

#[test]
fn every_form_of_number_is_read() {
    for (text, number) in [
        ("0x10", 16.0),
        ("-0x1f32", -7986.0),
        ("0b11", 3.0),
        ("+0o1_7", 15.0),
        ("3u8", 3.0),
        ("-3i128", -3.0),
        ("1_000", 1e3),
        ("1_0.2_5e+_1", 102.5),
        ("0.1f32", 0.1),
        ("2f64", 2.0),
        (".5", 0.5),
        ("5.", 5.0),
        ("inff32", f64::INFINITY),
        ("-inff64", f64::NEG_INFINITY),
    ] {
        assert_eq!(value(text).number("a").unwrap(), number, "{text}");
    }
    assert!(value("NaNf64").number("a").unwrap().is_nan());
    for text in ["0xffff_ffff_ffff_ffff", "18446744073709551615u64", "18446744073709551615i128"] {
        assert_eq!(value(text).count("a").unwrap(), u64::MAX, "{text}");
    }
}

#[test]
fn a_word_is_read_whole_and_printed_so_that_it_reads_alike() {
    for word in ["Maximize", "de\u{301}bit", "क्षमता", "a·b", "infinite", "r", "b", "x‿y"]
    {
        assert_eq!(value(word).text("a").unwrap(), word);
    }
    for word in ["Maximize", "de\u{301}bit", "chained-lq", "2", "inf", "a..b"] {
        let read = value(&format!("r#{word}"));
        assert!(read.number("a").is_err());
        assert_eq!(read.text("a").unwrap(), word);
        let again = value(&read.to_string());
        assert!(again.number("a").is_err() && again.text("a").unwrap() == word);
    }
    assert_eq!(value("r#Builtin (r#name: l1)").to_string(), "Builtin(name: l1)");
    assert_eq!(
        value("{a: 1, r#b-c: 2, 3: 3, 'd': 4}").to_string(),
        r#"{"a": 1, "b-c": 2, "3": 3, "d": 4}"#
    );
}

#[test]
fn attributes_and_all_spaces_are_skipped() {
    for start in [
        "#! [enable(implicit_some)]",
        "# /* ] */ ! // ]\n [ enable ( implicit_some , ) ] #![enable(unwrap_newtypes)]",
        "#![type = \"[f64; 2]\"]",
        "#![enable(unheard_of)]",
        "\u{200e}\u{b}\u{85}",
    ] {
        assert_eq!(parse(&format!("{start}\n(a:\u{200f}1\u{200e})")).to_string(), "(a: 1)");
    }
}

#[test]
fn legal_values_that_no_field_takes_are_named() {
    for range in ["0..5", "0.5..=1.5", "..", "..5", "1..", "-inf..inf", "inf..1"] {
        assert!(refusal(range).contains("no field takes a range"), "{range}");
    }
    for bytes in ["b'a'", "b\"a\"", "br#\"a\"#"] {
        assert!(refusal(bytes).contains("no field takes bytes"), "{bytes}");
    }
}

#[test]
fn a_limit_is_named_and_can_be_reached() {
    let full = "0,".repeat(200_000);
    assert!(super::tidy::tidy(&format!("[{full} /* end */ ]")).1.is_none());
    assert!(refusal(&format!("[{full}0]")).contains("limit of 200,000"));
    let deep = format!("[{}],", "0,".repeat(100_000)).repeat(6);
    assert!(refusal(&format!("[[[[[[[[{deep}]]]]]]]]")).contains("limit of 5 million"));
    for text in ["1e16", "1e30", "18446744073709551616"] {
        assert!(value(text).count("a").unwrap_err().to_string().contains("limit"), "{text}");
        assert!(value(text).positive_count("a").unwrap_err().to_string().contains("limit"));
    }
}
