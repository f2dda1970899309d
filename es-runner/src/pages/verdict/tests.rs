//! Runs whose right verdict follows from their mathematics, each under many seeds.

use super::*;
use es_core::{Constraint, Controller, Goal, Settings};
use rand::{RngExt, SeedableRng};

#[derive(Clone)]
struct Trial {
    settings: Settings,
    steps: u64,
    /// Of the input and the share of the run that has passed.
    cost: fn(&[f64], f64) -> f64,
    noise: f64,
    /// On the first input.
    constraints: Vec<Constraint>,
}

fn bowl(x: &[f64], _: f64) -> f64 {
    x.iter().map(|x| (x - 1.0).powi(2)).sum()
}

/// The self-scaling rule on a bowl at 1, from 0.
fn scaling(n: usize, steps: u64) -> Trial {
    let mut settings = Settings::new(vec![0.0; n]);
    settings.amplitude = Some(0.2.into());
    Trial { settings, steps, cost: bowl, noise: 0.0, constraints: Vec::new() }
}

/// A fixed gain, which leaves e^(−2·gain·steps) of the way to the bowl's bottom.
fn fixed(gain: f64) -> Trial {
    scaling(2, 2000).with(|t| (t.settings.gain, t.settings.omega) = (Some(gain.into()), Some(0.7)))
}

impl Trial {
    fn with(mut self, change: impl FnOnce(&mut Self)) -> Self {
        change(&mut self);
        self
    }

    fn run(&self, seed: u64) -> History {
        let mut settings = self.settings.clone();
        (settings.seed, settings.steps) = (seed, Some(self.steps));
        let mut controller =
            Controller::new(&settings, std::sync::Arc::new(es_designs::Kepler)).unwrap();
        let mut history = History::new(controller.settings(), &self.constraints);
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
        for step in 0..self.steps {
            let x = controller.ask();
            let noise = self.noise * 12f64.sqrt() * (random.random::<f64>() - 0.5);
            let cost = (self.cost)(x, step as f64 / self.steps as f64) + noise;
            history.record(
                [controller.estimate(), x, controller.amplitude()],
                cost,
                [x[0]].into_iter(),
            );
            let penalize = |cost, c: &Constraint| c.penalize(settings.goal, cost, x[0]);
            controller.tell(self.constraints.iter().fold(cost, penalize));
        }
        history
    }

    fn judge(&self, seed: u64, ending: Ending, shortfall: Option<Shortfall>) -> Verdict {
        let names: Vec<_> = (1..=self.settings.start.len()).map(|i| format!("x{i}")).collect();
        Case { history: &self.run(seed), names: &names, ending, shortfall }.verdict()
    }

    /// At least nine seeds in ten must give a headline that starts as `kind`'s does.
    #[track_caller]
    fn is(&self, kind: Kind) {
        let verdicts = (0..10).map(|seed| self.judge(seed, Ending::Finished, None));
        let right = |found: &str| match kind {
            Kind::Drifting => found.starts_with(kind.headline().1),
            _ => found == kind.headline().1,
        };
        let wrong: Vec<_> =
            verdicts.filter(|v| !right(&v.headline)).map(|v| (v.headline, v.evidence)).collect();
        assert!(wrong.len() <= 1, "not {kind:?}: {wrong:#?}");
    }
}

#[test]
fn a_converged_run_has_settled() {
    fixed(0.003).is(Kind::Settled);
    scaling(1, 200).is(Kind::Settled);
    scaling(2, 600).is(Kind::Settled);
    scaling(20, 3000).is(Kind::Settled);
    scaling(2, 600).with(|t| t.cost = |x, t| 1e300 * bowl(x, t)).is(Kind::Settled);
    fixed(0.003).with(|t| t.settings.final_amplitude = Some(0.01.into())).is(Kind::Settled);
    let there = fixed(0.003).with(|t| t.settings.start = vec![1.0, 1.0]);
    assert!(there.judge(0, Ending::Finished, None).headline.starts_with("Settled"));
    let hill = |t: &mut Trial| {
        t.settings.goal = Goal::Maximize;
        t.cost = |x, t| 1e6 - bowl(x, t);
    };
    scaling(2, 600).with(hill).is(Kind::Settled);
}

#[test]
fn noise_at_the_optimum_is_not_motion() {
    fixed(0.003).with(|t| t.noise = 0.1).is(Kind::Settled);
    scaling(2, 2000).with(|t| t.noise = 0.05).is(Kind::Settled);
    scaling(20, 4000).with(|t| t.noise = 0.05).is(Kind::Settled);
}

#[test]
fn a_run_cut_short_is_still_moving() {
    // These leave 45% and 99.6% of the way.
    fixed(2e-4).is(Kind::Drifting);
    fixed(1e-6).is(Kind::Drifting);
    fixed(2e-4).with(|t| t.noise = 0.1).is(Kind::Drifting);
    scaling(50, 500).is(Kind::Drifting);
    scaling(2, 100).with(|t| t.settings.start = vec![-100.0, 50.0]).is(Kind::Drifting);
    scaling(2, 100)
        .with(|t| (t.settings.start, t.noise) = (vec![-100.0, 50.0], 5.0))
        .is(Kind::Drifting);
}

#[test]
fn one_slow_input_is_found_after_a_long_way_by_the_other() {
    let valley = fixed(0.003).with(|t| {
        t.settings.start = vec![-3.0, 0.0];
        t.settings.gain = Some(vec![0.003, 3e-5].into());
    });
    assert_eq!(valley.judge(0, Ending::Finished, None).inputs, [1]);
    valley.is(Kind::Drifting);
}

