//! What the hold found: the plant's step response, and the hold over time.

use super::count;
use super::palette::{EXACT, LIMIT};
use es_core::{HoldFindings, StepTest};
use es_report::{Axis, Color, Figure, Page, Panel, Style, number};

/// Adds the section, unless the hold was given. `end` is the run's length in seconds.
pub(super) fn section(page: &mut Page, found: &HoldFindings, end: f64, color: Color) {
    if found.test == StepTest::NotRun {
        return;
    }
    page.heading("The hold");
    page.paragraph(&facts(found));
    let (mut panels, mut caption) = (Vec::new(), Vec::new());
    if !found.response.is_empty() {
        panels.push(response(found, color));
        caption.push("The step response, as the last test measured it.");
    }
    if !found.changes.is_empty() {
        panels.push(holds(found, end, color));
        caption.push("The hold over time, from the end of the first test.");
    }
    if !panels.is_empty() {
        page.figure(&Figure::new(caption.join(" "), panels));
    }
}

fn facts(found: &HoldFindings) -> String {
    let steps = count(found.test_steps);
    let mut text = match (found.delay.zip(found.settling), found.test) {
        (Some((_, 0.0)), _) => {
            format!("A step test of {steps} steps found that the plant answers within one step.")
        }
        (Some((delay, settling)), _) => format!(
            "The first step test took {steps} steps. The plant begins to answer after {} s, and \
             has settled after {} s.",
            number(delay, 3),
            number(settling, 3)
        ),
        (None, StepTest::Running) => {
            format!("After {steps} steps, the step test had not seen the plant come to rest.")
        }
        (None, _) => format!("The cost did not answer a step test of {steps} steps."),
    };
    if let (Some((_, first)), Some((_, last))) = (found.changes.first(), found.changes.last()) {
        text += &format!(" Each input was held for {} s", number(*first, 4));
        text += &match first == last {
            true => ".".into(),
            false => format!(" at first, and for {} s at the end.", number(*last, 4)),
        };
        if found.settling.is_some_and(|settling| *first < settling) {
            text +=
                " Where a hold ends before the plant has settled, the steady value is predicted.";
        }
    }
    text
}

fn response(found: &HoldFindings, color: Color) -> Panel {
    let x = Axis::new("time since the step (s)");
    let mut panel = Panel::new(x, Axis::new("share of the steady change")).titled("Step response");
    let points = [(0.0, 0.0)].into_iter().chain(found.response.iter().copied());
    panel.line("measured", points, Style::new(color));
    panel.rule("steady", 1.0, EXACT);
    let end = found.response.last().map_or(0.0, |last| last.0);
    if let Some(&(_, hold)) = found.changes.last().filter(|last| last.1 <= end) {
        panel.line("last hold", [(hold, 0.0), (hold, 1.0)], LIMIT);
    }
    panel
}

fn holds(found: &HoldFindings, end: f64, color: Color) -> Panel {
    let longest = found.changes.iter().map(|change| change.1).fold(0.0, f64::max);
    let (x, y) = (Axis::new("time (s)"), Axis::new("hold (s)").range(0.0, 1.15 * longest));
    let mut panel = Panel::new(x.range(0.0, end), y).titled("Hold over time");
    let ends = found.changes.iter().skip(1).map(|change| change.0).chain([end]);
    let stairs =
        found.changes.iter().zip(ends).flat_map(|(&(from, hold), to)| [(from, hold), (to, hold)]);
    panel.line("hold", stairs, Style::new(color));
    panel
}
