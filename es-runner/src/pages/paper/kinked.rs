//! Figure 1: smoothing a kinked function of one input.

use super::example::{output, smoothed};
use super::{Claim, Result, Section};
use crate::pages::palette;
use es_core::Design;
use es_core::analysis::Averaged;
use es_designs::Sinusoidal;
use es_report::{Axis, Color, Figure, Panel, Style};

pub(super) fn section() -> Result<Section> {
    let axis = || Axis::new("x").range(-1.6, 1.4);
    let mut values = Panel::new(axis(), Axis::new("J and Jₐ")).square().titled("(a) Values");
    let mut slopes = Panel::new(axis(), Axis::new("J′ and Jₐ′")).square().titled("(b) Slopes");
    let xs = || (-320..=280).map(|k| f64::from(k) / 200.0);

    let mut cost = output("kinked", 1, "cost")?;
    let exact = Style::new(Color::INK).width(1.1);
    values.line("J", xs().map(|x| (x, cost(&[x]))), exact);
    // The slope on each side of a point, with a gap between them at a kink.
    let sides = |x: f64| {
        let [left, right] = [-1e-7, 1e-7].map(|h| (cost(&[x + h]) - cost(&[x])) / h);
        [(x, left), (x, if (right - left).abs() < 1e-3 { left } else { f64::NAN }), (x, right)]
    };
    slopes.line("J", xs().flat_map(sides), exact);

    let color = palette::color(Sinusoidal.name());
    for (amplitude, style) in [
        (0.2, Style::new(color.shade(0.7)).dotted()),
        (0.5, Style::new(color.shade(0.9)).dashed()),
        (0.9, Style::new(color.tint(0.8))),
    ] {
        let mut averaged = Averaged::new(&Sinusoidal, &[amplitude], output("kinked", 1, "cost")?);
        let label = format!("Jₐ, a = {amplitude}");
        let curve = xs().map(|x| Ok((x, smoothed(&mut averaged, &[x])?)));
        values.line(&label, curve.collect::<Result<Vec<_>>>()?, style);
        let curve = xs().map(|x| Ok((x, averaged.field(&[x])?.value[0])));
        slopes.line(&label, curve.collect::<Result<Vec<_>>>()?, style);
    }

    let caption = "Figure 1. J = max(−x, x, −2x − 1, x³), and Jₐ, its mean under the semicircle \
                   kernel of half-width a. The slopes of Jₐ are computed as the law sees them, \
                   from values of J alone.";
    // The slope of x is 1, so its field is the mass of the kernel that smooths that slope.
    let mass = Averaged::new(&Sinusoidal, &[1.0], |x| x[0]).field(&[0.0])?.value;
    Ok(Section {
        heading: "Dither smooths the objective",
        figures: vec![("1-smoothing.svg", Figure::new(caption, [values, slopes]))],
        claims: vec![Claim::new("mass of the semicircle kernel", "1", &[1.0], &mass)],
        notes: vec![
            "The paper’s text does not give this figure’s amplitudes, so these are ours.".into(),
        ],
    })
}
