//! Figures 4 and 5: constraints as an exact penalty.

use super::example::{Example, end, output, smoothed};
use super::{Claim, Result, Section, decimals};
use crate::pages::palette::{self, EXACT, LEVELS};
use es_report::{Axis, Color, Figure, Grid, Marker, Panel, Point, Style, number};
use std::sync::Arc;

const STARTS: [Point; 6] =
    [(1.0, 1.0), (-1.2, 1.3), (-1.3, -0.2), (-0.6, -1.1), (1.3, -0.5), (0.1, 1.5)];

/// xₐ as the paper prints it.
const PRINTED: [f64; 2] = [-0.0726, 0.3891];

struct Results {
    example: Example,
    paths: Vec<Vec<Point>>,
    /// x*.
    minimum: [f64; 2],
    /// xₐ.
    biased: [f64; 2],
}

impl Results {
    fn color(&self) -> Color {
        palette::color(self.example.design.name())
    }

    /// A square view of the plane, with `paths` in it.
    fn view(&self, title: &str, centre: Point, half: f64, paths: &[Vec<Point>]) -> Result<Panel> {
        let (x, y) = ((centre.0 - half, centre.0 + half), (centre.1 - half, centre.1 + half));
        let grid = |name: &str| -> Result<Grid> {
            let mut output = output("penalty", 2, name)?;
            Ok(Grid::sample(x, y, (241, 241), |x, y| output(&[x, y])))
        };
        let (mut g1, mut g2) = (output("penalty", 2, "g1")?, output("penalty", 2, "g2")?);
        let margin = Grid::sample(x, y, (241, 241), |x, y| -g1(&[x, y]).max(g2(&[x, y])));
        let axes = (Axis::new("x₁").range(x.0, x.1), Axis::new("x₂").range(y.0, y.1));
        let mut panel = Panel::new(axes.0, axes.1).square().titled(title);
        panel.region("g₁ ≤ 0 and g₂ ≤ 0", &margin, Color(0xF6, 0xF0, 0xD8));
        let cost = grid("cost")?;
        panel.level_sets("level sets of J", &cost, &cost.levels(11), LEVELS);
        for path in paths {
            panel.line("estimate", path.iter().copied(), Style::new(self.color()).width(0.6));
        }
        panel.level_sets("h = 0", &grid("h")?, &[0.0], EXACT);
        panel.markers("start", STARTS, Marker::Ring, Color::INK);
        panel.markers("x*", [self.minimum.into()], Marker::Star, Color::INK);
        panel.markers("xₐ", [self.biased.into()], Marker::Diamond, Color::INK);
        Ok(panel)
    }

    fn plane(&self) -> Result<Figure> {
        let whole = self.view("(a) Six starts", (0.0, 0.15), 1.55, &self.paths)?;
        let near =
            self.view("(b) Near the minimum, from (1, 1)", (-0.08, 0.42), 0.16, &self.paths[..1])?;
        let caption = format!(
            "Figure 4. The sinusoidal design on the penalty example, with {}. The paths end \
             around xₐ, the minimum of Jₐ, which lies farther inside the inequalities than x*, \
             the minimum of J.",
            self.example.describe()
        );
        Ok(Figure::new(caption, [whole, near]))
    }

    fn costs(&self) -> Result<Figure> {
        let mut cost = self.example.cost()?;
        let (least, biased) = (cost(&self.minimum), cost(&self.biased));
        let time = || Axis::new("time (s)").range(0.0, self.example.duration);
        let mut values =
            Panel::new(time(), Axis::new("J at the estimate")).titled("(a) The objective");
        let mut gaps =
            Panel::new(time(), Axis::new("J − J*").log()).titled("(b) Its gap to the minimum");
        for path in &self.paths {
            let costs = (0u32..)
                .zip(path)
                .map(|(j, x)| (f64::from(j) * self.example.dt, cost(&[x.0, x.1])));
            let (costs, style) = (costs.collect::<Vec<_>>(), Style::new(self.color()).width(0.5));
            gaps.line("each start", costs.iter().map(|&(t, cost)| (t, cost - least)), style);
            values.line("each start", costs, style);
        }
        values.rule(&format!("J* = {}", number(least, 5)), least, EXACT);
        gaps.rule("J(xₐ) − J*", biased - least, palette::LIMIT);
        let caption = "Figure 5. J along the paths of figure 4. Smoothing and the estimate’s \
                       ripple keep it a little above J*.";
        Ok(Figure::new(caption, [values, gaps]))
    }
}

pub(super) fn section() -> Result<Section> {
    let example = Example {
        plant: "penalty",
        design: Arc::new(es_designs::Sinusoidal),
        amplitude: 0.25,
        omega: 1000.0,
        ratio: std::f64::consts::SQRT_2,
        dt: 1.77e-4,
        duration: 1.5,
    };
    let paths = STARTS.into_iter().map(|start| example.path(start)).collect::<Result<Vec<_>>>()?;
    let last = end(&paths[0]);
    let mut averaged = example.averaged()?;
    let zero = averaged.equilibrium(&[last.0, last.1])?;
    let biased = [zero.value[0], zero.value[1]];
    let levels = [smoothed(&mut averaged, &biased)?, smoothed(&mut averaged, &PRINTED)?];
    let slope = averaged.field(&PRINTED)?.value;
    let mut f = output("penalty", 2, "f")?;
    let hessian = [[1.0, 0.0], [0.0, 1.0]].map(|e| f(&e) - 2.0 * f(&[0.0; 2]) + f(&e.map(|e| -e)));
    let minimum = example.minimum(last)?;
    let results = Results { example: example.clone(), paths, minimum, biased };
    let notes = vec![
        format!(
            "The two values of xₐ differ in the fourth decimal. Ours is the zero of the averaged \
             field, with an estimated error of {}. Jₐ is {} there, and {} at the paper’s point, \
             where its gradient is {}. The paper gives its value as approximate, and its \
             conclusions hold for both.",
            number(zero.error, 1),
            decimals(&levels[..1], 7),
            decimals(&levels[1..], 7),
            decimals(&slope, 4),
        ),
        format!(
            "Our x* is where the self-scaling rule comes to rest. The paper does not list its \
             starts, so these are ours. From (1, 1) the last estimate is {}.",
            decimals(&[last.0, last.1], 7)
        ),
    ];
    Ok(Section {
        heading: "A constrained problem as an exact penalty",
        figures: vec![
            ("4-penalty-paths.svg", results.plane()?),
            ("5-penalty-cost.svg", results.costs()?),
        ],
        claims: vec![
            Claim::new("x*, the minimum of J", "(−0.12, 0.45)", &[-0.12, 0.45], &minimum),
            Claim::new("xₐ, the minimum of Jₐ at a = 0.25", "(−0.0726, 0.3891)", &PRINTED, &biased),
            Claim::new("diagonal of the Hessian of f₀", "(0.7, 1.1)", &[0.7, 1.1], &hessian),
        ],
        notes,
    })
}
