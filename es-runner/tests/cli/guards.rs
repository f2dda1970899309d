//! What a plant is given under each guard, and where it is left.

use es_core::{LeaveAt, Plant, PlantError};
use es_runner::{Catalog, Control, Journal, Observer, Runner, Sample, Scenario, Status, Summary};
use proptest::prelude::*;
use std::sync::{Arc, Mutex};

type Reading = fn(f64, &[f64]) -> [f64; 2];

/// Stands for equipment: it notes every input, whether to measure or to leave it there.
struct Rig {
    names: Vec<String>,
    read: Reading,
    outputs: [f64; 2],
    given: Arc<Mutex<Vec<Vec<f64>>>>,
    /// Whether it can say where it is.
    tells: bool,
}

impl Plant for Rig {
    fn outputs(&self) -> &[String] {
        &self.names
    }

    fn step(&mut self, t: f64, _: f64, input: &[f64]) -> Result<&[f64], PlantError> {
        self.given.lock().unwrap().push(input.to_vec());
        self.outputs = (self.read)(t, input);
        Ok(&self.outputs)
    }

    fn finish(&mut self, _: f64, _: f64, input: &[f64]) {
        self.given.lock().unwrap().push(input.to_vec());
    }

    fn present_input(&mut self) -> Result<Option<Vec<f64>>, PlantError> {
        Ok(self.given.lock().unwrap().last().filter(|_| self.tells).cloned())
    }
}

struct Bench {
    scenario: Scenario,
    given: Arc<Mutex<Vec<Vec<f64>>>>,
}

impl Bench {
    fn new(fields: &str, tells: bool, read: Reading) -> Self {
        let given = Arc::<Mutex<_>>::default();
        let (log, names) = (given.clone(), vec!["cost".to_owned(), "g".to_owned()]);
        let rig = move || Rig {
            names: names.clone(),
            read,
            outputs: [0.0; 2],
            given: log.clone(),
            tells,
        };
        let text =
            format!("(plant: Builtin(name: \"rig\"), start: [0, 0], amplitude: 0.5, {fields})");
        Self {
            scenario: Scenario::parse_with(&text, &Catalog::new().plant("rig", rig)).unwrap(),
            given,
        }
    }

    /// Runs until `step` has been measured, and then asks to be left at `place`.
    fn stop_after(&self, step: u64, place: LeaveAt, journal: &mut Journal) -> Summary {
        let mut stopper = Stopper { step, place, control: Control::new() };
        let runner = Runner::new(&self.scenario).control(&stopper.control).journal(journal);
        runner.observe(&mut stopper).run().unwrap()
    }

    fn given(&self) -> Vec<Vec<f64>> {
        self.given.lock().unwrap().clone()
    }
}

struct Stopper {
    step: u64,
    place: LeaveAt,
    control: Control,
}

impl Observer for Stopper {
    fn observe(&mut self, sample: &Sample) -> es_runner::Result<()> {
        if sample.step == self.step {
            self.control.stop_at(self.place);
        }
        Ok(())
    }
}

fn bowl(_: f64, x: &[f64]) -> [f64; 2] {
    [(x[0] - 3.0).powi(2) + (x[1] + 1.0).powi(2), x[0]]
}

#[test]
fn a_trip_ends_the_run_at_once_and_for_good() {
    for rule in ["rule: SelfScaling", "rule: Fitted", "gain: 0.01, omega: 0.5"] {
        let fields =
            format!("steps: 900, trips: [(output: \"g\", max: 2)], leave_at: Estimate, {rule}");
        let (bench, folder) = (Bench::new(&fields, false, bowl), tempfile::tempdir().unwrap());
        let mut journal = Journal::create(folder.path().join("j")).unwrap();
        let summary = Runner::new(&bench.scenario).journal(&mut journal).run().unwrap();
        let given = bench.given();
        let (left, measured) = given.split_last().unwrap();
        assert_eq!((summary.status, summary.left_at.as_ref()), (Status::Tripped, Some(left)));
        assert_eq!(measured.iter().position(|x| x[0] > 2.0), Some(measured.len() - 1), "{rule}");
        assert!(left[0] <= 2.0 && (measured.contains(left) || *left == [0.0, 0.0]), "{rule}");

        let again = Runner::new(&bench.scenario).journal(&mut journal).run().unwrap();
        assert_eq!((again.status, again.steps), (Status::Tripped, summary.steps));
        assert!(bench.given()[given.len()..].iter().all(|x| x == left), "{rule}");
    }
}

