//! Frequencies that keep the dither on a closed curve, so that it never fills the cube.

use super::{Advice, Tones};

/// The ratios p:q with p + q up to 8, lowest order first.
const RATIOS: [(u8, u8); 10] =
    [(1, 2), (1, 3), (2, 3), (1, 4), (1, 5), (3, 4), (2, 5), (1, 6), (3, 5), (1, 7)];
/// Sums are sought among this many of the slowest inputs, since the search is quadratic.
const SUMMED: usize = 64;
/// The relative difference that rounding alone can cause.
const ROUNDING: f64 = 1e-15;

const REMEDY: &str = "leave `frequencies` out, or use independent ones such as 1, √2, √3";

pub(super) fn equal(tones: &Tones) -> Option<Advice> {
    let pair = tones.sorted.windows(2).find(|f| f[1].0 - f[0].0 <= ROUNDING * f[1].0)?;
    let message = format!(
        "inputs {} and {} have equal frequencies, so their effects cannot be told apart; {REMEDY}",
        pair[0].1, pair[1].1
    );
    Some(Advice { field: "frequencies", message, mild: false })
}

pub(super) fn low_order(tones: &Tones) -> Option<Advice> {
    let relation = ratio(tones).or_else(|| sum(tones))?;
    let message = format!(
        "{relation}, a resonance that keeps the dither from filling the cube and biases the \
         estimate; {REMEDY}"
    );
    Some(Advice { field: "frequencies", message, mild: false })
}

/// Whether a relation among `count` frequencies holds. A near miss counts if it does not drift
/// a turn in the whole run, and is closer than chance would bring any of so many frequencies.
fn holds(tones: &Tones, count: i32, left: f64, right: f64) -> bool {
    let (miss, n) = ((left - right).abs(), tones.sorted.len() as f64);
    miss <= ROUNDING * right
        || (miss < 4e-3 * right / n.powi(count + 1) && tones.period(miss) > tones.steps)
}

fn ratio(tones: &Tones) -> Option<String> {
    let sorted = &tones.sorted;
    RATIOS.iter().find_map(|&(p, q)| {
        let mut above = 0;
        sorted.iter().find_map(|&(slow, i)| {
            let wanted = slow * f64::from(q);
            while above + 1 < sorted.len() && sorted[above].0 * f64::from(p) < wanted {
                above += 1;
            }
            let mut nearest = sorted[above.saturating_sub(1)..=above].iter();
            let (_, j) = nearest.find(|f| holds(tones, 2, f.0 * f64::from(p), wanted))?;
            Some(format!("the frequencies of inputs {i} and {j} are in the ratio {p}:{q}"))
        })
    })
}

fn sum(tones: &Tones) -> Option<String> {
    let sorted = &tones.sorted[..tones.sorted.len().min(SUMMED)];
    let pairs = || (0..sorted.len()).flat_map(|b| (0..b).map(move |a| (sorted[a], sorted[b])));
    [(1.0, "that"), (2.0, "twice that")].into_iter().find_map(|(times, words)| {
        pairs().find_map(|((a, i), (b, j))| {
            let above = sorted.partition_point(|f| times * f.0 < a + b).min(sorted.len() - 1);
            let mut nearest = sorted[above.saturating_sub(1)..=above].iter();
            let (_, k) =
                nearest.find(|f| f.1 != i && f.1 != j && holds(tones, 3, times * f.0, a + b))?;
            Some(format!("the frequencies of inputs {i} and {j} add up to {words} of input {k}"))
        })
    })
}
