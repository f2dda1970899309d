//! What the fitted rule has learnt: which inputs matter, the cost along each, and how sure it is.

use super::count;
use es_core::model::{Model, Profile};
use es_report::{Axis, Color, Figure, Marker, Page, Panel, Style, number};

/// The most inputs whose curves are drawn.
const MOST_CURVES: usize = 12;

/// Adds the section. `names` are the inputs'.
pub(super) fn section(page: &mut Page, model: &Model, names: &[String], color: Color) {
    page.heading("What was learnt");
    page.paragraph(&facts(model));
    let mut inputs: Vec<_> = names.iter().zip(&model.centre).zip(&model.inputs).collect();
    inputs.retain(|(_, profile)| !profile.curve.is_empty());
    inputs.sort_by(|a, b| b.1.effect.total_cmp(&a.1.effect));
    let total: f64 = inputs.iter().map(|(_, profile)| profile.effect).sum();
    let row = |&((name, &centre), profile): &((&String, &f64), &Profile)| {
        let share = if total > 0.0 { 100.0 * profile.effect / total } else { 0.0 };
        let effect = format!("{} ({share:.0}%)", number(profile.effect, 2));
        vec![name.clone(), number(centre, 6), uncertainty(centre, profile), effect]
    };
    page.table(&["input", "answer", "uncertainty", "effect on the cost"], inputs.iter().map(row));
    page.paragraph(
        "The inputs that matter most come first. The effect is the cost's range within one \
         amplitude of the answer. The uncertainty covers the values that might be as good, with \
         the other inputs held, so it is too small along a slanting valley.",
    );

    // One scale for all, so that an input that does not matter looks flat.
    let drawn = &inputs[..inputs.len().min(MOST_CURVES)];
    let points = drawn.iter().flat_map(|(_, profile)| band(profile));
    let ends = points.flat_map(|(_, low, high)| [low, high]).filter(|end| end.is_finite());
    let range = ends.clone().reduce(f64::min).zip(ends.reduce(f64::max));
    let panel = |&((name, &centre), profile): &((&String, &f64), &Profile)| {
        let cost = Axis::new("cost");
        let cost = match range {
            Some((low, high)) if low < high => {
                cost.range(low - 0.05 * (high - low), high + 0.05 * (high - low))
            }
            _ => cost,
        };
        let mut panel = Panel::new(Axis::new(name), cost);
        panel.band("two standard deviations", band(profile), color);
        let curve = profile.curve.iter().map(|&[input, cost, _]| (input, cost));
        panel.line("modelled cost", curve, Style::new(color));
        panel.markers("answer", [(centre, model.cost)], Marker::Dot, Color::INK);
        panel
    };
    let caption = "The modelled cost along each input, with the others held at the answer. \
                   Constraints are not drawn.";
    page.figure(&Figure::new(caption, drawn.iter().map(panel)));
}

fn band(profile: &Profile) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
    let point = |&[input, cost, deviation]: &[f64; 3]| {
        (input, cost - 2.0 * deviation, cost + 2.0 * deviation)
    };
    profile.curve.iter().map(point)
}

fn uncertainty(centre: f64, profile: &Profile) -> String {
    let (low, high) = profile.plausible;
    let (first, last) = (profile.curve[0][0], profile.curve[profile.curve.len() - 1][0]);
    let (reach, width) = ((centre - low).max(high - centre), last - first);
    if high - low > 0.99 * width {
        "any value nearby".into()
    } else {
        format!("± {}", number(reach.max(1e-6 * width), 1))
    }
}

fn facts(model: &Model) -> String {
    let mut text = format!(
        "A model of {} measurements puts the cost at {} ± {}. An allowed input within one \
         amplitude might be better by up to {}.",
        count(model.samples as u64),
        number(model.cost, 5),
        number(2.0 * model.deviation, 1),
        number(model.possible_gain, 1),
    );
    if model.noise > 0.0 {
        text += &format!(" One reading has a noise of {}.", number(model.noise, 2));
    }
    let notes = [
        (!model.has_signal, " No input's effect stands clear of the noise."),
        (model.drifts, " The plant changes with time, and this is its last state."),
        (model.started_outside, " The start was outside a safe limit."),
    ];
    text.extend(notes.iter().filter(|(holds, _)| *holds).map(|(_, note)| *note));
    if let Some(readings) = model.handed_over {
        text += &format!(
            " The self-scaling rule took over after {} settled readings. This section shows the \
             model and its answer as they were then.",
            count(readings)
        );
    }
    text
}
