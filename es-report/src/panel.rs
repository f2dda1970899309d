//! One pair of axes and what is drawn on them.

use crate::axis::extent;
use crate::canvas::{Align, Canvas, EM};
use crate::frame::{ColorBar, Frame};
use crate::layer::{Layer, Look};
use crate::surface::Surface;
use crate::text::shorten;
use crate::{Axis, Color, Grid, Marker, Point, Style};

/// One pair of axes. Things are drawn in the order added, and each `label` that is not empty goes
/// into the figure's legend.
#[derive(Clone, Debug)]
pub struct Panel {
    title: String,
    x: Axis,
    y: Axis,
    square: bool,
    pub(crate) layers: Vec<Layer>,
    /// Opposite corners of each rectangle of a heat map.
    cells: Vec<(Point, Point, Color)>,
    color_bar: Option<ColorBar>,
    surface: Option<Surface>,
}

impl Panel {
    /// Empty axes.
    pub fn new(x: Axis, y: Axis) -> Self {
        let (title, layers, cells) = Default::default();
        Self { title, x, y, square: false, layers, cells, color_bar: None, surface: None }
    }

    /// `grid` as a surface in space, with heights along `z`. It takes no other drawing.
    pub fn surface(x: Axis, y: Axis, z: Axis, grid: Grid) -> Self {
        Self { surface: Some(Surface { z, grid }), ..Self::new(x, y) }
    }

    /// With a title above it.
    #[must_use]
    pub fn titled(self, title: impl Into<String>) -> Self {
        Self { title: title.into(), ..self }
    }

    /// As tall as it is wide.
    #[must_use]
    pub fn square(self) -> Self {
        Self { square: true, ..self }
    }

    fn add(&mut self, label: &str, look: Look, parts: Vec<Vec<Point>>) {
        self.layers.push(Layer { label: label.into(), look, parts });
    }

    /// A line through `points`, broken at each NaN.
    pub fn line(&mut self, label: &str, points: impl IntoIterator<Item = Point>, style: Style) {
        self.add(label, Look::Line(style), vec![points.into_iter().collect()]);
    }

    /// A level line across the panel, which the vertical axis makes room for.
    pub fn rule(&mut self, label: &str, y: f64, style: Style) {
        self.line(label, [(f64::NEG_INFINITY, y), (f64::INFINITY, y)], style);
    }

    /// A translucent band through (x, low, high), broken at each NaN.
    pub fn band(
        &mut self,
        label: &str,
        points: impl IntoIterator<Item = (f64, f64, f64)>,
        color: Color,
    ) {
        let points: Vec<_> = points.into_iter().collect();
        let ring = |run: &[(f64, f64, f64)]| {
            let lows = run.iter().map(|&(x, low, _)| (x, low));
            lows.chain(run.iter().rev().map(|&(x, _, high)| (x, high))).collect()
        };
        let runs = points.split(|(x, low, high)| x.is_nan() || low.is_nan() || high.is_nan());
        self.add(label, Look::Fill(color, 0.22), runs.map(ring).collect());
    }

    /// A marker at each of `points`.
    pub fn markers(
        &mut self,
        label: &str,
        points: impl IntoIterator<Item = Point>,
        marker: Marker,
        color: Color,
    ) {
        self.add(label, Look::Marker(marker, color), vec![points.into_iter().collect()]);
    }

    /// A bar from `low` to `high` at height `y`, with a dot at `middle`.
    pub fn interval(&mut self, y: f64, [low, middle, high]: [f64; 3], color: Color) {
        self.line("", [(low, y), (high, y)], Style::new(color).width(2.4));
        self.markers("", [(middle, y)], Marker::Dot, color);
    }

    /// The curves on which `grid` takes each of `levels`.
    pub fn level_sets(&mut self, label: &str, grid: &Grid, levels: &[f64], style: Style) {
        let curves = levels.iter().map(|&level| grid.level_set(level));
        self.add(label, Look::Line(style), curves.collect());
    }

    /// Fills the region where `grid` is zero or more.
    pub fn region(&mut self, label: &str, grid: &Grid, color: Color) {
        self.add(label, Look::Fill(color, 1.0), grid.region(0.0));
    }

