//! Figures of what a run measured: the cost, and the other outputs.

use super::history::Signal;
use super::palette::LIMIT;
use super::series::{Series, near, within};
use es_report::{Axis, Figure, Panel, Point, Span, Style};

/// The mean over some neighbouring spans at a time, since that of a few steps traces the dither.
fn local_means(spans: &[Span], steps: u64) -> Vec<Point> {
    let (mut means, mut rest) = (Vec::new(), spans);
    while let Some(first) = rest.first() {
        let enough = (first.start / 4).min(steps / 64);
        let length = rest.iter().take_while(|span| span.start <= first.start + enough).count();
        let (group, later) = rest.split_at(length);
        let seen = || group.iter().filter(|span| span.count > 0);
        let count: f64 = seen().map(|span| span.count as f64).sum();
        let mean = |value: fn(&Span) -> f64| match count {
            0.0 => f64::NAN,
            _ => seen().map(|span| value(span) * (span.count as f64 / count)).sum(),
        };
        means.push((mean(|span| within(span, 0.5)), mean(|span| span.mean)));
        rest = later;
    }
    means
}

impl Series<'_> {
    /// Draws the range of what was measured and its local mean, with each step at `x`. Values at
    /// or below `floor` get no line.
    fn measured(&self, panel: &mut Panel, spans: &[Span], floor: f64, x: impl Fn(f64) -> f64) {
        let point = |(step, y): Point| (x(step), if y > floor { y } else { f64::NAN });
        let edge = |y: fn(&Span) -> f64| {
            spans.iter().map(move |span| (within(span, 0.5), y(span))).map(point)
        };
        if self.history.buckets() as u64 == self.history.steps
            && spans.iter().all(|span| span.count < 2)
        {
            return panel.line(
                "measured",
                edge(|span| span.mean),
                Style::new(self.color).width(1.0),
            );
        }
        panel.band(
            "measured",
            spans.iter().map(|span| (x(within(span, 0.5)), span.low, span.high)),
            self.color,
        );
        // A spike is too narrow to show as a fill.
        let outline = Style::new(self.color.tint(0.5)).width(0.7);
        panel.line("", edge(|span| span.low), outline);
        panel.line("", edge(|span| span.high), outline);
        let means = local_means(spans, self.history.steps).into_iter().map(point);
        panel.line("local mean", means, Style::new(self.color));
    }

    fn output(&self, name: &str, signal: Signal) -> Panel {
        let mut panel = Panel::new(self.time_axis(), Axis::new(name));
        let spans: Vec<Span> = self.history.spans(signal).collect();
        self.measured(&mut panel, &spans, f64::NEG_INFINITY, |step| step * self.history.dt());
        panel
    }

    pub(super) fn cost(&self) -> Figure {
        let history = self.history;
        let (mut linear, whole) = (self.output("cost", Signal::Cost), history.whole(Signal::Cost));
        self.optimum(&mut linear, &whole, |best| Some(best.cost));
        let mut caption =
            "The cost as measured at the applied input, without penalties.".to_owned();
        if history.steps < 50 {
            return Figure::new(caption, [linear]);
        }
        caption += " The second panel spreads out the first steps.";
        let mut early: Vec<Span> = history.early_cost.spans(0).collect();
        let (y, floor) = if let [(_, best)] = &self.optima[..] {
            let mut crossed = false;
            for span in &mut early {
                let [a, mean, b] = [span.low, span.mean, span.high]
                    .map(|cost| best.goal.sign() * (cost - best.cost));
                // Once noise reaches past the optimum, a tiny gap is chance: keep it off the axis.
                crossed |= a.min(b) < 0.0;
                let low = if crossed && a.min(b) < 0.1 * mean { 0.0 } else { a.min(b) };
                (span.low, span.mean, span.high) = (low, mean, a.max(b));
            }
            if crossed {
                caption += " A gap below zero, as noise can give, runs off the bottom.";
            }
            (Axis::new("gap to the optimum").log(), 0.0)
        } else if whole.low >= 0.0 && 30.0 * history.tail(Signal::Cost).mean < whole.high {
            (Axis::new("cost").log(), 0.0)
        } else {
            (Axis::new("cost"), f64::NEG_INFINITY)
        };
        let mut logarithmic = Panel::new(Axis::new("step").log(), y);
        self.measured(&mut logarithmic, &early, floor, |step| step + 1.0);
        Figure::new(caption, [linear, logarithmic])
    }

    /// The outputs beside the cost, if there are any. The plant has `all` of them.
    pub(super) fn outputs(&self, all: usize) -> Option<Figure> {
        let history = self.history;
        let panel = |(k, (name, column)): (usize, &(String, usize))| {
            let (limits, whole) = (history.limits(name), history.whole(Signal::Output(k)));
            if *column == 0 && history.first_is_cost && limits.is_empty() || whole.count == 0 {
                return None;
            }
            let mut panel = self.output(name, Signal::Output(k));
            for (field, limit) in limits {
                match field {
                    "constraint" => panel.rule(field, limit, LIMIT),
                    _ if !near(limit, &whole) => {}
                    "trip" => panel.rule(field, limit, LIMIT.dashed()),
                    _ => panel.rule(field, limit, Style::new(LIMIT.color()).width(0.8)),
                }
            }
            Some(panel)
        };
        let panels = Vec::from_iter(history.outputs.iter().enumerate().filter_map(panel));
        let mut caption = "Each output as measured.".to_owned();
        if !(history.settings.trips.is_empty() && history.settings.only_while.is_empty()) {
            caption += " A guard that is far from the readings is left out.";
        }
        if all > history.outputs.len() {
            caption += &format!(" These are some of {all}, and --trace has them all.");
        }
        (!panels.is_empty()).then(|| Figure::new(caption, panels))
    }
}
