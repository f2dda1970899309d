//! Any two lines as the rates of two states: refused, or solved to finite states, or given up.
#![no_main]

use es_core::Plant;
use es_plants::{Ode, State};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (first, second) = text.split_once('\n').unwrap_or(("v", text));
    let states = [State::new("y", 1.0, first), State::new("v", 0.0, second)];
    let Ok(mut plant) = Ode::new(&["x1".into()], &states, "y", &[]) else { return };
    // Short, since a fast oscillation may rightly take seconds to solve.
    for t in [0.0, 1e-3] {
        let Ok(outputs) = plant.step(t, 1e-3, &[0.5]) else { return };
        assert!(outputs[0].is_finite());
    }
});
