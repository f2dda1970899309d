//! The stages around the rule, through the controller and under every rule.

mod guards;
mod limits;
mod objective;
mod saving;

use es_core::{Controller, Rule, Settings};

const RULES: [Rule; 4] = [Rule::FixedGain, Rule::Bounded, Rule::SelfScaling, Rule::Fitted];

/// Settings with which `rule` finds a minimum about 1 away, on a cost with a curvature near 1.
fn settings(rule: Rule, start: &[f64]) -> Settings {
    let mut settings = Settings::new(start.to_vec());
    (settings.rule, settings.amplitude) = (Some(rule), Some(0.2.into()));
    match rule {
        Rule::FixedGain => (settings.gain, settings.omega) = (Some(0.01.into()), Some(0.5)),
        Rule::Bounded => settings.gain = Some(2.0.into()),
        _ => {}
    }
    settings
}

fn controller(settings: &Settings) -> Controller {
    Controller::new(settings, es_designs::find(es_designs::DEFAULT).unwrap()).unwrap()
}

/// Takes `steps` steps, and returns the inputs that were applied.
fn run<const N: usize>(
    controller: &mut Controller,
    steps: usize,
    mut measure: impl FnMut(&[f64]) -> [f64; N],
) -> Vec<Vec<f64>> {
    let step = |_| {
        let input = controller.ask().to_vec();
        controller.tell_outputs(&measure(&input));
        input
    };
    (0..steps).map(step).collect()
}

/// Least where every input is 1.
fn bowl(x: &[f64]) -> f64 {
    x.iter().map(|x| (x - 1.0).powi(2)).sum()
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max)
}
