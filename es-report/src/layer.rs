//! What a panel draws, and how each thing looks in a legend.

use crate::canvas::Canvas;
use crate::frame::Frame;
use crate::{Color, Marker, Point, Style};

/// The size of a legend's sample, in pixels.
pub(crate) const SWATCH: Point = (26.0, 16.0);

/// How a layer is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Look {
    Line(Style),
    /// A colour and its opacity.
    Fill(Color, f64),
    Marker(Marker, Color),
}

impl Look {
    pub(crate) fn swatch(self) -> Canvas {
        let (mut canvas, (width, height)) = (Canvas::default(), SWATCH);
        match self {
            Self::Line(style) => {
                let line = [(0.0, height / 2.0), (width, height / 2.0)];
                canvas.lines(&[line], style.width(style.width.max(1.2)));
            }
            Self::Fill(color, opacity) => {
                let corners =
                    [(0.0, 2.0), (width, 2.0), (width, height - 2.0), (0.0, height - 2.0)];
                canvas.fill(&[corners], color, opacity);
            }
            Self::Marker(marker, color) => {
                canvas.marker((width / 2.0, height / 2.0), marker, color)
            }
        }
        canvas
    }
}

/// Lines, rings or points in the data's units. An infinite coordinate lies beyond the frame.
#[derive(Clone, Debug)]
pub(crate) struct Layer {
    /// Empty if the legend leaves it out.
    pub(crate) label: String,
    pub(crate) look: Look,
    pub(crate) parts: Vec<Vec<Point>>,
}

impl Layer {
    pub(crate) fn draw(&self, canvas: &mut Canvas, frame: &Frame) {
        let rect = frame.rect;
        let parts = self.parts.iter().map(|part| part.iter().map(|&point| frame.pixel(point)));
        match self.look {
            Look::Line(style) => {
                for part in parts.map(Vec::from_iter) {
                    canvas.lines(&rect.cut(&part), style);
                    // A point between two gaps makes no line, yet it may be the spike.
                    let alone = part.split(|point| (point.0 + point.1).is_nan());
                    let alone = alone.filter(|run| run.len() == 1 && rect.holds(run[0]));
                    let ticks = alone.map(|run| [-1.0, 1.0].map(|dx| (run[0].0 + dx, run[0].1)));
                    canvas.lines(&ticks.collect::<Vec<_>>(), Style::new(style.color).width(2.0));
                }
            }
            Look::Fill(color, opacity) => {
                let rings: Vec<Vec<Point>> =
                    parts.map(|ring| ring.map(|point| rect.nearest(point)).collect()).collect();
                canvas.fill(&rings, color, opacity);
            }
            Look::Marker(marker, color) => {
                for point in parts.flatten().filter(|&point| rect.holds(point)) {
                    canvas.marker(point, marker, color);
                }
            }
        }
    }
}