#[test]
fn nothing_moves_while_a_trips_output_is_missing() {
    let fields = "steps: 200, hold: 1, max_skips: 5, trips: [(output: \"g\", max: 9)]";
    let bench =
        Bench::new(fields, false, |t, x| [bowl(t, x)[0], if t < 20.0 { 0.0 } else { f64::NAN }]);
    let summary = bench.scenario.run().unwrap();
    assert_eq!((summary.status, summary.steps), (Status::PlantFailed, 26));
    let given = bench.given();
    assert!(given[20..].iter().all(|x| *x == given[20]), "{given:?}");
}

#[test]
fn readings_outside_only_while_neither_count_nor_are_missing() {
    let fields = "steps: 700, hold: 1, only_while: [(output: \"g\", min: 10)]";
    let bench = Bench::new(fields, false, |t, x| {
        if (30.0..330.0).contains(&t) { [-1e3 * x[0], 0.0] } else { [bowl(t, x)[0], 20.0] }
    });
    let summary = bench.scenario.run().unwrap();
    assert_eq!((summary.status, summary.skipped), (Status::Finished, 0));
    assert!(summary.best.unwrap().cost >= 0.0 && bowl(0.0, &summary.estimate)[0] < 1e-6);
    let given = bench.given();
    assert!(given[31..331].iter().all(|x| *x == given[31]));
}

#[test]
fn the_plant_goes_back_when_asked_or_when_the_run_made_it_worse() {
    let left = |fields: &str, read| {
        let bench = Bench::new(fields, false, read);
        let summary = bench.scenario.run().unwrap();
        assert_eq!(summary.left_at.as_ref(), bench.given().last());
        (summary.left_at.unwrap(), summary.estimate)
    };
    let (place, estimate) = left("steps: 300, hold: 1", bowl);
    assert_eq!(place, estimate);
    assert_eq!(left("steps: 300, hold: 1, leave_at: Start", bowl).0, [0.0, 0.0]);
    assert_eq!(left("steps: 300, gain: 50, omega: 0.5", bowl).0, [0.0, 0.0]);
    // Each reading is the opposite of what its input will come to.
    let late = "steps: 600, gain: 0.01, omega: 0.5, demodulation_delay: 6, frequencies: [1, 1.1], \
                bounds: [(-4, 4), (-4, 4)]";
    let (place, estimate) = left(late, bowl);
    assert!(place == [0.0, 0.0] && bowl(0.0, &estimate)[0] > 20.0, "{place:?} {estimate:?}");
}

#[test]
fn a_resume_begins_from_where_the_machine_is() {
    let fields = "steps: 300, hold: 1, max_move: 0.25, bounds: [(-4, 4), (-4, 4)]";
    let (bench, folder) = (Bench::new(fields, true, bowl), tempfile::tempdir().unwrap());
    let mut journal = Journal::create(folder.path().join("j")).unwrap();
    bench.stop_after(60, LeaveAt::Estimate, &mut journal);
    *bench.given.lock().unwrap() = vec![vec![5.0, 0.0]];
    let refused = Runner::new(&bench.scenario).journal(&mut journal).run().unwrap_err();
    assert!(refused.to_string().contains("outside") && bench.given().len() == 1, "{refused}");

    *bench.given.lock().unwrap() = vec![vec![-3.0, 3.0]];
    let summary = Runner::new(&bench.scenario).journal(&mut journal).run().unwrap();
    assert!(longest_move(&bench.given()) <= 0.25 && bowl(0.0, &summary.estimate)[0] < 1e-3);
}

