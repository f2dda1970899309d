//! The path of a run with two inputs, over the level sets of a static plant.

use super::history::{History, Signal};
use super::palette::{self, LEVELS, LIMIT};
use es_core::Design;
use es_core::analysis::Averaged;
use es_report::{Axis, Color, Figure, Grid, Marker, Panel, Point, Style};
use std::cell::Cell;

/// The evaluations that the level sets of Jₐ may take, and as many again for the averaged path.
const BUDGET: u64 = 6_000_000;
const LEVEL_SETS: usize = 12;
const POINTS: usize = 161;

pub(super) struct Landscape<'a> {
    pub(super) history: &'a History,
    pub(super) names: &'a [String],
    pub(super) design: &'a dyn Design,
    /// The last estimate.
    pub(super) end: &'a [f64],
    pub(super) best: Option<&'a [f64]>,
    /// The cost with its penalties at a time and an input, signed so that less is better.
    pub(super) merit: &'a dyn Fn(f64, &[f64]) -> f64,
    /// Whether to add the averaged system.
    pub(super) averages: bool,
}

impl Landscape<'_> {
    fn duration(&self) -> f64 {
        self.history.steps as f64 * self.history.dt()
    }

    /// What the view shows of input `i`: the run, the optimum if it is near, and a margin.
    fn side(&self, i: usize) -> (f64, f64) {
        let (run, a) = (self.history.whole(Signal::Estimate(i)), self.history.units[i]);
        let (mut low, mut high) = (run.low.min(self.end[i]) - a, run.high.max(self.end[i]) + a);
        let reach = 4.0 * (high - low);
        if let Some(best) = self.best.filter(|best| (low - reach..high + reach).contains(&best[i]))
        {
            (low, high) = (low.min(best[i] - a), high.max(best[i] + a));
        }
        (low - 0.08 * (high - low), high + 0.08 * (high - low))
    }

    /// Both sides. They span as many amplitudes each, unless that would leave the run a sliver.
    fn view(&self) -> [(f64, f64); 2] {
        let (sides, units) = ([self.side(0), self.side(1)], &self.history.units);
        let widths = [0, 1].map(|i| (sides[i].1 - sides[i].0) / units[i]);
        [0, 1].map(|i| {
            let more = (widths[1 - i].min(4.0 * widths[i]) - widths[i]).max(0.0) * units[i] / 2.0;
            (sides[i].0 - more, sides[i].1 + more)
        })
    }

    /// Whether the objective at the end differs from that at the start.
    fn changes(&self, path: &[Point]) -> bool {
        let differs = |x: &Point, share: f64| {
            let [early, late] =
                [0.0, share * self.duration()].map(|t| (self.merit)(t, &[x.0, x.1]));
            early.to_bits() != late.to_bits()
        };
        path.iter().step_by(path.len() / 8 + 1).any(|x| differs(x, 0.618) || differs(x, 1.0))
    }

    /// The averaged system at the end of the run. It fails once `spent` passes `most`.
    fn averaged<'s>(&'s self, spent: &'s Cell<u64>, most: u64) -> Averaged<'s> {
        Averaged::new(self.design, &self.history.units, move |x| {
            spent.set(spent.get() + 1);
            if spent.get() > most { f64::NAN } else { (self.merit)(self.duration(), x) }
        })
    }

    /// Jₐ, on as fine a grid as the budget allows. A design with no kernel has none.
    fn smoothed(&self, [x, y]: [(f64, f64); 2]) -> Option<Grid> {
        self.design.kernel(&[0.0; 2])?;
        let spent = Cell::new(0);
        let mut averaged = self.averaged(&spent, 4 * BUDGET).with_tolerance(1e-2);
        let mut sample = |points: usize| {
            let value =
                |x, y| averaged.smoothed(&[x, y]).ok().flatten().map_or(f64::NAN, |at| at.value);
            Grid::sample(x, y, (points, points), value)
        };
        sample(8);
        let points = 8 * (BUDGET / spent.get().max(1)).isqrt() as usize;
        Some(sample(points.clamp(25, 101))).filter(|grid| !grid.levels(1).is_empty())
    }

    /// The averaged system's path from the same start.
    fn flow(&self) -> Option<Vec<Point>> {
        let (settings, spent) = (&self.history.settings, Cell::new(0));
        let mut averaged = self.averaged(&spent, BUDGET).with_tolerance(3e-3);
        if let Some(bounds) = settings.bounds.as_ref().filter(|_| self.history.has_gain()) {
            averaged = averaged.with_bounds(bounds);
        }
        let (gain, duration) = match &settings.gain {
            Some(gain) => (gain.to_vec(2), self.duration()),
            // With no gain there is no clock: allow a hundred times what the first slope needs.
            None => {
                let units = &self.history.units;
                let field = averaged.field(&settings.start).ok()?.value;
                let speed = (field[0] * units[0]).hypot(field[1] * units[1]);
                let width = |i: usize| (self.side(i).1 - self.side(i).0) / units[i];
                (units.iter().map(|a| a * a).collect(), 100.0 * width(0).hypot(width(1)) / speed)
            }
        };
        let times: Vec<f64> =
            (0..=2000).map(|k| duration * (f64::from(k) / 2000.0).powi(3)).collect();
        let path = averaged.with_gain(&gain).trajectory(&settings.start, &times).ok()?.value;
        Some(path.iter().map(|x| (x[0], x[1])).collect())
    }

    fn panel(&self, title: &str, [x, y]: [(f64, f64); 2], grid: Option<&Grid>) -> Panel {
        let axes =
            (Axis::new(&self.names[0]).range(x.0, x.1), Axis::new(&self.names[1]).range(y.0, y.1));
        let mut panel = Panel::new(axes.0, axes.1).square().titled(title);
        if let Some(grid) = grid {
            panel.level_sets("level sets", grid, &grid.levels(LEVEL_SETS), LEVELS);
        }
        let [(left, right), (bottom, top)] = [0, 1].map(|i| self.history.bounds(i));
        if left > x.0 || right < x.1 || bottom > y.0 || top < y.1 {
            let corners =
                [(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)];
            panel.line("bound", corners, LIMIT);
        }
        panel
    }

    pub(super) fn figure(&self) -> Option<Figure> {
        let history = self.history;
        let mut path = history.path.as_ref()?.points();
        if path.is_empty() || history.units.contains(&0.0) {
            return None;
        }
        let end = (self.end[0], self.end[1]);
        path.push(end);
        let (view, changes) = (self.view(), self.changes(&path));
        let rough = Grid::sample(view[0], view[1], (POINTS, POINTS), |x, y| {
            (self.merit)(self.duration(), &[x, y])
        });
        let (smooth, flow) = match self.averages {
            true => (self.smoothed(view), if changes { None } else { self.flow() }),
            false => (None, None),
        };

        let color = palette::color(self.design.name());
        let mut run = self.panel("The run, over J", view, Some(&rough));
        run.line("estimate", path.iter().copied(), Style::new(color).width(0.9));
        let mut panels = vec![run];
        if smooth.is_some() || flow.is_some() {
            let title = match (&flow, &smooth) {
                (None, _) => "The run, over Jₐ",
                (_, None) => "Its average, over J",
                _ => "Its average, over Jₐ",
            };
            let mut average = self.panel(title, view, smooth.as_ref().or(Some(&rough)));
            average.line("estimate", path.iter().copied(), Style::new(color.tint(0.5)).width(0.9));
            if let Some(flow) = &flow {
                average.line(
                    "averaged path",
                    flow.iter().copied(),
                    Style::new(Color::INK).width(1.4),
                );
            }
            panels.push(average);
        }
        for panel in &mut panels {
            panel.markers("start", [path[0]], Marker::Ring, Color::INK);
            let shown = |best: &&[f64]| (0..2).all(|i| (view[i].0..view[i].1).contains(&best[i]));
            if let Some(best) = self.best.filter(shown) {
                panel.markers("known optimum", [(best[0], best[1])], Marker::Star, Color::INK);
            }
            panel.markers("end", [end], Marker::Dot, color);
        }
        Some(Figure::new(self.caption(smooth.is_some(), flow.is_some(), changes), panels))
    }

    fn caption(&self, smoothed: bool, flow: bool, changes: bool) -> String {
        let history = self.history;
        let shrinks = !history.has_gain() || history.settings.final_amplitude.is_some();
        let sentences = [
            (history.settings.constraints.is_empty(), "J is the cost, free of noise."),
            (
                !history.settings.constraints.is_empty(),
                "J is the cost with its penalties, free of noise.",
            ),
            (smoothed, "Jₐ is J as the first dither smooths it."),
            (
                self.averages && self.design.kernel(&[0.0; 2]).is_none(),
                "This design has no common kernel, and so no smoothed cost.",
            ),
            (changes, "J changes with time: these are its level sets at the end."),
            (changes && self.averages, "No one averaged path fits."),
            (flow, "The averaged path is where an infinitely fast dither would lead."),
            (
                flow && shrinks,
                "It keeps the first dither, so the run parts from it as its own dither changes.",
            ),
            (
                self.averages && !flow && !changes,
                "The averaged path could not be computed for this cost.",
            ),
        ];
        let said: Vec<&str> = sentences.into_iter().filter(|s| s.0).map(|s| s.1).collect();
        said.join(" ")
    }
}
