//! Figures of a run's inputs over time.

use super::history::{History, Signal};
use super::palette::{EXACT, LIMIT};
use es_core::{Optimum, Rule};
use es_report::{Axis, Color, Figure, Panel, Point, Span, Style};

/// The most rows of the overview. Beyond that, neighbouring inputs share one.
const ROWS: usize = 50;
const COLUMNS: usize = 64;

/// The most inputs whose amplitudes get a line each.
const LINES: usize = 3;

pub(super) struct Series<'a> {
    pub(super) history: &'a History,
    /// Of all the inputs, followed or not.
    pub(super) names: &'a [String],
    pub(super) color: Color,
    /// The optimum from each of these times on. Empty if it is not known.
    pub(super) optima: Vec<(f64, Optimum)>,
}

/// The step at `share` of the way through `span`.
pub(super) fn within(span: &Span, share: f64) -> f64 {
    span.start as f64 + share * (span.end - span.start - 1) as f64
}

/// Whether a line at `level` leaves the data of `span` at least a fifth of the panel.
pub(super) fn near(level: f64, span: &Span) -> bool {
    let reach = 4.0 * (span.high - span.low);
    (span.low - reach..=span.high + reach).contains(&level)
}

impl Series<'_> {
    fn name(&self, i: usize) -> &str {
        &self.names[self.history.followed[i]]
    }

    fn time(&self, span: &Span) -> f64 {
        within(span, 0.5) * self.history.dt()
    }

    pub(super) fn time_axis(&self) -> Axis {
        let dt = self.history.dt();
        let end = self.history.steps as f64 * dt;
        // The margin keeps a long run's first moments from hiding behind the frame.
        Axis::new(if dt == 1.0 { "step" } else { "time (s)" }).range(-0.015 * end, 1.015 * end)
    }

    /// A line through both extremes of every span, which looks as the whole signal would.
    fn extremes(&self, spans: impl Iterator<Item = Span>) -> Vec<Point> {
        let mut line: Vec<Point> = Vec::new();
        for span in spans {
            let from = line.last().map_or(span.mean, |last| last.1);
            let ends = if from > span.mean { [span.high, span.low] } else { [span.low, span.high] };
            line.extend(
                [0.15, 0.85]
                    .map(|share| within(&span, share) * self.history.dt())
                    .into_iter()
                    .zip(ends),
            );
        }
        line
    }

    /// Draws a `part` of the optimum, unless it is far from the data of `whole`.
    pub(super) fn optimum(
        &self,
        panel: &mut Panel,
        whole: &Span,
        part: impl Fn(&Optimum) -> Option<f64>,
    ) {
        let ends = self.optima.iter().skip(1).map(|(t, _)| *t).chain([f64::INFINITY]);
        let stretches = self.optima.iter().zip(ends);
        let line =
            stretches.filter_map(|((from, best), to)| part(best).map(|y| [(*from, y), (to, y)]));
        let line: Vec<Point> = line.flatten().collect();
        if line.iter().any(|&(_, level)| near(level, whole)) {
            panel.line("known optimum", line, EXACT);
        }
    }

    fn input(&self, i: usize) -> Panel {
        let history = self.history;
        let (low, high) = history.bounds(i);
        let spans = |signal| history.spans(signal);
        let all = spans(Signal::Estimate(i))
            .zip(spans(Signal::Amplitude(i)))
            .zip(spans(Signal::Applied(i)));
        let band = all.map(|((x, a), applied)| {
            // An old journal has no estimates.
            if x.count == 0 {
                return (self.time(&x), applied.low, applied.high);
            }
            let (below, above) = ((x.mean - a.mean).max(low), (x.mean + a.mean).min(high));
            (self.time(&x), below.min(applied.low), above.max(applied.high))
        });
        let mut panel = Panel::new(self.time_axis(), Axis::new(self.name(i)));
        panel.band("dither", band, self.color);
        panel.line(
            "estimate",
            self.extremes(spans(Signal::Estimate(i))),
            Style::new(self.color).width(1.3),
        );
        let whole = history.whole(Signal::Applied(i));
        for bound in [low, high].into_iter().filter(|&bound| near(bound, &whole)) {
            panel.rule("bound", bound, LIMIT);
        }
        self.optimum(&mut panel, &whole, |best| Some(best.input.as_ref()?[history.followed[i]]));
        panel
    }

    /// A panel for each of `inputs`.
    pub(super) fn inputs(&self, inputs: &[usize]) -> Figure {
        let mut caption = "The estimate, in the band that holds every applied input.".to_owned();
        if self.history.settings.bounds.is_some() {
            caption += " A bound that is far from the run is left out.";
        }
        Figure::new(caption, inputs.iter().map(|&i| self.input(i)))
    }

    /// Every input at once, as its distance from where it ended.
    pub(super) fn overview(&self) -> Figure {
        let history = self.history;
        let n = history.inputs();
        let group = n.div_ceil(ROWS);
        let blocks = history.blocks(Signal::Cost, COLUMNS);
        let steps = blocks.iter().map(|block| block.start).chain([history.steps]);
        let edges: Vec<f64> = steps.map(|step| step as f64 * history.dt()).collect();
        let mut rows = vec![vec![0.0f64; blocks.len()]; n.div_ceil(group)];
        for i in history.free() {
            let blocks = history.blocks(Signal::Estimate(i), COLUMNS);
            let end = blocks.last().map_or(0.0, |last| last.mean);
            for (cell, block) in rows[i / group].iter_mut().zip(blocks) {
                for distance in [block.low, block.high].map(|x| (x - end) / history.units[i]) {
                    *cell = if distance.abs() > cell.abs() { distance } else { *cell };
                }
            }
        }
        let names = (0..n).step_by(group).map(|i| self.name(i).to_owned());
        let mut panel = Panel::new(self.time_axis(), Axis::rows(names));
        panel.heat_map("distance from the end, in first amplitudes", &edges, &rows);
        let mut caption = match self.names.len() {
            all if all > n => format!("An even sample of {n} inputs, from {all}."),
            _ => "Every input at once.".to_owned(),
        };
        caption += " A row fades as its input arrives.";
        if group > 1 {
            caption += &format!(" Each row shows the farthest of {group} neighbouring inputs.");
        }
        Figure::new(caption, [panel])
    }

    /// The dither's size relative to its first, so that inputs in any units share a panel.
    pub(super) fn amplitude(&self, rule: Rule) -> Figure {
        let history = self.history;
        let free: Vec<usize> = history.free().collect();
        let relative = |i: usize| {
            history.spans(Signal::Amplitude(i)).map(move |mut span| {
                [span.low, span.mean, span.high] =
                    [span.low, span.mean, span.high].map(|a| a / history.units[i]);
                span
            })
        };
        let mut panel =
            Panel::new(self.time_axis(), Axis::new("amplitude ÷ first amplitude").log());
        let style = Style::new(self.color).width(1.3);
        // A fixed gain shrinks every input's dither alike, unless told otherwise.
        let ends = |i: usize| history.tail(Signal::Amplitude(i)).mean / history.units[i];
        let alike =
            history.has_gain() && free.iter().all(|&i| (ends(i) - ends(free[0])).abs() < 1e-9);
        if free.len() <= LINES && !alike {
            let styles =
                [style, Style::new(Color::INK).width(0.8), Style::new(self.color.tint(0.45))];
            for (&i, style) in free.iter().zip(styles) {
                panel.line(self.name(i), self.extremes(relative(i)), style);
            }
        } else if let Some(&first) = free.first() {
            let mut joint: Vec<_> =
                relative(first).map(|s| (self.time(&s), s.low, 0.0, s.high)).collect();
            for &i in &free {
                for ((_, low, logarithm, high), span) in joint.iter_mut().zip(relative(i)) {
                    (*low, *high) = (low.min(span.low), high.max(span.high));
                    *logarithm += span.mean.ln() / free.len() as f64;
                }
            }
            if !alike {
                panel.band(
                    "range over the inputs",
                    joint.iter().map(|j| (j.0, j.1, j.3)),
                    self.color,
                );
            }
            // Rounded, or the last bit of a constant would fill the panel.
            let mean =
                joint.iter().map(|j| (j.0, (j.2 * 1e9).round() / 1e9)).map(|(t, ln)| (t, ln.exp()));
            panel.line(if alike { "every input" } else { "geometric mean" }, mean, style);
        }
        let caption = match rule {
            _ if history.has_gain() => {
                "The dither’s size, which is constant unless there is a final amplitude."
            }
            Rule::Fitted => "How far from the estimate the rule may measure.",
            _ => {
                "The dither’s size. It grows while steps agree in direction, and shrinks near an \
                 optimum."
            }
        };
        Figure::new(caption, [panel])
    }
}
