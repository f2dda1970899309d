//! Cutting and simplifying polylines, in pixels.

use crate::Point;

/// A rectangle, with y downwards.
#[derive(Clone, Copy)]
pub(crate) struct Rect {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) right: f64,
    pub(crate) bottom: f64,
}

impl Rect {
    /// The point at these shares of the width and height, from the bottom left.
    pub(crate) fn at(&self, x: f64, y: f64) -> Point {
        (self.left + x * (self.right - self.left), self.bottom + y * (self.top - self.bottom))
    }

    pub(crate) fn nearest(&self, (x, y): Point) -> Point {
        (x.clamp(self.left, self.right), y.clamp(self.top, self.bottom))
    }

    pub(crate) fn holds(&self, point: Point) -> bool {
        distance(point, self.nearest(point)) < 0.01
    }

    pub(crate) fn outline(&self) -> [Point; 5] {
        [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(|(x, y)| self.at(x, y))
    }

    /// The pieces of a polyline that lie inside. A NaN breaks the line.
    pub(crate) fn cut(&self, points: &[Point]) -> Vec<Vec<Point>> {
        let mut pieces: Vec<Vec<Point>> = Vec::new();
        let mut joined = false;
        for pair in points.windows(2) {
            let inside = self.cut_segment(pair[0], pair[1]);
            if let Some((from, to)) = inside {
                match pieces.last_mut() {
                    Some(piece) if joined => piece.push(to),
                    _ => pieces.push(vec![from, to]),
                }
            }
            joined = inside.is_some() && self.holds(pair[1]);
        }
        pieces
    }

    /// Liang and Barsky's method.
    fn cut_segment(&self, a: Point, b: Point) -> Option<(Point, Point)> {
        let (dx, dy) = (b.0 - a.0, b.1 - a.1);
        if (dx + dy).is_nan() {
            return None;
        }
        let (mut enter, mut leave) = (0.0f64, 1.0f64);
        for (speed, room) in [
            (-dx, a.0 - self.left),
            (dx, self.right - a.0),
            (-dy, a.1 - self.top),
            (dy, self.bottom - a.1),
        ] {
            // The slack keeps a line that runs along an edge.
            let room = room + 1e-6;
            if speed < 0.0 {
                enter = enter.max(room / speed);
            } else if speed > 0.0 {
                leave = leave.min(room / speed);
            } else if room < 0.0 {
                return None;
            }
        }
        let at = |share: f64| (a.0 + share * dx, a.1 + share * dy);
        (enter <= leave).then(|| (at(enter), at(leave)))
    }
}

pub(crate) fn distance(a: Point, b: Point) -> f64 {
    ((a.0 - b.0) * (a.0 - b.0) + (a.1 - b.1) * (a.1 - b.1)).sqrt()
}

fn distance_to_segment(point: Point, a: Point, b: Point) -> f64 {
    let (dx, dy) = (b.0 - a.0, b.1 - a.1);
    let along = ((point.0 - a.0) * dx + (point.1 - a.1) * dy) / (dx * dx + dy * dy);
    let along = if along.is_nan() { 0.0 } else { along.clamp(0.0, 1.0) };
    distance(point, (a.0 + along * dx, a.1 + along * dy))
}

/// Fewer points whose line stays within `tolerance` of every given one (Douglas and Peucker).
pub(crate) fn simplify(points: &[Point], tolerance: f64) -> Vec<Point> {
    // The method is quadratic on a zigzag, so it works on a stretch at a time.
    const STRETCH: usize = 256;
    let mut kept: Vec<Point> = points.first().copied().into_iter().collect();
    let (mut from, mut ends) = (0, Vec::new());
    while from + 1 < points.len() {
        let to = ends.pop().unwrap_or((from + STRETCH).min(points.len() - 1));
        let strays =
            (from + 1..to).map(|i| (distance_to_segment(points[i], points[from], points[to]), i));
        match strays.max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((stray, farthest)) if stray > tolerance => ends.extend([to, farthest]),
            _ => {
                kept.push(points[to]);
                from = to;
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_where_it_leaves_and_broken_at_a_gap() {
        let rect = Rect { left: 0.0, top: 0.0, right: 10.0, bottom: 10.0 };
        let line = [(5.0, 5.0), (15.0, 7.0), (5.0, 9.0), (f64::NAN, 0.0), (1.0, 1.0), (2.0, 2.0)];
        let expected = [(5.0, 5.0), (10.0, 6.0), (10.0, 8.0), (5.0, 9.0), (1.0, 1.0), (2.0, 2.0)];
        let pieces = rect.cut(&line);
        assert_eq!(pieces.iter().map(Vec::len).collect::<Vec<_>>(), [2, 2, 2]);
        assert!(pieces.concat().into_iter().zip(expected).all(|(a, b)| distance(a, b) < 1e-5));
    }

    #[test]
    fn simplifying_keeps_a_spike() {
        let line: Vec<Point> = (0..200).map(|i| (f64::from(i), f64::from(i == 77))).collect();
        let expected = [(0.0, 0.0), (76.0, 0.0), (77.0, 1.0), (78.0, 0.0), (199.0, 0.0)];
        assert_eq!(simplify(&line, 0.1), expected);
    }
}