    /// `grid` as filled level sets, with a colour bar called `label` that spans `range` or else
    /// the values.
    pub fn shades(&mut self, label: &str, grid: &Grid, range: Option<(f64, f64)>) {
        let bar = ColorBar::new(label, range.or(grid.extent()));
        for step in 0..ColorBar::STEPS {
            let level = if step == 0 { -1e299 } else { bar.level(step) };
            self.add("", Look::Fill(bar.color(step), 1.0), grid.region(level));
        }
        self.color_bar = Some(bar);
    }

    /// One row of cells for each of `rows`, at heights 0, 1, …, with a colour bar called `label`.
    /// Cell k spans `edges[k]` to `edges[k + 1]`.
    pub fn heat_map(&mut self, label: &str, edges: &[f64], rows: &[Vec<f64>]) {
        let bar = ColorBar::new(label, extent(rows.iter().flatten().copied()));
        for (y, row) in (0u32..).map(f64::from).zip(rows) {
            let cells: Vec<_> = edges.windows(2).zip(row).map(|(x, &v)| (x, bar.step(v))).collect();
            for run in cells.chunk_by(|a, b| a.1 == b.1) {
                let (from, to) = (run[0].0[0], run[run.len() - 1].0[1]);
                let color = run[0].1.map_or(Color::GREY, |step| bar.color(step));
                self.cells.push(((from, y - 0.5), (to, y + 0.5), color));
            }
        }
        self.color_bar = Some(bar);
    }

    /// What a screen reader says.
    pub(crate) fn description(&self) -> String {
        let [x, y] = [&self.x, &self.y].map(|axis| axis.fit([].into_iter(), 0.0).title(40.0));
        let parts = [shorten(&self.title, 40.0), y, x].into_iter().filter(|part| !part.is_empty());
        format!("Chart: {}", parts.collect::<Vec<_>>().join("; "))
    }

    /// Whether it may be drawn at any width.
    pub(crate) fn stretches(&self) -> bool {
        !self.square && self.surface.is_none()
    }

    /// The drawing, `width` wide, and its height.
    pub(crate) fn draw(&self, width: f64) -> (Canvas, f64) {
        let mut canvas = Canvas::default();
        let top = if self.title.is_empty() { 12.0 } else { 32.0 };
        let title = |left: f64| (shorten(&self.title, (width - left) / EM / 1.08), (left, 14.0));
        if let Some(surface) = &self.surface {
            let (text, at) = title(62.0);
            canvas.bold(&text, at);
            let height = surface.draw(&mut canvas, &self.x, &self.y, top);
            return (canvas, height);
        }
        let corners = self.cells.iter().flat_map(|&(from, to, _)| [from, to]);
        let points = self.layers.iter().flat_map(|layer| layer.parts.iter().flatten().copied());
        let points = points.chain(corners);
        let marked = self.layers.iter().any(|layer| matches!(layer.look, Look::Marker(..)));
        let x = self.x.fit(points.clone().map(|point| point.0), if marked { 0.04 } else { 0.0 });
        let y = self.y.fit(points.clone().map(|point| point.1), 0.05);
        let height = match self.y.rows {
            Some(rows) => Some((24.0 * rows as f64).min(420.0)),
            None => (!self.square).then_some(200.0),
        };
        let frame = Frame::new(x, y, (top, width), height, self.y.rows.is_some());
        let (text, at) = title(frame.rect.left.min(62.0));
        canvas.bold(&text, at);
        if !self.square {
            frame.draw_mesh(&mut canvas);
        }
        if !self.cells.is_empty() {
            canvas.tiles(self.cells.iter().map(|&(a, b, color)| {
                let corners = [a, (b.0, a.1), b, (a.0, b.1)];
                (corners.map(|corner| frame.rect.nearest(frame.pixel(corner))), color)
            }));
        }
        for layer in &self.layers {
            layer.draw(&mut canvas, &frame);
        }
        if !points.clone().any(|(x, y)| x.is_finite() && y.is_finite()) {
            canvas.text("no data", frame.rect.at(0.5, 0.6), Align::Center);
        }
        let mut height = frame.draw_axes(&mut canvas);
        if let Some(bar) = &self.color_bar {
            height = bar.draw(&mut canvas, frame.rect, height);
        }
        (canvas, height)
    }
}
