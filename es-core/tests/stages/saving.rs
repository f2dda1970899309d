//! Saving with every stage on.

use crate::{RULES, bowl, controller, run, settings};
use es_core::{Constraint, Controller, Hold, Limit, Objective, RestoreError, Rule, Saved};

#[test]
fn a_run_restored_at_every_step_is_the_same_and_only_fitting_allocates() {
    for (rule, hold) in
        RULES.into_iter().flat_map(|rule| [(rule, Hold::Auto), (rule, Hold::Seconds(2.0))])
    {
        let mut settings = settings(rule, &[0.0, 0.0]);
        settings.constraints = vec![Constraint::unweighted("g", None, Some(1.0))];
        settings.trips = vec![Limit::new("loss", None, Some(100.0))];
        settings.only_while = vec![Limit::new("charge", Some(0.0), None)];
        (settings.max_move, settings.resolution) =
            (Some(0.15.into()), Some(vec![0.001, 0.0].into()));
        match settings.gain {
            Some(_) => settings.outlier_limit = Some(5.0),
            None => (settings.hold, settings.average) = (Some(hold), Some(2)),
        }
        let (mut whole, mut lagged) = (controller(&settings), 2.0);
        let mut broken = whole.clone();
        for step in 0..400 {
            assert_eq!(
                (whole.ask(), whole.estimate()),
                (broken.ask(), broken.estimate()),
                "{rule}"
            );
            let x = whole.ask();
            lagged += 0.6 * (bowl(x) - lagged);
            let cost = if step % 37 == 20 { f64::NAN } else { lagged };
            let outputs = [cost, x[0] + x[1], x[0], if step % 150 > 145 { -1.0 } else { 1.0 }];
            let allocations =
                allocation_counter::measure(|| whole.tell_outputs(&outputs)).count_total;
            assert!(allocations == 0 || rule == Rule::Fitted, "{rule} allocates in step {step}");
            broken.tell_outputs(&outputs);
            let saved = Saved::from_bytes(&broken.save().to_bytes()).unwrap();
            assert!(saved.is_exact());
            broken = Controller::restore(&saved, whole.design().clone()).unwrap();
        }
        assert!(whole.save() == broken.save() && whole.estimate() != settings.start);
    }
}

#[test]
fn a_run_saved_with_other_arithmetic_goes_on_from_its_estimate() {
    for rule in RULES {
        let mut old = controller(&settings(rule, &[0.0, 0.0]));
        run(&mut old, 31, |x| [bowl(x)]);
        let mut bytes = old.save().to_bytes();
        // In CBOR a small number is the one byte after its key.
        let key = bytes.windows(8).position(|window| window == b"revision").unwrap();
        bytes[key + 8] = 23;
        bytes.truncate(bytes.len() - 4);
        bytes.extend(crc32fast::hash(&bytes).to_le_bytes());

        let saved = Saved::from_bytes(&bytes).unwrap();
        let mut new = Controller::restore(&saved, old.design().clone()).unwrap();
        assert!(!saved.is_exact());
        assert_eq!((new.steps(), new.rule()), (31, rule));
        assert!(crate::distance(new.estimate(), old.estimate()) < 1e-12, "{rule}");
        run(&mut new, if rule == Rule::Fitted { 40 } else { 2000 }, |x| [bowl(x)]);
        assert!(bowl(new.estimate()) < 0.1, "{rule}");
    }
}

#[test]
fn an_objective_must_be_given_again() {
    let objective = Objective::new(vec!["dx".into()], |_, y| y[0].abs()).with_text("abs(dx)");
    let (settings, design) =
        (settings(Rule::SelfScaling, &[0.0]), es_designs::find("kepler").unwrap());
    let saved =
        Controller::with_objective(&settings, design.clone(), objective.clone()).unwrap().save();
    assert_eq!(saved.objective(), Some("abs(dx)"));
    assert!(matches!(
        Controller::restore(&saved, design.clone()),
        Err(RestoreError::OtherObjective { .. })
    ));
    assert!(Controller::restore_with_objective(&saved, design, objective).is_ok());
}
