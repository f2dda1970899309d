//! A run's figures over time.

use super::history::{History, Signal};
use super::palette::{EXACT, LIMIT};
use es_report::{Axis, Color, Figure, Panel, Point, Span, Style};

/// The most rows of the overview. Beyond that, neighbouring inputs share one.
const ROWS: usize = 50;
const COLUMNS: usize = 64;

/// The most inputs whose amplitudes get a line each.
const LINES: usize = 3;

pub(super) struct Series<'a> {
    pub(super) history: &'a History,
    pub(super) names: &'a [String],
    pub(super) color: Color,
}

fn middle(span: &Span) -> f64 {
    (span.start + span.end - 1) as f64 / 2.0
}

/// A line through both extremes of every span, which looks as the whole signal would.
fn extremes(spans: impl Iterator<Item = Span>, x: impl Fn(&Span) -> f64) -> Vec<Point> {
    let mut line: Vec<Point> = Vec::new();
    for span in spans {
        let from = line.last().map_or(span.mean, |last| last.1);
        let ends = if from > span.mean { [span.high, span.low] } else { [span.low, span.high] };
        line.extend(ends.map(|y| (x(&span), y)).into_iter().take(span.count.clamp(1, 2) as usize));
    }
    line
}

/// Whether a line at `level` leaves the data of `span` at least a fifth of the panel.
fn near(level: f64, span: &Span) -> bool {
    let reach = 4.0 * (span.high - span.low);
    (span.low - reach..=span.high + reach).contains(&level)
}

