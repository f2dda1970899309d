//! Where the self-scaling rule stood at the end of a version 1 journal, which does not say.
//!
//! That rule measured in pairs, one on each side of its estimate.

use crate::journal::Stance;
use es_core::Settings;
use std::collections::VecDeque;

/// One pair may hardly move an input, so the amplitude is the widest of this many.
const RECENT: usize = 6;

#[derive(Default)]
pub(super) struct Pairs {
    /// The input of a pair's first measurement, until the second is in.
    first: Option<Vec<f64>>,
    /// The missing measurements since the last whole pair.
    misses: u64,
    /// The middle of the last whole pair.
    centre: Option<Vec<f64>>,
    /// How far each of the recent pairs reached to either side.
    reaches: VecDeque<Vec<f64>>,
}

impl Pairs {
    pub(super) fn add(&mut self, input: &[f64], missing: bool) {
        if missing {
            // Every other miss dropped the pair, and the others were measured again.
            self.misses += 1;
            self.first.take_if(|_| self.misses % 2 == 1);
            return;
        }
        let Some(first) = self.first.take() else {
            self.first = Some(input.to_vec());
            return;
        };
        let both = || first.iter().zip(input);
        self.misses = 0;
        self.centre = Some(both().map(|(a, b)| a.midpoint(*b)).collect());
        // A pair at one input measured the noise.
        if first != input {
            self.reaches.truncate(RECENT - 1);
            self.reaches.push_front(both().map(|(a, b)| a.midpoint(-b).abs()).collect());
        }
    }

    /// The estimate and amplitude to go on from, given the resolved `settings`.
    pub(super) fn stance(self, settings: &Settings) -> Stance {
        let n = settings.start.len();
        let first = settings.amplitude.as_ref().map_or(vec![0.0; n], |first| first.to_vec(n));
        let reach = |i: usize| self.reaches.iter().map(|reach| reach[i]).fold(0.0, f64::max);
        // An input that lay on a bound shows no dither. It shrank as the others did.
        let share = (0..n).map(|i| reach(i) / first[i]).fold(0.0, f64::max);
        let share = if share > 0.0 { share } else { 1.0 };
        let amplitude = (0..n).map(|i| if reach(i) > 0.0 { reach(i) } else { share * first[i] });
        Stance {
            amplitude: amplitude.collect(),
            estimate: self.centre.unwrap_or_else(|| settings.start.clone()),
            hold: settings.dt.unwrap_or(1.0),
        }
    }
}
