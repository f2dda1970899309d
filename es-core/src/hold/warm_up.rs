//! Taking a plant's own warm-up out of a round.

use super::constants::PROOF;
use super::curve::{Tail, best_lag};
use super::record::Round;
use crate::math::sqrt;

/// The round without its warm-up, if one slow curve runs through the late parts of both spans,
/// with a clear step between them. A response to the push would turn round with it instead.
pub(super) fn remove(round: &Round, noise: f64) -> Option<Round> {
    let (bins, from) = (round.bins, round.bins * 9 / 20);
    let late = [0, 1].map(|side| &round.span(side)[from..]);
    // The excess at the first span's first late point, and the sum of squares that it explains.
    let joint = |lag: f64| {
        let ([a, b], fade) =
            (late.map(|points| Tail::with_lag(points, lag)), libm::exp(-(bins as f64) / lag));
        let excess = (a.excess + fade * b.excess) / (1.0 + fade * fade);
        (excess, excess * excess * a.spread * (1.0 + fade * fade))
    };
    let lag = best_lag(bins as f64 / 2.0, 100.0 * bins as f64, |lag| joint(lag).1);
    let (excess, explained) = joint(lag);
    let warm_up = |i: usize| excess * libm::exp((from as f64 - i as f64) / lag);
    let rest = round.less(warm_up);

    let levels = [0, 1].map(|side| Tail::with_lag(&rest.span(side)[from..], 0.0));
    let step = (levels[0].level - levels[1].level).abs() / 2.0;
    let misfit = |side: usize| {
        let points = &rest.span(side)[from..];
        !levels[side].follows(points, 0.002 * step, 3.0 * noise)
    };
    // The step rests on carrying the curve across the gap between the two parts.
    let doubt =
        3.0 * PROOF * noise / sqrt(bins as f64) + 0.03 * (warm_up(0) - warm_up(2 * bins)).abs();
    let shown = bins >= 10 && sqrt(explained) > 2.0 * PROOF * noise && step > doubt;
    (shown && !misfit(0) && !misfit(1)).then_some(rest)
}