impl Series<'_> {
    fn time(&self, span: &Span) -> f64 {
        middle(span) * self.history.dt()
    }

    fn time_axis(&self) -> Axis {
        let dt = self.history.dt();
        Axis::new(if dt == 1.0 { "step" } else { "time (s)" })
            .range(0.0, self.history.steps as f64 * dt)
    }

    fn input(&self, i: usize, best: Option<f64>) -> Panel {
        let history = self.history;
        let (low, high) = history.bounds(i);
        let spans = |signal| history.spans(signal);
        let all = spans(Signal::Estimate(i))
            .zip(spans(Signal::Amplitude(i)))
            .zip(spans(Signal::Applied(i)));
        let band = all.map(|((x, a), applied)| {
            let (below, above) = ((x.mean - a.mean).max(low), (x.mean + a.mean).min(high));
            (self.time(&x), below.min(applied.low), above.max(applied.high))
        });
        let mut panel = Panel::new(self.time_axis(), Axis::new(&self.names[i]));
        panel.band("dither", band, self.color);
        let estimate = extremes(spans(Signal::Estimate(i)), |span| self.time(span));
        panel.line("estimate", estimate, Style::new(self.color).width(1.3));
        let whole = history.whole(Signal::Applied(i));
        for (label, level, style) in [
            ("bound", Some(low), LIMIT),
            ("bound", Some(high), LIMIT),
            ("known optimum", best, EXACT),
        ] {
            if let Some(level) = level.filter(|&level| near(level, &whole)) {
                panel.rule(label, level, style);
            }
        }
        panel
    }

    /// A panel for each of `inputs`. `best` is the optimum, if it is known and stays put.
    pub(super) fn inputs(&self, inputs: &[usize], best: Option<&[f64]>) -> Figure {
        let mut caption = "The estimate, in the band that holds every applied input.".to_owned();
        if self.history.settings.bounds.is_some() {
            caption += " A bound that is far from the run is left out.";
        }
        Figure::new(caption, inputs.iter().map(|&i| self.input(i, best.map(|best| best[i]))))
    }

    /// Every input at once, as its distance from where it ended.
    pub(super) fn overview(&self) -> Figure {
        let history = self.history;
        let (n, all) = (history.inputs(), 0..history.buckets());
        let group = n.div_ceil(ROWS);
        let blocks = history.blocks(Signal::Cost, all.clone(), COLUMNS);
        let steps = blocks.iter().map(|block| block.start).chain([history.steps]);
        let edges: Vec<f64> = steps.map(|step| step as f64 * history.dt()).collect();
        let mut rows = vec![vec![0.0f64; blocks.len()]; n.div_ceil(group)];
        for i in (0..n).filter(|&i| history.units[i] > 0.0) {
            let blocks = history.blocks(Signal::Estimate(i), all.clone(), COLUMNS);
            let end = blocks.last().map_or(0.0, |last| last.mean);
            for (cell, block) in rows[i / group].iter_mut().zip(blocks) {
                for distance in [block.low, block.high].map(|x| (x - end) / history.units[i]) {
                    *cell = if distance.abs() > cell.abs() { distance } else { *cell };
                }
            }
        }
        let names = self.names.iter().step_by(group).cloned();
        let mut panel = Panel::new(self.time_axis(), Axis::rows(names));
        panel.heat_map("distance from the end, in first amplitudes", &edges, &rows);
        let mut caption = "Every input at once. A row turns white as its input arrives.".to_owned();
        if group > 1 {
            caption += &format!(" Each row shows the farthest of {group} neighbouring inputs.");
        }
        Figure::new(caption, [panel])
    }

    /// Draws what was measured and, where steps share a pixel, its mean.
    fn measured(&self, panel: &mut Panel, spans: &[Span], x: impl Fn(&Span) -> f64) {
        let line = extremes(spans.iter().copied(), &x);
        if self.history.buckets() as u64 == self.history.steps
            && spans.iter().all(|span| span.count < 2)
        {
            return panel.line("measured", line, Style::new(self.color).width(1.0));
        }
        panel.line("measured", line, Style::new(self.color.tint(0.4)).width(1.0));
        let mut means: Vec<Point> = Vec::new();
        // A mean over a few steps would only trace the dither.
        let mut rest = spans;
        while let Some(first) = rest.first() {
            let enough = (first.start / 4).min(self.history.steps / 64);
            let length = rest.iter().take_while(|span| span.start <= first.start + enough).count();
            let (group, later) = rest.split_at(length);
            let seen = || group.iter().filter(|span| span.count > 0);
            let count: f64 = seen().map(|span| span.count as f64).sum();
            let mean = |value: &dyn Fn(&Span) -> f64| match count {
                0.0 => f64::NAN,
                _ => seen().map(|span| value(span) * (span.count as f64 / count)).sum(),
            };
            means.push((mean(&x), mean(&|span| span.mean)));
            rest = later;
        }
        panel.line("local mean", means, Style::new(self.color));
    }

    /// `best` gives the optimal cost at a time, if that is known.
    pub(super) fn cost(&self, best: &dyn Fn(f64) -> Option<f64>) -> Figure {
        let history = self.history;
        let mut linear = Panel::new(self.time_axis(), Axis::new("cost"));
        let spans: Vec<Span> = history.spans(Signal::Cost).collect();
        self.measured(&mut linear, &spans, |span| self.time(span));
        let mut early: Vec<Span> = history.early_cost.spans(0).collect();
        let mut caption =
            "The cost as measured at the applied input, without penalties.".to_owned();
        let mut y = Axis::new("cost");
        if best(0.0).is_some() {
            let at = |span: &Span| best(self.time(span)).unwrap_or(f64::NAN);
            linear.line(
                "known optimum",
                spans.iter().map(|span| (self.time(span), at(span))),
                EXACT,
            );
            for span in &mut early {
                let (best, sign) = (at(span), history.settings.goal.sign());
                let [a, mean, b] =
                    [span.low, span.mean, span.high].map(|cost| sign * (cost - best));
                (span.low, span.mean, span.high) = (a.min(b), mean, a.max(b));
            }
            y = Axis::new("gap to the optimum").log();
            if early.iter().any(|span| span.low <= 0.0) {
                caption += " A gap of zero or less runs off the bottom of its axis.";
            }
        } else if history.whole(Signal::Cost).low >= 0.0 {
            y = y.log();
        }
        let mut logarithmic = Panel::new(Axis::new("step").log(), y);
        self.measured(&mut logarithmic, &early, |span| middle(span) + 1.0);
        caption += " The second panel spreads out the first steps.";
        Figure::new(caption, [linear, logarithmic])
    }

    pub(super) fn constraints(&self) -> Figure {
        let panels = self.history.constraints.iter().enumerate().map(|(k, constraint)| {
            let mut panel = Panel::new(self.time_axis(), Axis::new(&constraint.output));
            let spans: Vec<Span> = self.history.spans(Signal::Constrained(k)).collect();
            self.measured(&mut panel, &spans, |span| self.time(span));
            for (label, limit, style) in
                [("min", constraint.min, LIMIT.dashed()), ("max", constraint.max, LIMIT)]
            {
                limit.into_iter().for_each(|limit| panel.rule(label, limit, style));
            }
            panel
        });
        Figure::new("Each constrained output as measured, with its limits.", panels)
    }

    /// The dither's size relative to its first, so that inputs in any units share a panel.
    pub(super) fn amplitude(&self) -> Figure {
        let history = self.history;
        let free: Vec<usize> = (0..history.inputs()).filter(|&i| history.units[i] > 0.0).collect();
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
                panel.line(&self.names[i], extremes(relative(i), |span| self.time(span)), style);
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
        let caption = match history.has_gain() {
            true => "The dither’s size, which is constant unless there is a final amplitude.",
            false => {
                "The dither’s size. It grows while steps agree in direction, and shrinks near an optimum."
            }
        };
        Figure::new(caption, [panel])
    }
}
