//! The steps at which a run's estimate is judged.
//!
//! They are tied to step numbers and not to shares of the run. A slightly longer run is then
//! judged at nearly the same steps, so its score does not depend on the dither's phase at the end.

use es_core::verdict::last_fifth;

/// The points of a run's curve: the start, three for each doubling of the steps, and the score.
pub(super) const CHECKPOINTS: usize = 26;
pub(super) const LAST: usize = CHECKPOINTS - 1;

/// A long run's last fifth is sampled between this many times and twice as many.
const LATE_SAMPLES: u64 = 256;

/// The steps taken by each checkpoint. The last stands in the middle of the last fifth.
pub(super) fn checkpoints(steps: u64) -> [u64; CHECKPOINTS] {
    const ROOTS: [f64; 3] = [1.0, 1.259_921_049_894_873_2, 1.587_401_051_968_199_6];
    let rung = |j: usize| (ROOTS[j % 3] * (1u64 << (j / 3)) as f64).ceil() as u64;
    let early = last_fifth(steps);
    let lowest = 3 * early.max(1).ilog2() as usize;
    let top = (lowest..lowest + 3).rfind(|j| rung(*j) <= early).unwrap_or(0);
    std::array::from_fn(|k| match k {
        0 => 0,
        LAST => (early + steps).div_ceil(2),
        _ => rung((top + k).saturating_sub(LAST - 1)).min(early),
    })
}

/// The same for rows of version 1, which were scored at their last step.
pub(super) fn checkpoints_of_version_1(steps: u64) -> [u64; CHECKPOINTS] {
    const ROOTS: [f64; 3] = [1.0, 0.793_700_525_984_099_8, 0.629_960_524_947_436_6];
    std::array::from_fn(|k| {
        let back = LAST - k;
        let share = ROOTS[back % 3] / f64::from(1 << (back / 3));
        if k == 0 { 0 } else { (share * steps as f64).ceil() as u64 }
    })
}

pub(super) struct Schedule {
    /// In order: the checkpoints before the last fifth, the samples of that fifth, and the end.
    pub(super) stops: Vec<u64>,
    /// How many stops are checkpoints.
    pub(super) early: usize,
    /// Which stop each checkpoint but the last is.
    pub(super) curve: [usize; LAST],
}

impl Schedule {
    pub(super) fn new(steps: u64) -> Self {
        let checkpoints = checkpoints(steps);
        let mut stops = checkpoints[..LAST].to_vec();
        stops.dedup();
        let curve = std::array::from_fn(|k| stops.partition_point(|stop| *stop < checkpoints[k]));
        let early = stops.len();
        let window = last_fifth(steps) + 1..=steps;
        let shift = ((steps - last_fifth(steps)) / LATE_SAMPLES).max(1).ilog2();
        // One step from each block, at an irregular place, so as not to keep time with a dither.
        let sample = |block: u64| (block << shift) + scramble(block) % (1 << shift);
        let blocks = window.start() >> shift..=steps >> shift;
        stops.extend(blocks.map(sample).filter(|step| window.contains(step)));
        stops.push(steps);
        Self { stops, early, curve }
    }

    /// How many stops sample the last fifth.
    pub(super) fn late(&self) -> usize {
        self.stops.len() - self.early - 1
    }
}

fn scramble(number: u64) -> u64 {
    const ODD: u64 = 0x9e37_79b9_7f4a_7c15;
    let mixed = number.wrapping_mul(ODD);
    let mixed = (mixed ^ (mixed >> 32)).wrapping_mul(ODD);
    mixed ^ (mixed >> 32)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_length_has_ordered_stops_and_a_sampled_last_fifth() {
        for steps in (1..3000).chain([123_456, 10u64.pow(15)]) {
            let (schedule, points) = (Schedule::new(steps), checkpoints(steps));
            assert!(schedule.stops.is_sorted() && points.is_sorted(), "{steps}");
            assert_eq!(schedule.curve.map(|stop| schedule.stops[stop]), points[..LAST]);
            let fewest = steps.div_ceil(5).min(LATE_SAMPLES - 1) as usize;
            assert!((fewest..=513).contains(&schedule.late()), "{steps}");
            assert!(schedule.stops[schedule.early] as f64 > 0.8 * steps as f64 - 1.0);
        }
    }
}
