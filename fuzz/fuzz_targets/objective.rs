//! Any text as an `objective` is refused with a place within it, or can be computed.
#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    match es_formula::objective(text, &["x1".into(), "Q1:SET".into()]) {
        Ok(cost) => _ = cost.cost(&[0.5, -2.0], &vec![3.0; cost.outputs().len()]),
        Err(error) => assert!(error.span.is_none_or(|span| text.get(span).is_some())),
    }
});
