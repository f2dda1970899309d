//! One look for each design, on every page.

use es_report::{Color, Style};

/// In the order of their colours. Each classical design is warm, and far from its matched rivals.
const BUILT_IN: [&str; 6] = [
    "kepler",
    "sinusoidal",
    "triangle-quadratic",
    "triangle-cosine",
    "classical-sine",
    "classical-triangle",
];

/// For a known optimum.
pub(crate) const EXACT: Style = Style::new(Color::INK).width(1.1).dashed();
/// For a bound or a constraint's limit.
pub(crate) const LIMIT: Style = Style::new(Color::INK).width(1.4).dotted();
/// For the level sets of J.
pub(crate) const LEVELS: Style = Style::new(Color(0xB4, 0xB4, 0xB4)).width(0.6);

/// The colour of the design called `name`, when it is shown alone.
pub(crate) fn color(name: &str) -> Color {
    styles(&[name])[0].color()
}

/// A line for each design. Those from outside take the remaining colours in turn, then dashes.
pub(crate) fn styles(names: &[&str]) -> Vec<Style> {
    let mut outside = 0;
    let style = |name: &&str| {
        if let Some(index) = BUILT_IN.iter().position(|known| known == name) {
            let style = Style::new(Color::nth(index));
            return if name.starts_with("classical") { style.dashed() } else { style };
        }
        let style = Style::new(Color::nth(BUILT_IN.len() + outside % 2));
        outside += 1;
        [style, style.dotted(), style.dashed()][(outside - 1) / 2 % 3]
    };
    names.iter().map(style).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_design_keeps_its_own_colour_in_any_company() {
        let designs = es_designs::all();
        let names: Vec<&str> =
            ["mine"].into_iter().chain(designs.iter().map(|d| d.name())).collect();
        let together: Vec<Color> = styles(&names).into_iter().map(Style::color).collect();
        for (k, name) in names.iter().enumerate() {
            assert_eq!(together[k], color(name));
            assert!(!together[..k].contains(&together[k]), "{name}");
        }
    }
}
