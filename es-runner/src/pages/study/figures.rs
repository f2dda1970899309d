//! The figures about one scenario of a study.

use super::{BANDS, Section, value};
use crate::Standing;
use es_report::{Axis, Color, Figure, Marker, Panel, Style, number};

impl Section<'_> {
    /// What a caption must add about `gaps` that a logarithmic axis cannot hold.
    fn limits(&self, gaps: impl Iterator<Item = f64> + Clone) -> String {
        let mut text = String::new();
        if gaps.clone().any(|gap| gap == 0.0) {
            text += &format!(" A gap of zero is drawn at {}.", number(self.floor, 2));
        }
        if gaps.clone().any(f64::is_infinite) {
            text += " Runs that failed or broke a constraint lie beyond the end of the axis.";
        }
        text
    }

    pub(super) fn outcome(&self) -> Figure {
        let names = self.designs.iter().map(|(design, _)| design.design.clone());
        let mut gaps = Panel::new(Axis::new("last gap").log(), Axis::rows(names));
        let mut shown = Vec::new();
        for (row, (design, style)) in (0u32..).map(f64::from).zip(&self.designs) {
            let [low, high] = design.interval.unwrap_or([design.median_gap; 2]);
            gaps.line(
                "",
                design.spread.map(|gap| (gap.max(self.floor), row)),
                Style::new(style.color().tint(0.35)).width(9.0),
            );
            gaps.interval(
                row,
                [low, design.median_gap, high].map(|gap| gap.max(self.floor)),
                style.color(),
            );
            shown.extend([low, high].into_iter().chain(design.spread));
        }
        gaps.markers("median", [], Marker::Dot, Color::INK);
        gaps.line("its 95% interval", [], Style::new(Color::INK).width(2.4));
        gaps.line("quartiles", [], Style::new(Color::INK.tint(0.25)).width(9.0));
        Figure::new(
            format!("Where the runs end. Left is better.{}", self.limits(shown.into_iter())),
            [gaps],
        )
    }

    /// Draws the median gap of a design over the samples, or the band between its quartiles.
    fn curve(&self, panel: &mut Panel, &(design, style): &(&Standing, Style), band: bool) {
        let points =
            design.curve.iter().map(|p| (p.samples as f64, p.gap.map(|gap| gap.max(self.floor))));
        if band {
            panel.band("", points.map(|(x, gap)| (x, gap[0], gap[2])), style.color());
        } else {
            panel.line(&design.design, points.map(|(x, gap)| (x, gap[1])), style);
        }
    }

    fn curve_gaps(&self) -> impl Iterator<Item = f64> + Clone {
        self.designs.iter().flat_map(|(design, _)| &design.curve).flat_map(|point| point.gap)
    }

    pub(super) fn convergence(&self) -> Figure {
        let mut gaps = Panel::new(Axis::new("samples"), Axis::new("gap").log());
        let mut solved =
            Panel::new(Axis::new("samples"), Axis::new("runs solved (%)").range(-4.0, 104.0));
        let banded = if self.designs.len() > BANDS { 1 } else { BANDS };
        self.designs.iter().take(banded).for_each(|design| self.curve(&mut gaps, design, true));
        for entry @ (design, style) in &self.designs {
            self.curve(&mut gaps, entry, false);
            let shares =
                design.curve.iter().map(|point| (point.samples as f64, 100.0 * point.solved));
            solved.line(&design.design, shares, *style);
        }
        let caption = format!(
            "The median gap, with a band between {} quartiles, and the share of runs solved so \
             far.{}",
            if banded == 1 { "the leader’s" } else { "its" },
            self.limits(self.curve_gaps())
        );
        Figure::new(caption, [gaps, solved])
    }

    /// Each design's band in a panel of its own, all on one scale.
    pub(super) fn spreads(&self) -> Figure {
        let (low, high) = self.extent(self.curve_gaps());
        let panel = |entry: &(&Standing, Style)| {
            let y = Axis::new("gap").log().range(low / 1.2, high * 1.2);
            let mut panel = Panel::new(Axis::new("samples"), y).titled(&entry.0.design);
            self.curve(&mut panel, entry, true);
            self.curve(&mut panel, entry, false);
            panel
        };
        Figure::new(
            "The median gap, in a band between its quartiles.",
            self.designs.iter().map(panel),
        )
    }

    /// The least and the greatest of the finite `gaps`, as they are drawn.
    fn extent(&self, gaps: impl Iterator<Item = f64>) -> (f64, f64) {
        let drawn = gaps
            .filter(|gap| gap.is_finite())
            .map(|gap| (gap.max(self.floor), gap.max(self.floor)));
        drawn.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or((1.0, 1.0))
    }

    /// The values that the grid gives `field`: in order if they are numbers.
    fn values(&self, field: &str) -> Vec<&String> {
        let mut values = Vec::new();
        let scores = self.ranking.designs.iter().flat_map(|design| &design.settings);
        for text in scores.filter_map(|score| score.setting.get(field)) {
            if !values.contains(&text) {
                values.push(text);
            }
        }
        let key = |text: &str| text.parse().unwrap_or(f64::INFINITY);
        values.sort_by(|a, b| key(a).total_cmp(&key(b)));
        values
    }

    /// Each design's best median gap at each of the `values` of `field`: NaN at those that its
    /// own grid lacks.
    fn profiles(&self, field: &str, values: &[&String]) -> Vec<Vec<f64>> {
        let best = |design: &Standing, text: &String| {
            let scores =
                design.settings.iter().filter(|score| score.setting.get(field) == Some(text));
            scores.map(|score| score.median_gap).fold(f64::NAN, f64::min)
        };
        self.designs
            .iter()
            .map(|(design, _)| values.iter().map(|text| best(design, text)).collect())
            .collect()
    }

    pub(super) fn sensitivity(&self) -> Figure {
        let (mut panels, mut shown) = (Vec::new(), Vec::new());
        for (field, values) in self
            .fields()
            .into_iter()
            .map(|field| (field, self.values(field)))
            .filter(|f| f.1.len() > 1)
        {
            let places = || (0u32..).map(f64::from);
            let ticks = places().zip(values.iter().map(|text| value(text)));
            let x = Axis::new(field).range(-0.4, values.len() as f64 - 0.6).ticks(ticks);
            let mut panel = Panel::new(x, Axis::new("median gap").log());
            let profiles = self.profiles(field, &values);
            let (low, high) = self.extent(profiles.iter().flatten().copied());
            let above = high * (high / low).powf(0.12).max(1.15);
            for (k, ((design, style), gaps)) in places().zip(self.designs.iter().zip(&profiles)) {
                if !design.setting.contains_key(field) {
                    continue;
                }
                let tried = places().zip(gaps).filter(|(_, gap)| !gap.is_nan());
                let drawn = tried.map(|(at, gap)| {
                    (at, if gap.is_finite() { gap.max(self.floor) } else { f64::NAN })
                });
                panel.line(&design.design, drawn.clone(), *style);
                panel.markers("", drawn, Marker::Dot, style.color());
                let aside = 0.7 * ((k + 0.5) / self.designs.len() as f64 - 0.5);
                let failed = places().zip(gaps).filter(|(_, gap)| gap.is_infinite());
                panel.markers(
                    "",
                    failed.map(|(at, _)| (at + aside, above)),
                    Marker::Ring,
                    style.color(),
                );
            }
            if profiles.iter().flatten().any(|gap| gap.is_infinite()) {
                panel.markers("at the top: half or more failed", [], Marker::Ring, Color::INK);
            }
            shown.extend(profiles.into_iter().flatten().filter(|gap| gap.is_finite()));
            panels.push(panel);
        }
        let others =
            if panels.len() > 1 { ", with the other settings at their best for it" } else { "" };
        let caption = format!(
            "The median gap over all trials at each value of a setting{others}. The values are \
             evenly spaced, not to scale. A flat line means that the design forgives a poor \
             choice.{}",
            self.limits(shown.into_iter())
        );
        Figure::new(caption, panels)
    }
}