fn longest_move(given: &[Vec<f64>]) -> f64 {
    let moves = given.windows(2).flat_map(|pair| [0, 1].map(|i| (pair[1][i] - pair[0][i]).abs()));
    moves.fold(0.0, f64::max)
}

/// Noise, gaps and wild readings.
fn rough(t: f64, x: &[f64]) -> [f64; 2] {
    let chance = (t * 12.9898 + x[0] * 78.233).sin().abs() * 43758.5453 % 1.0;
    let fault = [f64::NAN, 1e9, f64::NEG_INFINITY].get((chance * 20.0) as usize).unwrap_or(&chance);
    [bowl(t, x)[0] + fault, x[0]]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: proptest::test_runner::RngSeed::Fixed(16),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn no_input_breaks_a_limit_however_often_the_run_is_stopped(
        rule in prop::sample::select(&["hold: 1", "hold: Auto", "rule: Fitted, hold: 2", "gain: 0.1, omega: 0.5"][..]),
        trip in prop::sample::select(&[1.4, 9.0][..]),
        tells: bool,
        stops in prop::collection::vec((1..15u64, any::<bool>()), 1..4),
    ) {
        let fields = format!(
            "steps: 50, bounds: [(-1, 2), (-2, 1)], max_move: 0.25, resolution: [0.125, 0], {rule},
             trips: [(output: \"g\", max: {trip})]"
        );
        let (bench, folder) = (Bench::new(&fields, tells, rough), tempfile::tempdir().unwrap());
        let mut journal = Journal::create(folder.path().join("j")).unwrap();
        for (more, home) in stops.into_iter().chain([(99, true)]) {
            let place = if home { LeaveAt::Start } else { LeaveAt::Estimate };
            let summary = bench.stop_after(journal.measurements() + more, place, &mut journal);
            prop_assert_eq!(summary.left_at, bench.given().pop());
        }
        let given = [vec![vec![0.0, 0.0]], bench.given()].concat();
        prop_assert!(longest_move(&given) <= 0.25, "{given:?}");
        for x in given {
            prop_assert!((-1.0..=2.0).contains(&x[0]) && (-2.0..=1.0).contains(&x[1]));
            prop_assert_eq!(x[0] % 0.125, 0.0);
        }
    }
}

#[test]
fn an_input_that_the_plant_rounds_ends_at_its_whole_number() {
    for seed in 0..20 {
        let text = format!(
            r#"(plant: Formula(cost: "(floor(x1 + 0.5) - 4)^2 + (x2 - 0.3)^2"), start: [0, 0],
            amplitude: 0.5, steps: 600, resolution: [1, 0], seed: {seed})"#
        );
        let estimate = Scenario::parse(&text).unwrap().run().unwrap().estimate;
        assert!(estimate[0] == 4.0 && (estimate[1] - 0.3).abs() < 0.01, "{seed}: {estimate:?}");
    }
}

#[test]
fn one_wild_reading_does_not_throw_a_fixed_gain() {
    let scenario = r#"(plant: Formula(cost: "(x1 - 1)^2 + 1000*max(sign(0.004 - abs(t - 20)), 0)"),
        design: "sinusoidal", start: [0], amplitude: 0.2, gain: 0.2, omega: 20, dt: 0.01, steps: 4000)"#;
    let folder = crate::support::Folder::new();
    folder.run(scenario, &[]).exits(4, &["diverged"]);
    folder.run(scenario, &["--set", "outlier_limit=5", "--trace", "t.csv"]).exits(0, &[]);
    assert!(folder.table("t.csv").1[1500..].iter().all(|row| (row[2] - 1.0).abs() <= 0.6));
}
