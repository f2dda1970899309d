//! The page of `es verify --report`.

use super::palette::{self, EXACT};
use es_core::analysis::{Outcome, Verdict, Verification, occupation_density};
use es_core::{Design, Phase};
use es_report::{Axis, Color, Figure, Grid, Page, Panel, Point, Style, Tone, number};
use std::f64::consts::TAU;

/// The most inputs at which a design that is no product is mapped, as each point costs O(n).
const MAPPED: usize = 1000;

/// The HTML for `design` with `n` inputs, and what verifying it found.
pub(crate) fn design(design: &dyn Design, n: usize, verification: &Verification) -> String {
    let inputs = if n == 1 { "1 input".into() } else { format!("{n} inputs") };
    let mut page = Page::new(format!("The design {} with {inputs}", design.name()));
    conclusion(&mut page, verification);
    if !design.summary().is_empty() {
        page.paragraph(&super::sentence(design.summary()));
    }
    let outcome = |outcome| match outcome {
        Outcome::Passed => "passed",
        Outcome::Failed => "FAILED",
        _ => "undecided",
    };
    let checks = verification.checks.iter();
    page.table(
        &["check", "outcome", "detail"],
        checks.map(|c| vec![c.name.into(), outcome(c.outcome).into(), c.detail.clone()]),
    );

    let view = View { design, n: n.max(1), style: Style::new(palette::color(design.name())) };
    page.heading("Waveform and density");
    page.figure(&view.dither());
    page.heading("Demodulator");
    page.figure(&view.demodulator());
    if let Some(figure) = view.kernel_figure() {
        page.heading("Kernel");
        page.figure(&figure);
    }
    if n > 1 && (design.as_product().is_some() || n <= MAPPED) {
        page.heading("Two inputs together");
        page.figure(&view.maps());
    }
    page.to_html()
}

fn conclusion(page: &mut Page, verification: &Verification) {
    let (tone, headline, meaning) = match verification.verdict {
        Verdict::Matched => (
            Tone::Good,
            "Matched",
            "On average the law follows the gradient of one smoothed cost, whatever the amplitude.",
        ),
        Verdict::NoKernel => (
            Tone::Caution,
            "Claims no kernel",
            "It fails no check, but its average need not be the gradient of any smoothed cost.",
        ),
        Verdict::Failed => (
            Tone::Bad,
            "Failed",
            "The design breaks a condition, so the law may lead to the wrong place.",
        ),
        _ => (
            Tone::Caution,
            "Undecided",
            "Sampling was too coarse to show that the design is matched, or that it is wrong.",
        ),
    };
    let noise = match verification.mean_square {
        factor if factor.is_finite() => {
            format!("It multiplies the power of measurement noise by {}.", number(factor, 3))
        }
        _ => "Its effect on measurement noise is too large to compute.".into(),
    };
    let failed = verification.checks.iter().filter(|check| check.outcome == Outcome::Failed);
    let mut advice: Vec<String> =
        failed.map(|check| format!("Mend the {}: {}.", check.name, check.detail)).collect();
    if verification.verdict == Verdict::Unresolved {
        advice.push("Verify it with a smaller `--inputs`.".into());
    }
    page.verdict(tone, headline, &[format!("{meaning} {noise}")], &advice);
}

/// A design along its first one or two inputs: its factors if it is a product, or else a slice.
struct View<'a> {
    design: &'a dyn Design,
    n: usize,
    style: Style,
}

/// An axis of one turn.
fn phase_axis(name: &str) -> Axis {
    let labels = ["0", "π/2", "π", "3π/2", "2π"].map(String::from);
    Axis::new(name).range(0.0, 1.0).ticks([0.0, 0.25, 0.5, 0.75, 1.0].into_iter().zip(labels))
}

fn offset_axis(name: &str) -> Axis {
    Axis::new(name).range(-1.0, 1.0)
}

