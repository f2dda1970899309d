//! Any text is refused with a place within it, or runs alike singly and in lanes.
#![no_main]

use es_core::Plant;
use es_core::lanes::{LANES, Row};
use es_plants::Formula;

libfuzzer_sys::fuzz_target!(|text: &str| {
    // A first line, if there are several, is an output that the cost may use.
    let (output, cost) = text.split_once('\n').unwrap_or(("x1 - 1", text));
    let names = ["x1", "x2", "débit"].map(String::from);
    let mut plant = match Formula::new(&names, cost, &[("g".into(), output.into())]) {
        Ok(plant) => plant,
        Err(error) => {
            let formula = if error.path == ["cost"] { cost } else { output };
            assert!(error.span.is_none_or(|span| formula.get(span).is_some()));
            return;
        }
    };
    let input: [Row; 3] =
        [0.37, -11.0, 1e5].map(|step| std::array::from_fn(|l| step * (l as f64 - 20.0)));
    for count in [1, 2] {
        let mut rows = vec![[0.0; LANES]; count];
        plant.as_lanes().unwrap().step_lanes(0.5, &input, &mut rows).unwrap();
        for lane in [0, 20, 21, LANES - 1] {
            let single = plant.step(0.5, 1.0, &input.map(|row| row[lane])).unwrap();
            for (row, value) in rows.iter().zip(single) {
                assert!(
                    row[lane].to_bits() == value.to_bits()
                        || (row[lane].is_nan() && value.is_nan())
                );
            }
        }
    }
});
