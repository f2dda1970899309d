//! Telling a plant that changes by itself, as when its optimum moves, from one that is slow.
//!
//! At each of the two inputs, a slow response begins anew in every round. A change of the plant's
//! own goes on along the same smooth curve, as if the input had never been away.

use super::curve::{Line, mean};
use super::record::Round;
use crate::math::sqrt;
use serde::{Deserialize, Serialize};

/// The straight line through the later half of a span.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Course {
    /// Its middle, in steps from the start of the round, and its value there.
    time: f64,
    value: f64,
    /// Its slope a step, and that slope's standard deviation.
    slope: f64,
    doubt: f64,
}

impl Course {
    pub(super) fn of(round: &Round) -> [Self; 2] {
        let (from, noise) = (round.bins / 2, round.noise());
        [0, 1].map(|side| {
            let late = &round.span(side)[from..];
            let line = Line::fit(late);
            Self {
                time: ((side * round.bins) as f64 + (from + round.bins) as f64 / 2.0) * round.width,
                value: mean(late),
                slope: line.slope / round.width,
                doubt: noise * line.slope_noise / round.width,
            }
        })
    }
}

/// The round without the plant's own change, and that change's pace a step, if the round goes on
/// from the one `before`.
pub(super) fn remove(round: &Round, before: &[Course; 2]) -> Option<(Round, f64)> {
    let (now, span) = (Course::of(round), round.bins as f64 * round.width);
    // The round before was half as long, so it began one span ago.
    let apart = [0, 1].map(|side| now[side].time + span - before[side].time);
    let slope = [0, 1].map(|side| (now[side].slope + before[side].slope) / 2.0);
    let error = [0, 1].map(|side| now[side].value - before[side].value - slope[side] * apart[side]);
    let time = (apart[0] + apart[1]) / 2.0;
    // A response would show as a difference between the sides, of about the first term's size.
    let allowed = (0.3 * (slope[0] - slope[1]).abs() + 0.04 * (slope[0] + slope[1]).abs()) * time;
    let chance = sqrt(before[0].doubt * before[0].doubt + now[0].doubt * now[0].doubt) * time;
    if (error[0] - error[1]).abs() + 1.5 * chance >= allowed {
        return None;
    }
    // Each side is levelled at its value when the input changed.
    let change = |side: usize, time: f64| {
        let bend = (now[side].slope - before[side].slope) / apart[side];
        let since = time - now[side].time;
        since * (now[side].slope + bend * since / 2.0)
    };
    let rest = round.less(|i| {
        let side = i / round.bins;
        change(side.min(1), (i as f64 + 0.5) * round.width) - change(side.min(1), span)
    });
    Some((rest, now[0].slope.abs() + now[1].slope.abs()))
}
