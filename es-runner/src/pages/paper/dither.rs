//! Figures 2 and 3: where the dither goes, and how each place is weighted.

use super::{Claim, Result, Section};
use crate::pages::palette;
use es_core::analysis::{Averaged, occupation_density};
use es_core::{Design, Phase};
use es_designs::{ClassicalTriangle, Sinusoidal, TriangleCosine, TriangleQuadratic};
use es_report::{Axis, Color, Figure, Grid, Panel, Point, Style};
use std::f64::consts::{PI, SQRT_2};

/// The samples in a period of the first input.
const SAMPLES: u32 = 480;

/// u over `periods` of the first input, with the second `ratio` times as fast.
fn path(design: &dyn Design, ratio: f64, periods: u32) -> impl Iterator<Item = Point> {
    let wave = move |turns: f64| design.waveform(Phase::from_turns(turns), 2);
    let turns = (0..=periods * SAMPLES).map(|k| f64::from(k) / f64::from(SAMPLES));
    turns.map(move |turns| (wave(turns), wave(ratio * turns)))
}

fn square(title: &str, half: f64) -> Panel {
    let axis = |name| Axis::new(name).range(-half, half);
    Panel::new(axis("u₁"), axis("u₂")).square().titled(title)
}

fn paths() -> Figure {
    let style = Style::new(palette::color(Sinusoidal.name()));
    let mut closed = square("(a) Frequencies (1, 2)", 1.05);
    closed.line("", path(&Sinusoidal, 2.0, 1), style);
    let mut dense = square("(b) Frequencies (1, √2)", 1.05);
    dense.line("", path(&Sinusoidal, SQRT_2, 25), style.width(0.8));
    let caption = "Figure 2. The sinusoidal dither’s path over 25 periods of u₁. With a rational \
                   ratio of frequencies it repeats one curve. With an irrational ratio it never \
                   repeats, and in time comes near every point of the square.";
    Figure::new(caption, [closed, dense])
}

fn kernels() -> Figure {
    let sample =
        |f: &dyn Fn(f64, f64) -> f64| Grid::sample((-1.0, 1.0), (-1.0, 1.0), (161, 161), f);
    let kernel = |title, design: &dyn Design| {
        let mut panel = square(title, 1.0);
        let grid = sample(&|u, v| design.kernel(&[u, v]).unwrap_or(f64::NAN));
        panel.shades("kernel κ", &grid, Some((0.0, 0.63)));
        panel
    };
    let density = |title, design: &dyn Design| {
        // The triangle wave's own corners are no part of its density.
        let along =
            |k: i32| occupation_density(design, 2, (f64::from(k) / 80.0).clamp(-0.999, 0.999));
        let along: Vec<f64> = (-80..=80).map(along).collect();
        let at = |u: f64| along[((u + 1.0) * 80.0).round() as usize];
        let mut panel = square(title, 1.0);
        panel.shades(
            "density ρ (darkest: 1 or more)",
            &sample(&|u, v| at(u) * at(v)),
            Some((0.0, 1.05)),
        );
        panel.line("dither’s path", path(design, SQRT_2, 12), Style::new(Color::INK).width(0.7));
        panel
    };
    let panels = [
        kernel("(a) Sine wave: semicircle kernel", &Sinusoidal),
        kernel("(b) Triangle wave: cosine kernel", &TriangleCosine),
        density("(c) Sine wave: occupation density", &Sinusoidal),
        density("(d) Triangle wave: occupation density", &TriangleCosine),
    ];
    let caption = "Figure 3. Kernels, and the density of the time that the dither spends at each \
                   point, under 12 periods of its path at frequencies (1, √2). A sine wave \
                   lingers at the edges, where its density has no bound. A triangle wave covers \
                   the square evenly.";
    Figure::new(caption, panels)
}

pub(super) fn section() -> Result<Section> {
    let mass = |design: &dyn Design| -> Result<f64> {
        Ok(Averaged::new(design, &[1.0; 2], |x| x[0]).field(&[0.0; 2])?.value[0])
    };
    let masses = [mass(&TriangleQuadratic)?, mass(&TriangleCosine)?];
    // At θ = (π/2, 0) every other factor of m₁ is 1.
    let peak = |design: &dyn Design| {
        let mut demodulator = [0.0; 2];
        design.demodulate(&[Phase::QUARTER, Phase::default()], &mut demodulator);
        demodulator[0]
    };
    let uniform =
        occupation_density(&TriangleCosine, 2, 0.3) * occupation_density(&TriangleCosine, 2, -0.6);
    let period: Vec<Point> = path(&ClassicalTriangle, 17.0 / 12.0, 12).skip(1).collect();
    let mean = |f: fn(&Point) -> f64| period.iter().map(f).sum::<f64>() / period.len() as f64;
    let moments = [mean(|u| u.0 * u.0), mean(|u| u.0 * u.1)];
    Ok(Section {
        heading: "Dither paths, densities and kernels",
        figures: vec![("2-dither.svg", paths()), ("3-kernels.svg", kernels())],
        claims: vec![
            Claim::new("density of two triangle waves", "1/4", &[0.25], &[uniform]),
            Claim::new("masses of the quadratic and cosine kernels", "(1, 1)", &[1.0; 2], &masses),
            Claim::new("demodulator’s factor, sinusoidal", "4", &[4.0], &[peak(&Sinusoidal)]),
            Claim::new(
                "demodulator’s factor, triangle-cosine",
                "π³/8",
                &[PI.powi(3) / 8.0],
                &[peak(&TriangleCosine)],
            ),
            Claim::new(
                "demodulator’s factor, classical-triangle",
                "3",
                &[3.0],
                &[peak(&ClassicalTriangle)],
            ),
            Claim::new(
                "means of u₁² and u₁u₂, triangle waves at (1, 17/12)",
                "(1/3, 0)",
                &[1.0 / 3.0, 0.0],
                &moments,
            ),
        ],
        notes: vec![format!(
            "The last row is a mean of {} samples over the common period, 24π.",
            period.len()
        )],
    })
}
