use crate::{designs, kepler, mixed, noise, run, settings};
use ciborium::Value;
use es_core::{Controller, RestoreError, Saved};

#[test]
fn a_run_restored_at_every_step_is_the_same_bit_for_bit() {
    let sizes = designs().into_iter().map(|design| (design, 4));
    for (design, n) in sizes.chain([1, 2, 102].map(|n| (designs().remove(0), n))) {
        let mut settings = settings(&vec![0.0; n], 0.5, 3);
        settings.min_amplitude = Some(0.05.into());
        let bounds = [(-5.0, 0.9), (0.0, 0.0), (-5.0, 5.0), (-1.0, 5.0)];
        settings.bounds = Some((0..n).map(|i| bounds[if i < 4 { i } else { 2 }]).collect());
        let mut whole = Controller::new(&settings, design.clone()).unwrap();
        let (mut broken, mut noise) = (whole.clone(), noise(0.02, 0));
        for step in 0..if n > 4 { 70 } else { 400 } {
            assert_eq!(whole.ask(), broken.ask(), "{} at step {step}", design.name());
            assert_eq!(
                (whole.estimate(), whole.amplitude()),
                (broken.estimate(), broken.amplitude())
            );
            let missing = step % 37 < 3 || step % 11 == 0;
            let cost = if missing { f64::NAN } else { mixed(whole.ask()) + noise() };
            whole.tell(cost);
            broken.tell(cost);
            let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
            broken = Controller::restore(&saved, design.clone()).unwrap();
        }
        assert_eq!(whole.save(), broken.save());
    }
}

fn field<'a>(value: &'a mut Value, name: &str) -> &'a mut Value {
    let mut entries = value.as_map_mut().unwrap().iter_mut();
    &mut entries.find(|(key, _)| key.as_text() == Some(name)).unwrap().1
}

#[test]
fn a_damaged_state_is_refused() {
    let mut controller = kepler(&settings(&[0.0; 3], 0.5, 0));
    run(&mut controller, 51, mixed);
    let restore = |path: &[&str], damage: fn(&mut Vec<Value>)| {
        let mut saved = Value::serialized(&controller.save()).unwrap();
        let state = field(field(&mut saved, "rule"), "SelfScaling");
        damage(path.iter().fold(state, |value, name| field(value, name)).as_array_mut().unwrap());
        Controller::restore(&saved.deserialized().unwrap(), controller.design().clone()).err()
    };
    for path in [
        "centre",
        "foothold",
        "estimate",
        "listening.sizes",
        "learner.shape",
        "learner.sizes",
        "learner.step.gradient",
        "learner.step.momentum",
        "learner.size.gradient",
        "learner.shaping.most_curved",
    ] {
        let path: Vec<&str> = path.split('.').collect();
        assert_eq!(restore(&path, |_| ()), None);
        let short = restore(&path, |list| drop(list.pop()));
        let not_a_number = restore(&path, |list| list[0] = f64::NAN.into());
        for error in [short, not_a_number] {
            assert!(matches!(error, Some(RestoreError::Damaged(_))), "{path:?}");
        }
    }
}

#[test]
fn a_step_allocates_nothing() {
    for (design, n) in designs().into_iter().zip([1, 2, 3, 10, 101, 5, 3]) {
        let mut settings = settings(&vec![0.0; n], 0.5, 0);
        settings.min_amplitude = Some(0.2.into());
        let mut controller = Controller::new(&settings, design).unwrap();
        let counted = allocation_counter::measure(|| run(&mut controller, 1000, mixed));
        assert_eq!(counted.count_total, 0);
    }
}

#[test]
fn memory_grows_with_the_inputs_and_not_their_square() {
    let settings = settings(&vec![0.0; 10_000], 0.5, 0);
    let counted = allocation_counter::measure(|| run(&mut kepler(&settings), 10, mixed));
    assert!(counted.bytes_max < 10_000 * 8 * 100, "{}", counted.bytes_max);
}