/// Samples that crowd where a waveform turns, since that is where a design can be steep.
fn over_a_turn(mut value: impl FnMut(Phase) -> f64) -> Vec<Point> {
    let turns =
        (0..=720).map(|k| f64::from(k) / 720.0).map(|s| s + (2.0 * TAU * s).sin() / (2.0 * TAU));
    turns.map(|turns| (turns, value(Phase::from_turns(turns)))).collect()
}

/// Short of the ends, where a density or a slope may have no bound.
fn across(mut value: impl FnMut(f64) -> f64) -> Vec<Point> {
    (-199..=199).map(|k| f64::from(k) / 200.0).map(|u| (u, value(u))).collect()
}

impl View<'_> {
    /// `first`, and then zeros for the other inputs.
    fn padded<T: Copy + Default>(&self, first: &[T]) -> Vec<T> {
        first.iter().copied().chain(std::iter::repeat(T::default())).take(self.n).collect()
    }

    fn kernel(&self, u: &[f64]) -> Option<f64> {
        match self.design.as_product() {
            Some(product) => u.iter().map(|&u| product.axis_kernel(u, self.n)).product(),
            None => self.design.kernel(&self.padded(u)),
        }
    }

    /// m₁.
    fn demodulate(&self, phases: &[Phase]) -> f64 {
        if let Some(product) = self.design.as_product() {
            let others = phases[1..].iter().map(|&phase| product.factors(phase, self.n).other);
            return product.factors(phases[0], self.n).own * others.product::<f64>();
        }
        let mut demodulator = vec![0.0; self.n];
        self.design.demodulate(&self.padded(phases), &mut demodulator);
        demodulator[0]
    }

    fn dither(&self) -> Figure {
        let mut waveform = Panel::new(phase_axis("phase θ"), Axis::new("waveform u = φ(θ)"));
        waveform.line("", over_a_turn(|phase| self.design.waveform(phase, self.n)), self.style);
        let curve = across(|u| occupation_density(self.design, self.n, u));
        let top = curve.iter().map(|point| point.1).fold(0.0, f64::max).min(2.0);
        let mut density =
            Panel::new(offset_axis("u"), Axis::new("density ρ₁(u)").range(0.0, 1.15 * top));
        density.line("", curve, self.style);
        Figure::new(
            "One input’s dither, and the density of the time that it spends at each value.",
            [waveform, density],
        )
    }

    fn demodulator(&self) -> Figure {
        let panel = |name: &str, value: &dyn Fn(Phase) -> f64| {
            let mut panel = Panel::new(phase_axis("phase θ"), Axis::new(name));
            panel.line("", over_a_turn(value), self.style);
            panel
        };
        let own = |phase| self.demodulate(&[phase]);
        match self.design.as_product().filter(|_| self.n > 1) {
            Some(product) => Figure::new(
                "An input’s demodulator is g at its own phase, times h at the phase of each \
                 other input.",
                [
                    panel("own factor g(θ)", &own),
                    panel("other factor h(θ)", &|phase| product.factors(phase, self.n).other),
                ],
            ),
            None => Figure::new(
                "The first input’s demodulator, with any other phase at zero.",
                [panel("demodulator m₁", &own)],
            ),
        }
    }

    fn kernel_figure(&self) -> Option<Figure> {
        self.kernel(&[0.0])?;
        let at = |u: f64| self.kernel(&[u]).unwrap_or(f64::NAN);
        let product = self.design.as_product().is_some();
        let name = if product { "kernel κ₁(u)" } else { "kernel κ(u, 0, …)" };
        let mut kernel = Panel::new(offset_axis("u"), Axis::new(name));
        kernel.line(
            "",
            [(-1.0, at(-1.0))].into_iter().chain(across(at)).chain([(1.0, at(1.0))]),
            self.style,
        );
        kernel.rule("", 0.0, Style::new(Color::GREY).width(0.7));
        if !product {
            return Some(Figure::new(
                "The weight that the smoothed cost gives to each offset of the first input.",
                [kernel],
            ));
        }
        let weighted =
            over_a_turn(|phase| self.demodulate(&[phase])).into_iter().map(|(turns, g)| {
                let u = self.design.waveform(Phase::from_turns(turns), self.n);
                (
                    u,
                    if u.abs() < 0.98 {
                        g * occupation_density(self.design, self.n, u)
                    } else {
                        f64::NAN
                    },
                )
            });
        let slope =
            across(
                |u| if u.abs() < 0.98 { (at(u - 1e-6) - at(u + 1e-6)) / 2e-6 } else { f64::NAN },
            );
        let mut matching = Panel::new(offset_axis("u"), Axis::new("g·ρ₁ and −κ₁′"));
        matching.line("g·ρ₁", weighted, Style::new(self.style.color().tint(0.6)).width(3.5));
        matching.line("−κ₁′", slope, EXACT);
        let caption = "The weight that the smoothed cost gives to each offset, and the two sides \
                       of the matching condition for g. They coincide in a matched design.";
        Some(Figure::new(caption, [kernel, matching]))
    }

    fn maps(&self) -> Figure {
        let (size, turn, side) = ((97, 97), (0.0, 1.0), (-1.0, 1.0));
        let mut panels = vec![Panel::new(phase_axis("θ₁"), phase_axis("θ₂")).square()];
        let grid =
            Grid::sample(turn, turn, size, |a, b| self.demodulate(&[a, b].map(Phase::from_turns)));
        panels[0].shades("demodulator m₁", &grid, None);
        if self.kernel(&[0.0; 2]).is_some() {
            let mut panel = Panel::new(offset_axis("u₁"), offset_axis("u₂")).square();
            let grid =
                Grid::sample(side, side, size, |u, v| self.kernel(&[u, v]).unwrap_or(f64::NAN));
            panel.shades("kernel κ", &grid, None);
            panels.push(panel);
        }
        let caption = match (self.n, self.design.as_product()) {
            (2, _) => "Over both inputs.",
            (_, Some(_)) => "Over the first two inputs, without the factors of the others.",
            (_, None) => "Over the first two inputs, with the others at zero.",
        };
        Figure::new(format!("{caption} Detail finer than a hundredth of a side is lost."), panels)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use es_core::analysis::verify;

    /// No product, and its kernel has twice the mass that it should.
    struct Heavy;

    impl Design for Heavy {
        fn name(&self) -> &str {
            "<heavy>"
        }
        fn waveform(&self, phase: Phase, _n: usize) -> f64 {
            phase.triangle()
        }
        fn demodulate(&self, phases: &[Phase], demodulator: &mut [f64]) {
            es_designs::TriangleQuadratic.demodulate(phases, demodulator);
        }
        fn kernel(&self, u: &[f64]) -> Option<f64> {
            es_designs::TriangleQuadratic.kernel(u).map(|kernel| 2.0 * kernel)
        }
    }

    #[test]
    fn the_page_shows_what_a_design_has_and_says_what_is_wrong() {
        let cases: [(&dyn Design, usize, &str, usize); 5] = [
            (&es_designs::Kepler, 50, "Matched", 8),
            (&es_designs::Sinusoidal, 2, "Matched", 8),
            (&es_designs::TriangleCosine, 1, "Matched", 5),
            (&es_designs::ClassicalSine, 2, "Claims no kernel", 5),
            (&Heavy, 2, "Failed", 6),
        ];
        for (subject, n, headline, charts) in cases {
            let page = design(subject, n, &verify(subject, n));
            assert!(page.contains(&format!("<h2>{headline}</h2>")), "{}", subject.name());
            let (drawn, copies) = (page.matches("aria-label=\"Chart"), page.matches("\"wide\""));
            assert_eq!(drawn.count() - copies.count(), charts, "{}", subject.name());
            assert_eq!(page.contains("Mend the kernel mass"), headline == "Failed");
            assert!(!page.contains("no data") && !page.contains("<heavy>"));
        }
    }
}
