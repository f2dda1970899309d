//! Figures, pages and thinning, through the public interface.

use es_report::{Axis, Color, Envelope, Figure, Grid, Marker, Page, Panel, Style, Tone, Track};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const PEN: Style = Style::new(Color(1, 2, 3));

/// The points of each element drawn in `PEN`'s colour.
fn drawn(svg: &str) -> Vec<Vec<(f64, f64)>> {
    let point = |text: &str| {
        let (x, y) = text.split_once(',').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let lists = svg.lines().filter(|line| line.contains("#010203"));
    let lists = lists.filter_map(|line| line.split("points=\"").nth(1)?.split('"').next());
    lists.map(|list| list.split_whitespace().map(point).collect()).collect()
}

#[test]
fn a_logarithmic_axis_spaces_decades_evenly() {
    let mut panel = Panel::new(Axis::new("x"), Axis::new("y").log());
    panel.line("", [(0.0, 1e-300), (3.0, 1.0), (4.0, 1e300)], PEN);
    let line = &drawn(&Figure::new("", [panel]).to_svg(1))[0];
    assert!((line[0].1 - 2.0 * line[1].1 + line[2].1).abs() <= 2.0, "{line:?}");
    assert!((line[1].0 - 0.25 * line[0].0 - 0.75 * line[2].0).abs() <= 1.0, "{line:?}");
    assert!(line[2].1 < line[0].1, "greater is higher");
}

#[test]
fn a_lone_value_between_gaps_is_drawn() {
    let mut panel = Panel::new(Axis::new("x"), Axis::new("y"));
    panel.line("", [(0.0, f64::NAN), (1.0, 5.0), (2.0, f64::NAN)], PEN);
    assert_eq!(drawn(&Figure::new("", [panel]).to_svg(1)).len(), 1);
}

#[test]
fn text_stays_text_everywhere() {
    let text = "<b>\"&\u{0}\u{202E}";
    let texts = [text.to_owned()];
    let mut panel = Panel::new(Axis::new(text), Axis::rows(texts.clone())).titled(text);
    panel.line(text, [(0.0, 0.0), (1.0, 0.0)], PEN);
    panel.heat_map(text, &[0.0, 1.0], &[vec![1.0]]);
    let figure = Figure::new(text, [panel]);
    let mut page = Page::new(text);
    page.verdict(Tone::Bad, text, &texts, &[format!("`{text}`")]);
    page.table(&[text], [vec![text.into(), text.into()]]);
    page.folded(text, |page| page.code(text));
    page.figure(&figure);
    // A page draws a lone panel twice, for narrow and for wide screens.
    for (document, places) in [(page.to_html(), 12 + 2 * 6), (figure.to_svg(1), 6)] {
        assert!(!document.contains("<b>") && !document.contains(['\u{0}', '\u{202E}']));
        assert_eq!(document.matches("&lt;b&gt;&quot;&amp;").count(), places);
    }
}

#[test]
fn a_fast_oscillation_fills_its_band() {
    // One sample in every 1,024 would show a constant.
    let mut envelope = Envelope::new(1, 128);
    (0..1 << 17).for_each(|j| envelope.push(&[[0.0, 1.0, 0.0, -1.0][j % 4]]));
    assert_eq!(envelope.len(), 128);
    assert!(envelope.spans(0).all(|span| (span.low, span.mean, span.high) == (-1.0, 0.0, 1.0)));
}

#[test]
fn a_track_keeps_a_brief_excursion_from_a_long_ripple() {
    let mut track = Track::new((1.0, 1.0), 200);
    for j in 0..200_000 {
        let ripple = 0.01 * f64::from(j).sin();
        track.push((ripple, if j == 123_456 { 1.0 } else { -ripple }));
    }
    let points = track.points();
    assert!(points.len() <= 201 && points.iter().any(|point| point.1 == 1.0));
}

fn any_number() -> impl Strategy<Value = f64> {
    prop_oneof![prop::num::f64::ANY, -2.0..2.0, Just(f64::MAX), Just(f64::MIN), Just(0.0)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 128, ..Default::default() })]

    #[test]
    fn any_numbers_are_drawn_inside_the_panel(
        values in prop::collection::vec(any_number(), 0..12), log: bool,
    ) {
        let axis = || if log { Axis::new("v").log() } else { Axis::new("v") };
        let points: Vec<_> = values.windows(2).map(|pair| (pair[0], pair[1])).collect();
        let mut next = values.iter().copied().cycle();
        let grid = Grid::sample((0.0, 1.0), (0.0, 1.0), (4, 3), |_, _| next.next().unwrap_or(0.0));
        let mut panel = Panel::new(axis(), axis());
        panel.line("", points.clone(), PEN);
        panel.band("", values.windows(3).map(|v| (v[0], v[1], v[2])), PEN.color());
        panel.markers("", points, Marker::Dot, PEN.color());
        panel.level_sets("", &grid, &grid.levels(3), PEN);
        panel.shades("", &grid, None);
        panel.heat_map("", &values, std::slice::from_ref(&values));
        let surface = Panel::surface(axis(), axis(), axis(), grid);
        let svg = Figure::new("", [panel, surface]).to_svg(1);
        prop_assert!(!svg.contains("NaN") && !svg.contains("inf"));
        for (x, y) in drawn(&svg).concat() {
            prop_assert!((600.0..=3860.0).contains(&x) && (119.0..=2121.0).contains(&y), "{x} {y}");
        }
    }

    #[test]
    fn each_bucket_agrees_with_its_rows(
        values in prop::collection::vec(prop_oneof![9 => -1.0..1.0, 1 => Just(f64::NAN)], 1..400),
        capacity in 2..40usize,
    ) {
        for mut envelope in [Envelope::new(2, capacity), Envelope::logarithmic(2)] {
            values.iter().for_each(|&value| envelope.push(&[7.0, value]));
            let mut next = 0;
            for span in envelope.spans(1) {
                prop_assert_eq!(span.start, next);
                next = span.end;
                let rows = &values[span.start as usize..span.end as usize];
                let rows: Vec<f64> = rows.iter().copied().filter(|v| !v.is_nan()).collect();
                prop_assert_eq!(span.count, rows.len() as u64);
                if !rows.is_empty() {
                    prop_assert_eq!(span.low, rows.iter().copied().fold(1.0, f64::min));
                    prop_assert_eq!(span.high, rows.iter().copied().fold(-1.0, f64::max));
                    prop_assert!((span.mean * rows.len() as f64 - rows.iter().sum::<f64>()).abs() < 1e-9);
                }
            }
            prop_assert_eq!(next, values.len() as u64);
        }
    }
}
