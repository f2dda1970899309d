//! Figures 6 and 7: smoothing removes Rastrigin's local minima.

use super::example::{Example, end, smoothed};
use super::{Claim, Result, Section, decimals};
use crate::pages::palette::{self, LEVELS};
use es_core::analysis::Averaged;
use es_designs::{ClassicalTriangle, TriangleCosine};
use es_report::{Axis, Color, Figure, Grid, Marker, Panel, Point, Style, number};
use std::f64::consts::{FRAC_PI_4, PI, SQRT_2, TAU};
use std::sync::Arc;

const STARTS: [Point; 8] = [
    (4.0, 4.0),
    (0.0, 4.5),
    (-4.0, 4.0),
    (-4.5, 0.0),
    (-4.0, -4.0),
    (0.0, -4.5),
    (4.0, -4.0),
    (4.5, 0.0),
];

fn mean(points: &[Point]) -> Point {
    let sum = points.iter().fold((0.0, 0.0), |sum, x| (sum.0 + x.0, sum.1 + x.1));
    (sum.0 / points.len() as f64, sum.1 / points.len() as f64)
}

/// A design's runs from every start.
struct Runs {
    example: Example,
    paths: Vec<Vec<Point>>,
}

impl Runs {
    fn of(example: Example) -> Result<Self> {
        let paths = STARTS.into_iter().map(|start| example.path(start)).collect::<Result<_>>()?;
        Ok(Self { example, paths })
    }

    /// The mean of each path's last tenth, which leaves out the ripple.
    fn rests(&self) -> Vec<Point> {
        self.paths.iter().map(|path| mean(&path[path.len() * 9 / 10..])).collect()
    }

    /// The farthest from the origin that a path ends.
    fn reach(&self) -> String {
        number(self.rests().iter().map(|x| x.0.hypot(x.1)).fold(0.0, f64::max), 2)
    }

    /// Each path's moving mean over 24π of phase, the classical dither's common period.
    fn trends(&self) -> impl Iterator<Item = Vec<Point>> {
        let window = (24.0 * PI / (self.example.omega * self.example.dt)).round() as usize;
        self.paths.iter().zip(self.rests()).map(move |(path, rest)| {
            let means = path[..path.len() * 19 / 20].windows(window).step_by(window / 4).map(mean);
            [path[0]].into_iter().chain(means).chain([rest]).collect()
        })
    }

    /// J and Jₐ on the square that reaches `half` from the origin.
    fn grids(&self, half: f64, points: usize) -> Result<[Grid; 2]> {
        let (side, mut cost) = ((-half, half), self.example.cost()?);
        let mut averaged = self.example.averaged()?.with_tolerance(1e-4);
        let mut smooth = |x, y| smoothed(&mut averaged, &[x, y]).unwrap_or(f64::NAN);
        Ok([
            Grid::sample(side, side, (points, points), |x, y| cost(&[x, y])),
            Grid::sample(side, side, (41, 41), &mut smooth),
        ])
    }
}

fn surfaces(matched: &Runs) -> Result<Figure> {
    let [rough, smooth] = matched.grids(5.0, 121)?;
    let panel = |title, name, grid| {
        let axis = |name| Axis::new(name).ticks([-5.0, 0.0, 5.0].map(|at| (at, number(at, 1))));
        Panel::surface(axis("x₁"), axis("x₂"), Axis::new(name).range(0.0, 85.0), grid).titled(title)
    };
    let panels = [
        panel("(a) Rastrigin’s function", "J", rough),
        panel("(b) Its smoothing at a = 0.75", "Jₐ", smooth),
    ];
    let caption = "Figure 6. J, and Jₐ by quadrature under the cosine kernel, on the same scale. \
                   At this amplitude the kernel cancels the ripple, and leaves one bowl.";
    Ok(Figure::new(caption, panels))
}

fn paths(matched: &Runs, classical: &Runs) -> Result<Figure> {
    let color = |runs: &Runs| palette::color(runs.example.design.name());
    let view = |title: &str, half: f64, levels: &[f64]| -> Result<Panel> {
        let axis = |name| Axis::new(name).range(-half, half);
        let mut panel = Panel::new(axis("x₁"), axis("x₂")).square().titled(title);
        let [rough, smooth] = matched.grids(half, 201)?;
        panel.level_sets("level sets of J", &rough, levels, LEVELS.width(0.5));
        let style = Style::new(color(matched).tint(0.55)).width(0.8).dashed();
        panel.level_sets("level sets of Jₐ", &smooth, &smooth.levels(6), style);
        Ok(panel)
    };
    let mut whole = view("(a) Eight starts", 5.0, &[12.0, 28.0, 46.0])?;
    let mut near = view("(b) Where they end", 1.5, &[4.0, 12.0, 22.0, 32.0])?;
    let designs = [(classical, "classical-triangle"), (matched, "triangle-cosine (matched)")];
    for (runs, _) in designs {
        // One ripple shows its size. All of them would hide the paths, and take a megabyte.
        let style = Style::new(color(runs).tint(0.4)).width(0.5);
        whole.line("", runs.paths[0].iter().copied(), style);
    }
    for panel in [&mut whole, &mut near] {
        for (runs, label) in designs {
            runs.trends().for_each(|trend| panel.line(label, trend, Style::new(color(runs))));
        }
    }
    for (runs, _) in designs {
        near.markers("", runs.rests(), Marker::Dot, color(runs));
    }
    whole.markers("start", STARTS, Marker::Ring, Color::INK);
    whole.markers("x* = xₐ", [(0.0, 0.0)], Marker::Star, Color::INK);
    near.markers("x* = xₐ", [(0.0, 0.0)], Marker::Star, Color::INK);
    let caption = format!(
        "Figure 7. A matched and a classical design on Rastrigin’s function, with {}. The \
         matched one follows the gradient of Jₐ towards the minimum, and the classical one is \
         trapped on the way. Lines are moving means of the estimate, and dots are their ends. \
         The pale trace from (4, 4) shows the ripple that the means leave out.",
        matched.example.describe()
    );
    Ok(Figure::new(caption, [whole, near]))
}

