//! What a model's known optimum says of the answer.

use super::{Finding, LEFT, Weighing};
use crate::verdict::case::Known;

/// How the answer stands to the known optimum.
struct Gaps {
    /// The steady cost's gap at the start and at the mean estimate, as the plant is at the end.
    first: f64,
    last: f64,
    /// The distance in first amplitudes, on the input that is farthest off, if that is known.
    offset: Option<f64>,
}

impl Weighing<'_, '_> {
    fn gap(&self, input: impl Iterator<Item = f64>) -> Option<f64> {
        let Known { optimum, cost } = self.case.known?;
        let input = Vec::from_iter(input);
        let whole = input.len() == self.case.settings.start.len();
        Some(self.case.course.sign * (whole.then(|| cost(&input))?? - optimum.cost))
    }

    fn gaps(&self) -> Option<Gaps> {
        let inputs = || self.motion.inputs.iter();
        let first = self.gap(inputs().map(|input| input.watched.start))?;
        let last = self.gap(inputs().map(|input| input.mean))?;
        let offset = self.case.known?.optimum.input.as_ref().map(|best| {
            let each = inputs().zip(best).map(|(x, best)| (x.mean - best).abs() / x.watched.unit);
            each.fold(0.0, f64::max)
        });
        Some(Gaps { first, last, offset })
    }

    pub(super) fn short(&self) -> Option<Finding<'static>> {
        let (Gaps { first, last, offset }, dither) = (self.gaps()?, self.motion.dither[0]);
        let near = offset.is_some_and(|offset| offset <= dither);
        let far = offset.is_some_and(|offset| offset > 2.0 * dither.max(1.0));
        // What the dither itself does to the cost sets the scale if the first gap cannot: when that
        // is nearly zero, or so great that it would excuse another valley altogether.
        let scatter = 4.0 * self.levels.end.spread;
        (last > LEFT * first.max(scatter) || far && last > scatter.max(1e-3 * first))
            .then_some(Finding::Short { gaps: (first, last), near })
    }

    /// An answer at the known optimum is good, whatever made the measurements look otherwise.
    pub(super) fn vindicated(&self) -> Option<Finding<'static>> {
        let (Gaps { first, last, offset }, course) = (self.gaps()?, self.case.course);
        let row = self.windows[0].end - 1;
        let latest = (0..course.watched.len()).map(|k| course.pick(course.input_channel(k), row));
        let gap = last.max(self.gap(latest)?);
        (offset? <= 0.5 && gap <= 0.5 * LEFT * first)
            .then_some(Finding::Optimal { gaps: (first, gap.max(0.0)) })
    }
}
