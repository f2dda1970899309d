//! The box around the data, with its ticks, titles and colour bar.

use crate::axis::Scale;
use crate::canvas::{Align, Canvas, EM};
use crate::geometry::Rect;
use crate::text::width;
use crate::ticks::Tick;
use crate::{Axis, Color, Point, Style};

/// A panel's width, in pixels, and that of one that has a page's row to itself.
pub(crate) const WIDTH: f64 = 400.0;
pub(crate) const WIDE: f64 = 816.0;
/// The room to the right of a frame.
const MARGIN: f64 = 16.0;

pub(crate) const EDGE: Style = Style::new(Color(0x55, 0x55, 0x55)).width(0.8);
pub(crate) const MESH: Style = Style::new(Color(0xE6, 0xE6, 0xE6)).width(0.7);

/// The room under a frame for its ticks and title.
const BELOW: f64 = 46.0;

/// Two scales, and the pixels that they span.
pub(crate) struct Frame {
    pub(crate) rect: Rect,
    x: Scale,
    y: Scale,
    y_ticks: Vec<Tick>,
}

impl Frame {
    /// A frame from `top` down in a panel `full` wide, `height` tall or else square.
    pub(crate) fn new(
        x: Scale,
        y: Scale,
        (top, full): Point,
        height: Option<f64>,
        rows: bool,
    ) -> Self {
        let y_ticks = y.ticks(height.unwrap_or(300.0) / EM, |_| if rows { 1.15 } else { 1.7 });
        let widest = y_ticks.iter().map(|(_, label)| EM * width(label)).fold(0.0, f64::max);
        // The least margin suits most labels, so that panels line up.
        let left = (widest + if rows { 10.0 } else { 31.0 }).max(62.0);
        let right = full - MARGIN;
        let bottom = top + height.unwrap_or(right - left);
        Self { rect: Rect { left, top, right, bottom }, x, y, y_ticks }
    }

    pub(crate) fn pixel(&self, (x, y): Point) -> Point {
        self.rect.at(self.x.share(x), self.y.share(y))
    }

    pub(crate) fn draw_mesh(&self, canvas: &mut Canvas) {
        let rect = self.rect;
        let x_ticks = horizontal_ticks(&self.x, rect);
        let upright = x_ticks.iter().map(|&(x, _)| [rect.at(x, 0.0), rect.at(x, 1.0)]);
        let level = self.y_ticks.iter().map(|&(y, _)| [rect.at(0.0, y), rect.at(1.0, y)]);
        canvas.lines(&upright.chain(level).collect::<Vec<_>>(), MESH);
    }

    /// Draws the box and its labels, and returns where they end.
    pub(crate) fn draw_axes(&self, canvas: &mut Canvas) -> f64 {
        let rect = self.rect;
        for (share, label) in &self.y_ticks {
            let (x, y) = rect.at(0.0, *share);
            canvas.lines(&[[(x - 4.0, y), (x, y)]], EDGE);
            canvas.text(label, (x - 7.0, y), Align::Right);
        }
        let title = self.y.title((rect.bottom - rect.top + 16.0) / EM);
        canvas.upright(&title, (10.0, rect.at(0.0, 0.5).1));
        draw_box(canvas, &self.x, rect)
    }
}

fn horizontal_ticks(scale: &Scale, rect: Rect) -> Vec<Tick> {
    scale.ticks((rect.right - rect.left) / EM, |label| width(label) + 1.1)
}

/// Outlines `rect` with `scale` along its bottom, and returns where the labels end.
fn draw_box(canvas: &mut Canvas, scale: &Scale, rect: Rect) -> f64 {
    canvas.lines(&[rect.outline()], EDGE);
    for (share, label) in horizontal_ticks(scale, rect) {
        let (x, y) = rect.at(share, 0.0);
        canvas.lines(&[[(x, y), (x, y + 4.0)]], EDGE);
        let x = x.min(rect.right + MARGIN - 1.0 - EM * width(&label) / 2.0);
        canvas.text(&label, (x, y + 14.0), Align::Center);
    }
    let title = scale.title((rect.right - rect.left) / EM);
    canvas.text(&title, (rect.at(0.5, 0.0).0, rect.bottom + 33.0), Align::Center);
    rect.bottom + BELOW
}

/// Values as a few distinct colours. Zero is always the palest.
#[derive(Clone, Debug)]
pub(crate) struct ColorBar {
    label: String,
    low: f64,
    high: f64,
}

impl ColorBar {
    /// Odd, so that zero is in the middle of a colour.
    pub(crate) const STEPS: usize = 21;

    pub(crate) fn new(label: &str, extent: Option<(f64, f64)>) -> Self {
        let (low, high) = match extent.unwrap_or((0.0, 0.0)) {
            (0.0, 0.0) => (-1.0, 1.0),
            (low, high) if low < 0.0 => (low.min(-high), high.max(-low)),
            (_, high) => (0.0, high),
        };
        Self { label: label.into(), low, high }
    }

    /// The least value that gets the colour of `step`.
    pub(crate) fn level(&self, step: usize) -> f64 {
        let share = step as f64 / Self::STEPS as f64;
        self.low * (1.0 - share) + self.high * share
    }

    /// The step that `value` falls in, unless it is missing.
    pub(crate) fn step(&self, value: f64) -> Option<usize> {
        let share = (value / 2.0 - self.low / 2.0) / (self.high / 2.0 - self.low / 2.0);
        (!value.is_nan()).then(|| ((share * Self::STEPS as f64) as usize).min(Self::STEPS - 1))
    }

    pub(crate) fn color(&self, step: usize) -> Color {
        let share = step as f64 / (Self::STEPS - 1) as f64;

        if self.low < 0.0 { Color::diverging(share) } else { Color::deepening(share) }
    }

    /// Draws the bar from `top` down, as wide as `under`, and returns where its labels end.
    pub(crate) fn draw(&self, canvas: &mut Canvas, under: Rect, top: f64) -> f64 {
        let rect = Rect { top: top + 2.0, bottom: top + 12.0, ..under };
        let at = |step: usize, y: f64| rect.at(step as f64 / Self::STEPS as f64, y);
        let tile = |k| ([at(k, 0.0), at(k + 1, 0.0), at(k + 1, 1.0), at(k, 1.0)], self.color(k));
        canvas.tiles((0..Self::STEPS).map(tile));
        let scale = Axis::new(&self.label).fit([self.low, self.high].into_iter(), 0.0);
        draw_box(canvas, &scale, rect)
    }
}
