//! The thirteen plants on which the hold's constants were chosen.

use super::model::{Model, bowl};
use super::{Case, Faults};
use es_core::{Goal, Settings};
use es_plants::SensorSettings;

/// Each plant's time with the best of twelve fixed holds, under the first release's self-scaling rule.
/// They stay as they are when that rule changes.
pub const YARDSTICKS: [f64; 13] = [
    48.0, 232.0, 1960.0, 370.0, 2254.0, 1110.0, 2024.0, 1316.0, 5376.0, 2072.0, 86_400.0, 1512.0,
    408.0,
];

/// Ten with the bowl for their steady cost, and three built-in models.
pub fn standard() -> Vec<Case> {
    let behind = |rate| Model::of(&[0.0, 0.0], rate, |_, _, s| bowl(s));
    let wrong_way =
        Model::of(&[7.0], |_, _, x, s| (bowl(x) - s[0]) / 20.0, |_, x, s| 2.0 * s[0] - bowl(x));
    let reactor = [(6.9, 0.3, (3.0, 7.0)), (83.0, 3.0, (70.0, 100.0))];
    vec![
        Model::bowl().case("static", 600),
        Model::bowl().case("delay 1", 600).sensor(0.0, 1.0),
        Model::bowl().case("delay 10", 3300).sensor(0.0, 10.0),
        Model::bowl().case("lag 10", 9300).sensor(10.0, 0.0),
        Model::bowl().case("lag 50", 45_300).sensor(50.0, 0.0),
        Model::bowl().case("lag 10, delay 5", 10_800).sensor(10.0, 5.0),
        behind(|i, _, x, s| (x[i] - s[i]) / 50.0).case("actuators 50 and 50", 45_300),
        behind(|i, _, x, s| (x[i] - s[i]) / [3.0, 30.0][i]).case("actuators 3 and 30", 27_300),
        behind(|i, _, x, s| (x[i] - s[i]) / [10.0, 20.0][i])
            .case("actuators 10 and 20, lag 15, delay 25", 39_300)
            .sensor(15.0, 25.0),
        wrong_way.case("wrong way first", 18_300),
        builtin("williams-otto", &reactor, 60.0, 10_000),
        builtin("wind-turbine", &[(1e6, 1e5, (2e5, 3e6))], 1.0, 14_400),
        builtin("bioreactor", &[(0.3, 0.02, (0.05, 0.525))], 0.5, 4000),
    ]
}

/// A built-in model with an ideal sensor, given each input's start, amplitude and bounds.
pub(super) fn builtin(
    name: &'static str,
    inputs: &[(f64, f64, (f64, f64))],
    dt: f64,
    steps: u64,
) -> Case {
    let mut settings = Settings::new(inputs.iter().map(|input| input.0).collect());
    settings.amplitude = Some(inputs.iter().map(|input| input.1).collect::<Vec<_>>().into());
    settings.bounds = Some(inputs.iter().map(|input| input.2).collect());
    (settings.goal, settings.dt, settings.steps) = (Goal::Maximize, Some(dt), Some(steps));
    let n = inputs.len();
    let plant = Box::new(move || es_plants::builtin(name, &[], n).expect("a built-in plant"));
    Case {
        name: name.into(),
        settings,
        plant,
        sensor: SensorSettings::default(),
        faults: Faults::default(),
    }
}