/// The mean of `f`(u) under the cosine kernel.
fn kernel_mean(f: impl Fn(f64) -> f64) -> Result<f64> {
    smoothed(&mut Averaged::new(&TriangleCosine, &[1.0], |u| f(u[0])), &[0.0])
}

fn claims(matched: &Runs) -> Result<Vec<Claim>> {
    let example = &matched.example;
    let sigma = |a: f64| kernel_mean(|u| (TAU * a * u).cos());
    let moment = 1.0 - 8.0 / (PI * PI);
    let mut averaged = example.averaged()?;
    let minimum = example.minimum(matched.rests()[0])?;
    let rate = averaged.field(&[1.0, -0.3])?.value;
    Ok(vec![
        Claim::new("x*, the minimum of J", "(0, 0)", &[0.0; 2], &minimum),
        Claim::new("J(x*)", "0", &[0.0], &[example.cost()?(&minimum)]),
        Claim::new(
            "xₐ, the minimum of Jₐ at a = 0.75",
            "(0, 0)",
            &[0.0; 2],
            &averaged.equilibrium(&[4.0; 2])?.value,
        ),
        Claim::new(
            "Jₐ(xₐ)",
            "20 + (9/8)(1 − 8/π²)",
            &[20.0 + 1.125 * moment],
            &[smoothed(&mut averaged, &[0.0; 2])?],
        ),
        Claim::new(
            "second moment of the cosine kernel",
            "1 − 8/π²",
            &[moment],
            &[kernel_mean(|u| u * u)?],
        ),
        Claim::new("σ(0.75), the share of the ripple left", "0", &[0.0], &[sigma(0.75)?]),
        Claim::new("σ(0.25)", "π/4", &[FRAC_PI_4], &[sigma(0.25)?]),
        Claim::new(
            "averaged system’s rate, here at (1, −0.3)",
            "(−2, −2)",
            &[-2.0; 2],
            &[-rate[0], rate[1] / 0.3],
        ),
    ])
}

pub(super) fn section() -> Result<Section> {
    let example = Example {
        plant: "rastrigin",
        design: Arc::new(TriangleCosine),
        amplitude: 0.75,
        omega: 2000.0,
        ratio: SQRT_2,
        dt: 8.85e-5,
        duration: 3.0,
    };
    let classical =
        Example { design: Arc::new(ClassicalTriangle), ratio: 17.0 / 12.0, ..example.clone() };
    let (matched, classical) = (Runs::of(example)?, Runs::of(classical)?);
    let last = |runs: &Runs| decimals(&<[f64; 2]>::from(end(&runs.paths[0])), 7);
    let faster = |Runs { example, .. }: &Runs| {
        Runs::of(Example { omega: 4.0 * example.omega, dt: example.dt / 4.0, ..example.clone() })
    };
    let trap: [f64; 2] = classical.rests()[0].into();
    let zero = classical.example.averaged()?.equilibrium(&[4.0; 2])?.value;
    let notes = vec![
        format!(
            "The paper does not list its starts, so these are ours. Averaged over their last \
             tenth, the matched paths end within {} of the minimum, and the classical ones \
             within {}. With a dither four times as fast, and steps a quarter as long, those \
             become {} and {}: what is left of the first is owed to the finite frequency, but \
             the trap is not. From (4, 4) the last estimates, ripple included, are {} and {}.",
            matched.reach(),
            classical.reach(),
            faster(&matched)?.reach(),
            faster(&classical)?.reach(),
            last(&matched),
            last(&classical)
        ),
        format!(
            "The paper describes the classical paths as trapped near local minima of J. They are \
             trapped here too, but by a zero of their own averaged field, which need not be a \
             minimum of J. From (4, 4) that zero is {}, and the path rests at {}, where J is \
             {}.",
            decimals(&zero, 3),
            decimals(&trap, 3),
            number(classical.example.cost()?(&trap), 3)
        ),
        "The amplitude 0.75 suits the cosine kernel on this function. `es compare` can tune each \
         design on its own, which is the fairer test."
            .into(),
    ];
    Ok(Section {
        heading: "Smoothing removes local minima",
        figures: vec![
            ("6-rastrigin-surfaces.svg", surfaces(&matched)?),
            ("7-rastrigin-paths.svg", paths(&matched, &classical)?),
        ],
        claims: claims(&matched)?,
        notes,
    })
}
