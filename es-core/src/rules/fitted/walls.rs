//! The edge of the good region, from inputs that worked and inputs that did not.
//!
//! One plane for all the walls lets a search slide along the edge, to an optimum that lies on it.

use super::numbers::{add, dot};
use super::space::Space;
use crate::math::sqrt;
use alloc::{vec, vec::Vec};
use nalgebra::{DMatrix, DVector};

/// How far a search may go from the good side to the bad one.
const SHARE: f64 = 0.4;

/// The inputs x with `normal`·(x − home) ≤ `height`, in amplitudes along the free inputs.
pub(super) struct Plane {
    pub(super) normal: Vec<f64>,
    pub(super) height: f64,
}

/// Planes that keep `home` in and every wall out.
pub(super) fn planes<'a>(
    space: &Space,
    home: &[f64],
    good: impl Iterator<Item = &'a [f64]>,
    walls: impl Iterator<Item = &'a [f64]>,
) -> Vec<Plane> {
    let offsets = |x: &[f64]| space.offsets(home, x).collect::<Vec<f64>>();
    let mut walls: Vec<_> = walls.map(offsets).filter(|wall| dot(wall, wall) > 0.0).collect();
    walls.sort_by(|a, b| dot(a, a).total_cmp(&dot(b, b)));
    let mut planes = Vec::new();
    if walls.len() > 1 {
        planes.extend(separate(&good.map(offsets).collect::<Vec<_>>(), &walls));
    }
    for wall in &walls {
        if planes.iter().all(|plane: &Plane| dot(&plane.normal, wall) <= plane.height) {
            let distance = sqrt(dot(wall, wall));
            let normal = wall.iter().map(|x| x / distance).collect();
            planes.push(Plane { normal, height: SHARE * distance });
        }
    }
    planes
}

/// Logistic regression by Newton's method. Each point is scaled to length 1, so that far ones,
/// where the edge may have curved away, count no more than near ones.
fn separate(good: &[Vec<f64>], walls: &[Vec<f64>]) -> Option<Plane> {
    let (n, scale) = (walls[0].len(), sqrt(dot(&walls[walls.len() / 3], &walls[walls.len() / 3])));
    let signed = |sign: f64, x: &Vec<f64>| {
        let point = DVector::from_iterator(n + 1, x.iter().copied().chain([scale]));
        let length = sqrt(dot(point.as_slice(), point.as_slice()));
        point * (sign / length)
    };
    let good_points = good.iter().map(|x| signed(-1.0, x));
    let points: Vec<_> = good_points.chain(walls.iter().map(|x| signed(1.0, x))).collect();
    let mut weights = vec![0.0; n + 1];
    for _ in 0..20 {
        let (mut curvature, mut slope) =
            (DMatrix::identity(n + 1, n + 1) * 1e-12, DVector::zeros(n + 1));
        for point in &points {
            let wrong = 1.0 / (1.0 + libm::exp(dot(point.as_slice(), &weights)));
            slope.axpy(wrong, point, 1.0);
            curvature.ger(wrong * (1.0 - wrong), point, point, 1.0);
        }
        add(&mut weights, 1.0, curvature.cholesky()?.solve(&slope).as_slice());
    }
    let length = sqrt(dot(&weights[..n], &weights[..n]));
    let normal: Vec<f64> = weights[..n].iter().map(|weight| weight / length).collect();
    let middle = -weights[n] * scale / length;
    let heights = |points: &[Vec<f64>]| points.iter().map(|x| dot(&normal, x)).collect::<Vec<_>>();
    let low = heights(good).into_iter().filter(|height| *height < middle).fold(0.0, f64::max);
    let high =
        heights(walls).into_iter().filter(|height| *height > middle.max(0.0)).reduce(f64::min)?;
    Some(Plane { normal, height: low + SHARE * (high - low) })
}
