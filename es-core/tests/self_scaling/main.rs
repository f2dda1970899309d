//! The self-scaling rule, through the controller.

use es_core::{Controller, Saved, Settings};

#[test]
fn every_design_finds_a_kink_and_is_restored_exactly_at_every_step() {
    for design in es_designs::all() {
        let mut settings = Settings::new(vec![0.0, 0.0, 3.0]);
        settings.amplitude = Some(0.5.into());
        settings.bounds = Some(vec![(-5.0, 5.0), (-2.1, 5.0), (3.0, 3.0)]);
        let mut whole = Controller::new(&settings, design.clone()).unwrap();
        let mut broken = whole.clone();
        for step in 0..1000 {
            let x = whole.ask();
            assert_eq!(x, broken.ask());
            let cost = (x[0] - 1.0).abs() + (x[1] + 2.0).powi(2);
            let cost = if step % 37 == 0 { f64::NAN } else { cost };
            whole.tell(cost);
            broken.tell(cost);
            let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
            broken = Controller::restore(&saved, design.clone()).unwrap();
        }
        let x = whole.estimate();
        assert!((x[0] - 1.0).abs() + (x[1] + 2.0).abs() < 1e-2, "{}: {x:?}", design.name());
    }
}
