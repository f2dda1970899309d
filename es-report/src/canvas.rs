//! Drawing in pixels, on plotters' SVG backend.

use crate::geometry::simplify;
use crate::text::{escape, printable};
use crate::{Color, Marker, Point, Style};
use plotters::coord::Shift;
use plotters::prelude::{
    Circle, Color as _, DrawingArea, FontTransform, IntoDrawingArea, IntoFont, PathElement,
    Polygon, RGBAColor, SVGBackend, Text,
};
use plotters::style::text_anchor::{Pos, VPos};
use std::f64::consts::TAU;

pub(crate) use plotters::style::text_anchor::HPos as Align;

/// The size of all text, in pixels. On the narrowest phones a panel shrinks it to about 11.
pub(crate) const EM: f64 = 13.5;

/// The backend takes whole coordinates, so it draws this many times larger than it is shown.
const FINE: f64 = 10.0;

/// How far a simplified line may stray, in pixels.
const TOLERANCE: f64 = 0.12;

type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

/// The elements of an SVG image.
#[derive(Default)]
pub(crate) struct Canvas {
    elements: String,
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * FINE).round() as i32, (y * FINE).round() as i32)
}

fn outline(points: &[Point]) -> Vec<(i32, i32)> {
    simplify(points, TOLERANCE).into_iter().map(fine).collect()
}

fn paint(Color(red, green, blue): Color, opacity: f64) -> RGBAColor {
    RGBAColor(red, green, blue, opacity)
}

impl Canvas {
    /// Adds what `draw` draws, grouped under the `attributes` that the backend cannot write.
    fn group<E>(&mut self, attributes: &str, draw: impl FnOnce(&Area) -> Result<(), E>) {
        let mut image = String::new();
        let drawn =
            draw(&SVGBackend::with_string(&mut image, (1 << 30, 1 << 30)).into_drawing_area());
        debug_assert!(drawn.is_ok(), "writing to a string cannot fail");
        let inner = image.split_once('\n').and_then(|(_, rest)| rest.strip_suffix("</svg>\n"));
        // Quotes in text are escaped, so this meets only attributes.
        let inner = inner.unwrap_or_default().replace(" opacity=\"1\"", "");
        match attributes {
            "" => self.elements += &inner,
            _ => self.elements += &format!("<g {attributes}>\n{inner}</g>\n"),
        }
    }

    pub(crate) fn lines(&mut self, lines: &[impl AsRef<[Point]>], style: Style) {
        let dashes = style.dash.map_or(String::new(), |(dash, gap)| {
            format!("stroke-dasharray=\"{:.0} {:.0}\"", dash * FINE, gap * FINE)
        });
        let pen = paint(style.color, 1.0).stroke_width((style.width * FINE) as u32);
        self.group(&dashes, |area| {
            lines
                .iter()
                .try_for_each(|line| area.draw(&PathElement::new(outline(line.as_ref()), pen)))
        });
    }

    /// Fills what is inside an odd number of `rings`.
    pub(crate) fn fill(&mut self, rings: &[impl AsRef<[Point]>], color: Color, opacity: f64) {
        // One polygon: the bridge to each ring is crossed both ways, and so encloses nothing.
        let mut corners = Vec::new();
        for ring in rings.iter().map(|ring| outline(ring.as_ref())).filter(|ring| ring.len() > 2) {
            corners.extend(&ring);
            corners.extend([ring[0], corners[0]]);
        }
        if !corners.is_empty() {
            self.group("", |area| area.draw(&Polygon::new(corners, paint(color, opacity))));
        }
    }

    /// Quadrilaterals that share edges, in order, without the seams that smoothing would leave.
    pub(crate) fn tiles(&mut self, tiles: impl IntoIterator<Item = ([Point; 4], Color)>) {
        self.group("shape-rendering=\"crispEdges\"", |area| {
            tiles.into_iter().try_for_each(|(corners, color)| {
                area.draw(&Polygon::new(corners.map(fine), paint(color, 1.0)))
            })
        });
    }

    pub(crate) fn marker(&mut self, at: Point, marker: Marker, color: Color) {
        let star = |tips: u32, outer: f64, inner: f64| -> [Vec<Point>; 1] {
            let corner = |k: u32| {
                let (sin, cos) = (TAU * f64::from(k) / f64::from(2 * tips)).sin_cos();
                let radius = if k.is_multiple_of(2) { outer } else { inner };
                (at.0 + radius * sin, at.1 - radius * cos)
            };
            [(0..=2 * tips).map(corner).collect()]
        };
        let shape = match marker {
            Marker::Dot => return self.discs(at, [(4.0, Color::WHITE), (3.2, color)]),
            Marker::Ring => return self.discs(at, [(4.0, color), (2.6, Color::WHITE)]),
            Marker::Diamond => star(2, 5.0, 5.0),
            Marker::Star => star(5, 7.5, 3.1),
        };
        self.lines(&shape, Style::new(Color::WHITE).width(2.0));
        self.fill(&shape, color, 1.0);
    }

    fn discs(&mut self, at: Point, discs: [(f64, Color); 2]) {
        self.group("", |area| {
            discs.into_iter().try_for_each(|(radius, color)| {
                area.draw(&Circle::new(fine(at), radius * FINE, paint(color, 1.0).filled()))
            })
        });
    }

    /// One line of text, centred vertically on `at`.
    pub(crate) fn text(&mut self, text: &str, at: Point, align: Align) {
        self.write("", text, at, align, FontTransform::None);
    }

    pub(crate) fn bold(&mut self, text: &str, at: Point) {
        self.write("font-weight=\"bold\"", text, at, Align::Left, FontTransform::None);
    }

    /// Text that reads upwards, centred on `at`.
    pub(crate) fn upright(&mut self, text: &str, at: Point) {
        self.write("", text, at, Align::Center, FontTransform::Rotate270);
    }

    fn write(&mut self, weight: &str, text: &str, at: Point, align: Align, turn: FontTransform) {
        if text.is_empty() {
            return;
        }
        // The backend divides a font's size by 1.24.
        let font = ("Helvetica,Arial,sans-serif", EM * FINE * 1.24).into_font().transform(turn);
        let style = font.color(&paint(Color::INK, 1.0)).pos(Pos::new(align, VPos::Center));
        self.group(weight, |area| area.draw(&Text::new(printable(text), fine(at), style)));
    }

    /// Adds `other`, with its top left corner at `at`.
    pub(crate) fn place(&mut self, other: &Self, at: Point) {
        let (x, y) = fine(at);
        self.elements += &format!("<g transform=\"translate({x} {y})\">\n{}</g>\n", other.elements);
    }

    /// The image, which a screen reader calls `name` or, if that is empty, skips.
    pub(crate) fn to_svg(&self, size: Point, name: &str) -> String {
        let (width, height) = fine(size);
        let role = match name {
            "" => "aria-hidden=\"true\"".into(),
            _ => format!("role=\"img\" aria-label=\"{}\"", escape(name)),
        };
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{:.0}\" height=\"{:.0}\" \
             viewBox=\"0 0 {width} {height}\" {role} stroke-linejoin=\"round\" \
             fill-rule=\"evenodd\">\n<rect width=\"100%\" height=\"100%\" fill=\"#FFF\"/>\n{}</svg>\n",
            size.0, size.1, self.elements
        )
    }
}
