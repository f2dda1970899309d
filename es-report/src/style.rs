//! Colours, line styles and markers.

/// A colour in sRGB.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub u8, pub u8, pub u8);

/// From the palettes of Okabe and Ito, and of Paul Tol. Their yellows are too pale for a line.
const PALETTE: [Color; 8] = [
    Color(0x00, 0x72, 0xB2),
    Color(0x00, 0x9E, 0x73),
    Color(0xCC, 0x79, 0xA7),
    Color(0x33, 0x22, 0x88),
    Color(0xE6, 0x9F, 0x00),
    Color(0xD5, 0x5E, 0x00),
    Color(0x56, 0xB4, 0xE9),
    Color(0x88, 0x22, 0x55),
];

impl Color {
    /// Nearly black: for text, and for what is exact.
    pub const INK: Self = Self(0x1A, 0x1A, 0x1A);
    /// For what is only background.
    pub const GREY: Self = Self(0x8C, 0x8C, 0x8C);
    /// The paper.
    pub const WHITE: Self = Self(0xFF, 0xFF, 0xFF);

    /// One of eight colours chosen for colour-blind readers. They repeat after that.
    pub const fn nth(index: usize) -> Self {
        PALETTE[index % PALETTE.len()]
    }

    /// This colour at `strength` from 0 (white) to 1 (unchanged).
    #[must_use]
    pub fn tint(self, strength: f64) -> Self {
        self.map(|channel| 255.0 + strength * (channel - 255.0))
    }

    /// This colour in `light` from 0 (black) to 1 (unchanged).
    #[must_use]
    pub fn shade(self, light: f64) -> Self {
        self.map(|channel| light * channel)
    }

    fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let channel = |value: u8| change(value.into()).round() as u8;
        Self(channel(self.0), channel(self.1), channel(self.2))
    }

    /// Viridis, at `share` from 0 to 1.
    pub(crate) fn sequential(share: f64) -> Self {
        Self::on(colorous::VIRIDIS, share)
    }

    /// From a pale yellow, over which a dark line shows, to a deep blue.
    pub(crate) fn deepening(share: f64) -> Self {
        Self::on(colorous::YELLOW_GREEN_BLUE, 0.9 * share)
    }

    /// From blue through white to red.
    pub(crate) fn diverging(share: f64) -> Self {
        Self::on(colorous::RED_BLUE, 0.95 - 0.9 * share)
    }

    fn on(gradient: colorous::Gradient, share: f64) -> Self {
        let color = gradient.eval_continuous(if share.is_nan() { 0.0 } else { share });
        Self(color.r, color.g, color.b)
    }
}

/// How a line is drawn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub(crate) color: Color,
    pub(crate) width: f64,
    /// The lengths of a dash and a gap, in pixels.
    pub(crate) dash: Option<(f64, f64)>,
}

impl Style {
    /// A solid line.
    pub const fn new(color: Color) -> Self {
        Self { color, width: 1.6, dash: None }
    }

    /// The width, in pixels of a panel that is 400 wide.
    #[must_use]
    pub const fn width(self, width: f64) -> Self {
        Self { width, ..self }
    }

    /// Long dashes.
    #[must_use]
    pub const fn dashed(self) -> Self {
        Self { dash: Some((6.0, 3.5)), ..self }
    }

    /// Short ones.
    #[must_use]
    pub const fn dotted(self) -> Self {
        Self { dash: Some((1.8, 2.2)), ..self }
    }

    /// The line's colour.
    pub const fn color(self) -> Color {
        self.color
    }
}

/// The shape that marks a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// ●
    Dot,
    /// ○
    Ring,
    /// ◆
    Diamond,
    /// ★
    Star,
}
