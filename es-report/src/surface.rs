//! A function of two variables as a lit surface.

use crate::canvas::{Align, Canvas, EM};
use crate::frame::{EDGE, MESH};
use crate::text::width;
use crate::{Axis, Color, Grid, Point};

/// Where a step along the whole of x, y and z moves on the panel, in pixels.
const X: Point = (186.0, 62.0);
const Y: Point = (130.0, -88.0);
const Z: Point = (0.0, -140.0);

/// Shares of the way along x, y and z.
type Spot = [f64; 3];

#[derive(Clone, Debug)]
pub(crate) struct Surface {
    pub(crate) z: Axis,
    pub(crate) grid: Grid,
}

impl Surface {
    /// Draws from `top` down, and returns where the drawing ends.
    pub(crate) fn draw(&self, canvas: &mut Canvas, x: &Axis, y: &Axis, top: f64) -> f64 {
        let grid = &self.grid;
        let ends = |axis: &Axis, (low, high): (f64, f64)| axis.fit([low, high].into_iter(), 0.0);
        let scales =
            [ends(x, grid.x), ends(y, grid.y), ends(&self.z, grid.extent().unwrap_or((0.0, 1.0)))];
        let origin = (58.0, top - Y.1 - Z.1);
        let project = |[x, y, z]: Spot| {
            (origin.0 + x * X.0 + y * Y.0, origin.1 + x * X.1 + y * Y.1 + z * Z.1)
        };

        // Each axis: the edge that carries its labels, then its mesh line over floor and wall.
        let paths: [fn(f64) -> [Spot; 3]; 3] = [
            |x| [[x, 0.0, 0.0], [x, 1.0, 0.0], [x, 1.0, 1.0]],
            |y| [[1.0, y, 0.0], [0.0, y, 0.0], [0.0, y, 1.0]],
            |z| [[0.0, 0.0, z], [0.0, 1.0, z], [1.0, 1.0, z]],
        ];
        let outwards = [(-5.0, 3.4), (5.7, 1.9), (-5.0, 0.0)];
        let mut labels = Canvas::default();
        for (k, scale) in scales.iter().enumerate() {
            let (path, out) = (|share| paths[k](share).map(project), outwards[k]);
            canvas.lines(&[path(0.0), path(1.0)], MESH);
            labels.lines(&[[path(0.0)[0], path(1.0)[0]]], EDGE);
            let ticks = scale.ticks(10.0, |label| if k == 2 { 1.7 } else { width(label) + 1.6 });
            for (share, label) in ticks {
                canvas.lines(&[path(share)], MESH);
                let (x, y) = path(share)[0];
                labels.lines(&[[(x, y), (x + out.0, y + out.1)]], EDGE);
                let (at, align) = match k {
                    0 => ((x - 7.0, y + 14.0), Align::Right),
                    1 => ((x + 8.0, y + 8.0), Align::Left),
                    _ => ((x - 8.0, y - 1.0), Align::Right),
                };
                labels.text(&label, at, align);
            }
            let (x, y) = path(0.5)[0];
            match k {
                0 => labels.text(&scale.title(8.0), (x - 24.0, y + 34.0), Align::Right),
                1 => labels.text(&scale.title(4.0), (x + 30.0, y + 26.0), Align::Left),
                _ => labels.upright(&scale.title(-Z.1 / EM), (10.0, y)),
            }
        }

        let corner = |column: usize, row: usize| {
            let (x, y) = grid.point(column as f64, row as f64);
            let shares =
                [scales[0].share(x), scales[1].share(y), scales[2].share(grid.value(column, row))];
            shares.map(|share| share.clamp(0.0, 1.0))
        };
        // From the far corner forwards, so that nearer tiles cover farther ones.
        let cells =
            (0..grid.rows - 1).rev().flat_map(|row| (0..grid.columns - 1).map(move |c| (c, row)));
        canvas.tiles(cells.filter_map(|(c, r)| {
            let corners = [corner(c, r), corner(c + 1, r), corner(c + 1, r + 1), corner(c, r + 1)];
            let height = corners.iter().map(|corner| corner[2]).sum::<f64>() / 4.0;
            let color = Color::sequential(0.1 + 0.9 * height).shade(light(corners));
            (!height.is_nan()).then(|| (corners.map(project), color))
        }));
        canvas.place(&labels, (0.0, 0.0));
        origin.1 + X.1 + 30.0
    }
}

/// How brightly a tile is lit, from above the viewer's left.
fn light([a, b, c, d]: [Spot; 4]) -> f64 {
    let slope_x = (b[2] - a[2] + c[2] - d[2]) / (b[0] - a[0]) / 4.0;
    let slope_y = (d[2] - a[2] + c[2] - b[2]) / (d[1] - a[1]) / 4.0;
    let facing =
        (0.2 * slope_x + 0.6 * slope_y + 0.77) / (1.0 + slope_x.powi(2) + slope_y.powi(2)).sqrt();
    0.75 + 0.25 * facing
}
