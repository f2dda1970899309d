//! Panels with one legend and one caption.

use crate::Panel;
use crate::canvas::{Align, Canvas, EM};
use crate::frame::{WIDE, WIDTH};
use crate::layer::{Look, SWATCH};
use crate::text::{escape, shorten, width};

/// Panels that share a legend, which stands above them and so covers no data.
#[derive(Clone, Debug)]
pub struct Figure {
    caption: String,
    panels: Vec<Panel>,
}

impl Figure {
    /// A figure of `panels`.
    pub fn new(caption: impl Into<String>, panels: impl IntoIterator<Item = Panel>) -> Self {
        Self { caption: caption.into(), panels: panels.into_iter().collect() }
    }

    /// The first look of each label.
    fn legend(&self) -> Vec<(&str, Look)> {
        let mut entries: Vec<(&str, Look)> = Vec::new();
        for layer in self.panels.iter().flat_map(|panel| &panel.layers) {
            if !layer.label.is_empty() && entries.iter().all(|(label, _)| *label != layer.label) {
                entries.push((&layer.label, layer.look));
            }
        }
        entries
    }

    /// One SVG image with the panels in `columns`. The caption is its description.
    pub fn to_svg(&self, columns: usize) -> String {
        const LINE: f64 = 21.0;
        let columns = columns.clamp(1, self.panels.len().max(1));
        let (mut canvas, full) = (Canvas::default(), WIDTH * columns as f64);
        let mut lines: Vec<(Canvas, f64)> = Vec::new();
        for (label, look) in self.legend() {
            let label = shorten(label, (WIDTH - 70.0) / EM);
            let needs = SWATCH.0 + 6.0 + EM * width(&label);
            if lines.last().is_none_or(|(_, used)| used + needs > full - 20.0) {
                lines.push(Default::default());
            }
            if let Some((line, used)) = lines.last_mut() {
                line.place(&look.swatch(), (*used, 0.0));
                line.text(&label, (*used + SWATCH.0 + 6.0, SWATCH.1 / 2.0), Align::Left);
                *used += needs + 14.0;
            }
        }
        let mut top = 8.0;
        for (line, used) in &lines {
            canvas.place(line, ((full - used + 14.0) / 2.0, top));
            top += LINE;
        }
        for row in self.panels.chunks(columns) {
            let mut tallest = 0.0;
            for (column, (drawing, height)) in row.iter().map(|panel| panel.draw(WIDTH)).enumerate()
            {
                canvas.place(&drawing, (WIDTH * column as f64, top));
                tallest = height.max(tallest);
            }
            top += tallest;
        }
        canvas.to_svg((full, top + 4.0), &self.caption)
    }

    /// Each panel as its own image, so that the page can reflow them. One that is left alone in a
    /// row of two is drawn at both widths, and the page shows whichever fits.
    pub(crate) fn to_html(&self) -> String {
        let mut html = String::from("<figure>\n<ul class=\"legend\">\n");
        for (label, look) in self.legend() {
            html += &format!("<li>{}{}</li>\n", look.swatch().to_svg(SWATCH, ""), escape(label));
        }
        html += "</ul>\n<div class=\"panels\">\n";
        let svg = |panel: &Panel, width: f64| {
            let (drawing, height) = panel.draw(width);
            drawing.to_svg((width, height), &panel.description())
        };
        for row in self.panels.chunks(2) {
            match row {
                [panel] if panel.stretches() => {
                    html += &format!("<div class=\"narrow\">{}</div>\n", svg(panel, WIDTH));
                    html += &format!("<div class=\"wide\">{}</div>\n", svg(panel, WIDE));
                }
                _ => html.extend(row.iter().map(|panel| svg(panel, WIDTH))),
            }
        }
        html + &format!("</div>\n<figcaption>{}</figcaption>\n</figure>\n", escape(&self.caption))
    }
}
