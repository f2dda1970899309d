//! Any bytes as a saved controller: refused, or restored to one that can step and be saved again.
#![no_main]

use es_core::{Controller, Saved};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A fuzzer cannot guess the checksum.
    let sealed = [bytes, &crc32fast::hash(bytes).to_le_bytes()].concat();
    let Ok(saved) = Saved::from_bytes(&sealed) else { return };
    let Some(design) = es_designs::find(saved.design()) else { return };
    let Ok(mut controller) = Controller::restore(&saved, design) else { return };
    for step in 0..12 {
        assert_eq!(controller.ask().len(), saved.inputs());
        let outputs = vec![f64::from(step % 5); controller.outputs().len()];
        controller.tell_outputs(&outputs);
    }
    assert!(Saved::from_bytes(&controller.save().to_bytes()).is_ok());
});
