//! Finds the moment of a switch, by the Illinois form of the rule of false position.

use es_formula::Overshoot;

/// A moment within the step that is searched.
pub(super) struct Point {
    pub(super) time: f64,
    pub(super) state: Vec<f64>,
    pub(super) overshoots: Vec<Overshoot>,
}

impl Point {
    pub(super) fn is_past(&self) -> bool {
        self.overshoots.iter().any(Overshoot::is_past)
    }

    /// Whether it is past no switch by more than a few rounding errors.
    fn is_close(&self) -> bool {
        !self.overshoots.iter().any(|over| over.is_past() && over.amount > 6.0 * over.rounding)
    }
}

/// The point just past the first switch between `before` and `after`, to within `resolution` in
/// time. `solve` goes from a point to a later time, so the answer is as exact as the solver.
pub(super) fn locate<E>(
    mut before: Point,
    mut after: Point,
    resolution: f64,
    mut solve: impl FnMut(&Point, f64) -> Result<Point, E>,
) -> Result<Point, E> {
    // An end that stays put counts for less each time, or the other would only creep up on it.
    let (mut weight, mut was_past) = (1.0, None);
    for round in 0..200 {
        let width = after.time - before.time;
        if width <= 2.0 * resolution || after.is_close() {
            break;
        }
        let passed =
            before.overshoots.iter().zip(&after.overshoots).filter(|pair| pair.1.is_past());
        let crossings = passed.map(|(early, late)| {
            let [early, late] = [early, late].map(|over| over.amount - 4.0 * over.rounding);
            weight * early / (weight * early - late)
        });
        let part = crossings.fold(f64::NAN, f64::min);
        let halve = !(0.0..=1.0).contains(&part) || (round > 10 && round % 2 == 1);
        let ahead = width * if halve { 0.5 } else { part };
        let point = solve(&before, before.time + ahead.clamp(resolution, width - resolution))?;
        let past = point.is_past();
        weight = match (was_past.replace(past) == Some(past), past) {
            (true, true) => 0.5 * weight,
            (true, false) => 2.0 * weight,
            (false, _) => 1.0,
        };
        *(if past { &mut after } else { &mut before }) = point;
    }
    Ok(after)
}
