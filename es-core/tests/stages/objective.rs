//! An objective, the search for weights, and `outlier_limit`.

use crate::{RULES, bowl, controller, distance, run, settings};
use es_core::{Constraint, Controller, Goal, Objective, Rule, Settings};

#[test]
fn every_rule_takes_an_objective_of_the_outputs_and_the_inputs() {
    for rule in RULES {
        let objective =
            Objective::new(vec!["miss".into()], |x, y| y[0].powi(2) + (x[1] + 1.0).powi(2));
        let design = es_designs::find("sinusoidal").unwrap();
        let mut controller =
            Controller::with_objective(&settings(rule, &[0.0, 0.0]), design, objective).unwrap();
        run(&mut controller, if rule == Rule::Fitted { 60 } else { 2000 }, |x| [x[0] - 1.0]);
        let estimate = controller.estimate();
        assert!(distance(estimate, &[1.0, -1.0]) < 0.25, "{rule}: {estimate:?}");
    }
}

#[test]
fn a_weight_is_found_in_any_units() {
    // Each is the cost, the output that must be at most 1, and the best input.
    type Problem = (fn(&[f64]) -> [f64; 2], &'static [f64]);
    let problems: [Problem; 4] = [
        (|x| [-x[0], x[0] * x[0]], &[1.0]),
        (|x| [bowl(x), x[0] + x[1]], &[0.5, 0.5]),
        (|x| [-x[0] - x[1], 2.0 * (x[0] * x[0] + x[1] * x[1])], &[0.5, 0.5]),
        (|x| [bowl(x), x[0] - x[1]], &[1.0, 1.0]),
    ];
    let rules = [
        (Rule::SelfScaling, 1000, 10, 0.02),
        (Rule::Fitted, 80, 2, 0.02),
        (Rule::FixedGain, 6000, 1, 0.15),
    ];
    let mut wrong = Vec::new();
    for ((rule, steps, seeds, within), (k, (measure, best))) in rules
        .into_iter()
        .flat_map(|rule| problems.into_iter().enumerate().map(move |problem| (rule, problem)))
    {
        for (seed, (cost_unit, unit)) in (0..seeds).flat_map(|seed| {
            [(1.0, 1.0), (1e6, 1e-5), (-1e-7, 1e4)].map(|units: (f64, f64)| (seed, units))
        }) {
            let mut settings = settings(rule, &vec![0.0; best.len()]);
            settings.gain = settings.gain.map(|_| (0.003 / cost_unit.abs()).into());
            settings.goal = if cost_unit > 0.0 { Goal::Minimize } else { Goal::Maximize };
            settings.constraints = vec![Constraint::unweighted("g", None, Some(unit))];
            settings.seed = seed;
            let mut controller = controller(&settings);
            run(&mut controller, steps, |x| [cost_unit * measure(x)[0], unit * measure(x)[1]]);
            if distance(controller.estimate(), best) > within {
                wrong.push(format!(
                    "{rule}, problem {k}, seed {seed}, unit {unit}: {:?}",
                    controller.estimate()
                ));
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn one_wild_reading_does_not_throw_a_fixed_gain() {
    for (spike, when) in [(1e3, 2000), (-1e3, 2007), (1e12, 2013), (1e3, 1), (1e3, 3), (1e3, 0)] {
        let furthest = |limit| {
            let mut settings = Settings::new(vec![0.0]);
            (settings.amplitude, settings.gain) = (Some(0.2.into()), Some(0.2.into()));
            (settings.omega, settings.dt, settings.outlier_limit) = (Some(20.0), Some(0.01), limit);
            let design = es_designs::find("sinusoidal").unwrap();
            let (mut controller, mut step) = (Controller::new(&settings, design).unwrap(), 0..);
            let measure =
                |x: &[f64]| [bowl(x) + if step.next() == Some(when) { spike } else { 0.0 }];
            let inputs = run(&mut controller, 4000, measure);
            let after = inputs[1500..].iter().map(|x| (x[0] - 1.0).abs()).fold(0.0, f64::max);
            let ever = inputs.iter().map(|x| (x[0] - 1.0).abs()).fold(0.0, f64::max);
            (after, ever)
        };
        let (after, ever) = furthest(Some(5.0));
        assert!(after < 3.0 * 0.2 && ever < 2.0, "{spike} at {when}: {after}, {ever}");
        assert!(furthest(None).1 > 2.0, "{spike} at {when} is harmless without the limit");
    }
}

#[test]
fn the_outlier_limit_follows_a_change_that_lasts() {
    let mut settings = settings(Rule::FixedGain, &[1.0]);
    settings.outlier_limit = Some(5.0);
    let mut controller = controller(&settings);
    run(&mut controller, 1000, |x| [bowl(x)]);
    run(&mut controller, 1000, |x| [(x[0] - 3.0).powi(2)]);
    assert!(distance(controller.estimate(), &[3.0]) < 0.05, "{:?}", controller.estimate());
}
