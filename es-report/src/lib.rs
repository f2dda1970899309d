//! SVG figures and single-file HTML pages, from plain data.
//!
//! A [`Panel`] is one pair of axes, as wide as a phone. A [`Figure`] is some panels with one
//! legend and a caption, and a [`Page`] lays them out to fit the screen. Any number may be drawn,
//! finite or not, and any text stays text. [`Envelope`] and [`Track`] thin a stream of any length
//! in bounded memory.
//!
//! ```
//! use es_report::{Axis, Color, Figure, Page, Panel, Style};
//!
//! let decay = (0..100).map(|t| (f64::from(t), (-0.1 * f64::from(t)).exp()));
//! let mut panel = Panel::new(Axis::new("time (s)"), Axis::new("gap").log());
//! panel.line("run 1", decay, Style::new(Color::nth(0)));
//! let figure = Figure::new("The gap falls tenfold every 23 s.", [panel]);
//! assert!(figure.to_svg(1).starts_with("<svg"));
//!
//! let mut page = Page::new("A run");
//! page.figure(&figure);
//! assert!(page.to_html().contains("every 23 s"));
//! ```
#![forbid(unsafe_code)]

mod axis;
mod canvas;
mod envelope;
mod figure;
mod frame;
mod geometry;
mod grid;
mod layer;
mod page;
mod panel;
mod style;
mod surface;
mod text;
mod ticks;
mod track;

pub use axis::Axis;
pub use envelope::{Envelope, Span};
pub use figure::Figure;
pub use grid::Grid;
pub use page::{Page, Tone};
pub use panel::Panel;
pub use style::{Color, Marker, Style};
pub use text::number;
pub use track::Track;

/// (x, y).
pub type Point = (f64, f64);
