//! kurbo's `fit_to_bezpath_opt`, with the request's tolerance as its accuracy. It fits curves, not points, so it gets
//! the C2 cubic that interpolates the points at their chord lengths. The time leaves that interpolation out.

mod wire;

use kurbo::simplify::SimplifyBezPath;
use kurbo::{fit_to_bezpath_opt, BezPath, Vec2};

/// Each sweep at least halves the error, so this many reach the precision of a double.
const SWEEPS: usize = 60;

/// The derivative at the first of four points of the cubic through them, by divided differences.
fn end_derivative(points: [Vec2; 4]) -> Vec2 {
    let [a, b, c] = [0, 1, 2].map(|i| (points[i + 1] - points[i]).length());
    let [u, v, w] = [0, 1, 2].map(|i| (points[i + 1] - points[i]).normalize());
    let (second, next_second) = ((v - u) / (a + b), (w - v) / (b + c));
    u - a * second + a * (a + b) * (next_second - second) / (a + b + c)
}

/// The interpolating spline's derivative at each point, by Gauss-Seidel sweeps over the conditions for C2.
fn derivatives(points: &[Vec2], closed: bool) -> Vec<Vec2> {
    let n = points.len();
    let mut found = vec![Vec2::ZERO; n];
    if !closed {
        found[0] = end_derivative([0, 1, 2, 3].map(|i| points[i]));
        found[n - 1] = -end_derivative([1, 2, 3, 4].map(|i| points[n - i]));
    }
    let unknown = if closed { 0..n } else { 1..n - 1 };
    for i in (0..SWEEPS).flat_map(|_| unknown.clone()) {
        let (before, after) = ((i + n - 1) % n, (i + 1) % n);
        let (behind, ahead) = (points[i] - points[before], points[after] - points[i]);
        let left = ahead.length() * (3.0 * behind.normalize() - found[before]);
        let right = behind.length() * (3.0 * ahead.normalize() - found[after]);
        found[i] = (left + right) / (2.0 * (behind.length() + ahead.length()));
    }
    found
}

fn interpolate(points: &[Vec2], closed: bool) -> BezPath {
    let slopes = derivatives(points, closed);
    let mut path = BezPath::new();
    path.move_to(points[0].to_point());
    for i in 0..points.len() - usize::from(!closed) {
        let next = (i + 1) % points.len();
        let (start, end) = (points[i].to_point(), points[next].to_point());
        let third = start.distance(end) / 3.0;
        path.curve_to(start + third * slopes[i], end - third * slopes[next], end);
    }
    path
}

fn main() -> std::io::Result<()> {
    let request = wire::read_request()?;
    let source = interpolate(&request.points, request.closed);
    let (seconds, path) = wire::time(|| fit_to_bezpath_opt(&SimplifyBezPath::new(&source), request.tolerance));
    wire::reply(seconds, &path)
}
