//! Adaptive quadrature on the unit square, a line at a time.
//!
//! The tip of a bump can slip between a line's nodes. So each line starts with breaks at the
//! kinks that its neighbours found, and if that changes a line's integral, all are done again.

use super::line::{Line, NODES, Panel, total};
use super::{Integral, Rows, largest, worse};
use std::collections::BTreeMap;

/// A panel that was bisected this often holds a kink.
const KINKED: u32 = 3;
const PASSES: usize = 3;
const TRIALS: [f64; 3] = [0.21, 0.47, 0.83];

pub(crate) fn integrate<E>(line: Line, breaks: &[f64], rows: &mut Rows<E>) -> Result<Integral, E> {
    let line = Line { tolerance: line.tolerance / 2.0, ..line };
    let mut lines = Lines { line, breaks, ..Lines::default() };
    // A noisy function would take every line to its limit in vain, so ask only what a few reach.
    for place in TRIALS {
        lines.integrate(place, rows, &mut vec![0.0; line.width])?;
    }
    if lines.exhausted {
        lines.line.tolerance = line.tolerance.max(2.0 * lines.error);
    }
    let line = lines.line;
    let (mut outer, mut pass) = (breaks.to_vec(), 1);
    loop {
        (lines.error, lines.surprise) = (0.0, 0.0);
        let panels = line.panels(&outer, &mut |places, sums| {
            let mut sums = places.iter().zip(sums.chunks_exact_mut(line.width));
            sums.try_for_each(|(place, sum)| lines.integrate(*place, rows, sum))
        })?;
        if lines.surprise == 0.0 || pass == PASSES {
            let integral = total(&panels);
            let error = integral.error + lines.error + lines.surprise;
            return Ok(Integral { error, ..integral });
        }
        outer = panels.iter().map(|panel| panel.low).chain([1.0]).collect();
        pass += 1;
    }
}

/// The lines done so far, by the bits of their places, which sort as the places do.
#[derive(Default)]
struct Lines<'a> {
    line: Line,
    breaks: &'a [f64],
    integrals: BTreeMap<u64, Integral>,
    kinks: BTreeMap<u64, Vec<f64>>,
    /// The worst line's error.
    error: f64,
    /// The most that a line has changed beyond its errors when done again.
    surprise: f64,
    /// Whether any line has run out of panels.
    exhausted: bool,
}

impl Lines<'_> {
    fn integrate<E>(&mut self, place: f64, rows: &mut Rows<E>, sum: &mut [f64]) -> Result<(), E> {
        let key = place.to_bits();
        let near = [self.kinks.range(..key).next_back(), self.kinks.range(key..).next()];
        let mut breaks = self.breaks.to_vec();
        breaks.extend(near.into_iter().flatten().flat_map(|(_, kinks)| kinks));
        breaks.sort_by(f64::total_cmp);
        breaks.dedup();
        let panels = self.line.panels(&breaks, &mut |along, values| {
            let points: [[f64; 2]; NODES] = core::array::from_fn(|j| [place, along[j]]);
            rows(points.as_flattened(), values)
        })?;
        self.exhausted |= panels.len() >= self.line.max_panels;
        let kinks = deepest(&panels);
        if !kinks.is_empty() {
            self.kinks.insert(key, kinks);
        }
        let integral = total(&panels);
        let error = integral.error;
        sum.copy_from_slice(&integral.values);
        self.error = worse(self.error, error);
        if let Some(before) = self.integrals.insert(key, integral) {
            let change = largest(sum.iter().zip(before.values).map(|(now, before)| now - before));
            let explained = before.error + error + self.line.tolerance;
            self.surprise = self.surprise.max(change - explained);
        }
        Ok(())
    }
}

/// The middles of the panels that were bisected more than their neighbours.
fn deepest(panels: &[Panel]) -> Vec<f64> {
    let depth = |k: usize| panels.get(k).map_or(0, |panel| panel.depth);
    let peak = |&k: &usize| depth(k) >= depth(k.wrapping_sub(1)).max(depth(k + 1) + 1).max(KINKED);
    (0..panels.len()).filter(peak).map(|k| (panels[k].low + panels[k].high) / 2.0).collect()
}
