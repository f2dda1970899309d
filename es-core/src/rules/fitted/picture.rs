//! Drawing the [`Model`]: a fresh fit to all that is remembered, and not only to the window.

use super::fences::{Gate, Use};
use super::learner::{Learner, Purpose, Setup};
use super::memory::{Sample, Window};
use super::model::{Model, Profile};
use super::process::View;
use super::search::Search;
use super::space::between;
use super::surrogate::Surrogate;
use alloc::vec::Vec;

/// The points of a curve.
const POINTS: u32 = 41;

impl Learner {
    pub(super) fn picture(&self, setup: &Setup, handed_over: Option<u64>) -> Option<Model> {
        let (space, centre) = (setup.space, &self.estimate);
        self.best.as_ref()?;
        let places = self.memory.ranked(space, centre, None);
        let window = Window::new(space, &self.memory, places, centre, self.now());
        let mut scratch = Self { kernels: Vec::new(), ..self.clone() };
        let model =
            Surrogate::new(setup.merit, scratch.fit(&window, setup)?.0, &window, &self.memory);
        let home = Sample {
            input: centre.clone(),
            values: model.means(centre),
            time: 0.0,
            asked: false,
            trusted: true,
        };
        let fences = self.fences(&model, Use::Answer, &home, &window);
        let (base, region) = (model.views(centre), space.region(centre, 1.0));
        let cost = |x: &[f64], views: &[View]| {
            model.cost(x, &views.iter().map(|view| view.mean).collect::<Vec<_>>())
        };
        let deviation =
            |views: &[View], base| model.deviation(&model.influence, views, base, &mut []);
        let gate = Gate::new(&model, space, &fences, centre);
        // How much better than the centre an allowed input might be.
        let hope = |x: &[f64]| {
            let views = model.views(x);
            let excess = |values: &[f64]| -> f64 {
                setup.merit.terms.iter().map(|term| term.violation(values[term.value])).sum()
            };
            let is_allowed = gate.is_open_at(x) && excess(&model.means(x)) <= excess(&home.values);
            is_allowed.then(|| {
                cost(centre, &base) - cost(x, &views) + 2.0 * deviation(&views, Some(&base))
            })
        };
        let profile = |i: usize| {
            let at = |value: f64| {
                let mut x = centre.clone();
                x[i] = value;
                x
            };
            let (low, high) = region[i];
            let point = |k: u32| {
                let x = at(low + (high - low) * f64::from(k) / f64::from(POINTS - 1));
                let views = model.views(&x);
                [x[i], setup.merit.sign * cost(&x, &views), deviation(&views, None)]
            };
            let curve: Vec<_> = (0..POINTS).filter(|_| low < high).map(point).collect();
            let costs = curve.iter().map(|point| point[1]).filter(|cost| cost.is_finite());
            let effect = costs.clone().reduce(f64::max).zip(costs.reduce(f64::min));
            let furthest = |end: f64| {
                let shares = (0..80).map(|k| libm::pow(0.85, f64::from(k)));
                let mut inputs = shares.map(|share| between(centre, &at(end), share));
                inputs.find(|x| hope(x).is_some_and(|hope| hope >= 0.0)).map_or(centre[i], |x| x[i])
            };
            let effect = effect.map_or(0.0, |(most, least)| most - least);
            Profile { effect, plausible: (furthest(low), furthest(high)), curve }
        };
        let inputs = (0..centre.len()).map(profile).collect();
        let influence = &model.influence;
        let search = Search {
            model: &model,
            space,
            fences: &fences,
            region: region.clone(),
            base: &base,
            caution: -2.0,
            influence,
        };
        let corner: Vec<f64> = region.iter().map(|side| side.1).collect();
        let rival = search.from(&between(centre, &corner, 0.1)).input;
        Some(Model {
            samples: window.samples.len(),
            centre: centre.clone(),
            cost: setup.merit.sign * cost(centre, &base),
            deviation: deviation(&base, None),
            noise: model.cost_noise(influence),
            possible_gain: hope(&gate.admit(&rival, &region)).map_or(0.0, |hope| hope.max(0.0)),
            has_signal: model.has_signal(&home.values),
            drifts: self.drifts(),
            surprised: matches!(&self.purpose, Purpose::Confirm(d) | Purpose::Check(d) if d.fresh),
            started_outside: self.started_outside == Some(true),
            handed_over,
            inputs,
        })
    }
}
