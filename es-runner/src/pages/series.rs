//! A run's figures over time.

use super::history::{History, Signal};
use super::palette::{EXACT, LIMIT};
use es_core::Optimum;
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
    /// The optimum from each of these times on. Empty if it is not known.
    pub(super) optima: Vec<(f64, Optimum)>,
}

/// The step at `share` of the way through `span`.
fn within(span: &Span, share: f64) -> f64 {
    span.start as f64 + share * (span.end - span.start - 1) as f64
}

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

/// Whether a line at `level` leaves the data of `span` at least a fifth of the panel.
fn near(level: f64, span: &Span) -> bool {
    let reach = 4.0 * (span.high - span.low);
    (span.low - reach..=span.high + reach).contains(&level)
}

impl Series<'_> {
    fn time(&self, span: &Span) -> f64 {
        within(span, 0.5) * self.history.dt()
    }

    fn time_axis(&self) -> Axis {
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
    fn optimum(&self, panel: &mut Panel, whole: &Span, part: impl Fn(&Optimum) -> Option<f64>) {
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
            let (below, above) = ((x.mean - a.mean).max(low), (x.mean + a.mean).min(high));
            (self.time(&x), below.min(applied.low), above.max(applied.high))
        });
        let mut panel = Panel::new(self.time_axis(), Axis::new(&self.names[i]));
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
        self.optimum(&mut panel, &whole, |best| Some(best.input.as_ref()?[i]));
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
        let (n, all) = (history.inputs(), 0..history.buckets());
        let group = n.div_ceil(ROWS);
        let blocks = history.blocks(Signal::Cost, all.clone(), COLUMNS);
        let steps = blocks.iter().map(|block| block.start).chain([history.steps]);
        let edges: Vec<f64> = steps.map(|step| step as f64 * history.dt()).collect();
        let mut rows = vec![vec![0.0f64; blocks.len()]; n.div_ceil(group)];
        for i in history.free() {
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
        let mut caption = "Every input at once. A row fades as its input arrives.".to_owned();
        if group > 1 {
            caption += &format!(" Each row shows the farthest of {group} neighbouring inputs.");
        }
        Figure::new(caption, [panel])
    }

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

    pub(super) fn constraints(&self) -> Figure {
        let panels = self.history.constraints.iter().enumerate().map(|(k, constraint)| {
            let mut panel = self.output(&constraint.output, Signal::Constrained(k));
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
                panel.line(&self.names[i], self.extremes(relative(i)), style);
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
                "The dither’s size. It grows while steps agree in direction, and shrinks near an \
                 optimum."
            }
        };
        Figure::new(caption, [panel])
    }
}