#[test]
fn following_a_moving_optimum_is_motion() {
    let ramp = |t: &mut Trial| t.cost = |x, t| bowl(&[x[0] - 2.0 * t, x[1]], t);
    fixed(0.003).with(ramp).is(Kind::Drifting);
    scaling(2, 2000).with(ramp).with(|t| t.noise = 0.01).is(Kind::Drifting);
    let jump = |t: &mut Trial| t.cost = |x, t| bowl(&[x[0] - f64::from(t > 0.9), x[1]], t);
    fixed(0.005).with(jump).is(Kind::Drifting);
}

#[test]
fn noise_alone_or_a_high_gain_never_settles() {
    for trial in [scaling(2, 2000), scaling(5, 5000), fixed(1e-5), fixed(0.003)] {
        let trial = trial.with(|t| t.cost = |_, _| 0.0).with(|t| t.noise = 1.0);
        let good =
            (0..10).filter(|&seed| trial.judge(seed, Ending::Finished, None).tone == Tone::Good);
        assert_eq!(good.count(), 0);
    }
    let ripple = |t: &mut Trial| {
        t.settings.washout = Some(0.0);
        t.cost = |x, t| bowl(x, t) + 10.0;
    };
    fixed(0.003).with(ripple).is(Kind::Wandering);
}

#[test]
fn only_an_optimum_beyond_a_bound_is_at_it() {
    for (trial, noise) in [
        (fixed(0.003), 0.0),
        (fixed(0.003), 0.05),
        (scaling(2, 1000), 0.0),
        (scaling(2, 2000), 0.05),
    ] {
        for (high, kind) in [(0.5, Kind::AtBound), (1.4, Kind::Settled)] {
            let bounds = Some(vec![(-1.0, 3.0), (-1.0, high)]);
            trial.clone().with(|t| (t.settings.bounds, t.noise) = (bounds, noise)).is(kind);
        }
    }
    let pinned = Some(vec![(0.0, 0.0), (-1.0, 3.0)]);
    scaling(2, 600).with(|t| t.settings.bounds = pinned).is(Kind::Settled);
}

#[test]
fn a_weight_below_the_multiplier_violates_its_constraint() {
    // At x1 = 0.5 the multiplier is 1.
    for trial in [fixed(0.003), scaling(2, 1000), fixed(0.003).with(|t| t.noise = 0.05)] {
        for (weight, kind) in [(0.5, Kind::Violated), (3.0, Kind::Settled)] {
            let limit = Constraint::new("g", None, Some(0.5), weight);
            trial.clone().with(|t| t.constraints = vec![limit]).is(kind);
        }
    }
}

#[test]
fn a_run_without_information_is_not_called_settled() {
    scaling(2, 500).with(|t| t.cost = |_, _| 7.0).is(Kind::NoSignal);
    scaling(2, 500)
        .with(|t| t.cost = |x, t| if t < 0.5 { bowl(x, t) } else { f64::NAN })
        .is(Kind::NoSignal);
    let lossy = |t: &mut Trial| {
        t.cost = |x, t| if (t * 500.0).round() % 3.0 == 0.0 { f64::NAN } else { bowl(x, t) }
    };
    let verdict = scaling(2, 500).with(lossy).judge(0, Ending::Finished, None);
    assert!(verdict.tone != Tone::Good && verdict.evidence.concat().contains("167 of 500"));
    let summit = |t: &mut Trial| t.cost = |x, _| (x[0] * x[0] - 1.0).powi(2) + x[1] * x[1];
    scaling(2, 500).with(summit).is(Kind::Unmoved);
    let faint = |t: &mut Trial| (t.settings.final_amplitude, t.noise) = (Some(0.001.into()), 0.1);
    let history = fixed(1e-4).with(faint).run(0);
    let case = Case { history: &history, names: &[], ending: Ending::Finished, shortfall: None };
    assert!(case.drowned().is_some());
    let history = fixed(0.003).with(faint).with(|t| t.noise = 0.0).run(0);
    assert!(Case { history: &history, ..case }.drowned().is_none());
    for steps in [0, 1, 19] {
        scaling(2, steps).is(Kind::TooShort);
    }
    fixed(0.003).with(|t| t.settings.omega = Some(0.01)).is(Kind::TooShort);
}

#[test]
fn a_known_optimum_tells_a_trap_from_a_bias() {
    let advice = |gap: f64, best: f64| {
        let shortfall = Shortfall { gaps: (2.0, gap), input: Some(vec![best, 1.0]) };
        let verdict = fixed(0.003).judge(0, Ending::Finished, Some(shortfall));
        format!("{}. {}", verdict.headline, verdict.advice.concat())
    };
    assert!(advice(1.0, 5.0).contains("short of the known optimum. This may be a local optimum"));
    assert!(
        advice(0.1, 1.1).contains("short of the known optimum. The optimum is within the dither")
    );
    let huge = Shortfall { gaps: (1e4, 3.0), input: Some(vec![-1.0, 1.0]) };
    assert_eq!(fixed(0.003).judge(0, Ending::Finished, Some(huge)).tone, Tone::Caution);
    assert!(advice(1e-3, 1.0).starts_with("Settled. "));
}

#[test]
fn an_early_end_leads_the_headline_and_keeps_what_is_known() {
    assert_eq!(
        fixed(2e-4).judge(0, Ending::Interrupted, None).headline,
        "Interrupted: still moving"
    );
    let failed = fixed(0.003).judge(0, Ending::Failed("no reply"), None);
    assert_eq!((failed.tone, &*failed.headline), (Tone::Bad, "The plant failed"));
    assert!(failed.evidence[0].contains("no reply") && failed.evidence[1].contains("no trend"));
}
