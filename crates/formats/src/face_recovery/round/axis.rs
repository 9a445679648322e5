//! Axes, and circles fitted about them.

use glam::{DMat2, DVec2, DVec3};

#[derive(Clone, Copy, Debug)]
pub struct Axis {
    pub origin: DVec3,
    pub direction: DVec3,
}

impl Axis {
    /// From the axis to the point, by the shortest way.
    pub fn spoke(&self, point: DVec3) -> DVec3 {
        (point - self.origin).reject_from_normalized(self.direction)
    }

    /// The height along the axis, and the distance from it.
    pub fn in_profile(&self, point: DVec3) -> DVec2 {
        DVec2::new(
            self.direction.dot(point - self.origin),
            self.spoke(point).length(),
        )
    }

    /// The angle about the axis that a triangle covers. A corner on the axis has no angle.
    pub fn span(&self, corners: [DVec3; 3], tolerance: f64) -> f64 {
        let [a, b, c] = corners.map(|corner| self.spoke(corner));
        let between = |(one, other): (DVec3, DVec3)| match one.length().min(other.length()) {
            radius if radius > 2.0 * tolerance => one.angle_between(other),
            _ => 0.0,
        };
        [(a, b), (b, c), (c, a)]
            .map(between)
            .into_iter()
            .fold(0.0, f64::max)
    }

    /// How far around the axis the points go, in radians.
    pub fn sweep(&self, points: &[DVec3]) -> f64 {
        let (x, y) = self.direction.any_orthonormal_pair();
        let angle = |&point: &DVec3| self.spoke(point).dot(y).atan2(self.spoke(point).dot(x));
        let mut angles: Vec<f64> = points.iter().map(angle).collect();
        angles.sort_by(f64::total_cmp);
        angles.extend(angles.first().map(|first| first + std::f64::consts::TAU));
        let gaps = angles.windows(2).map(|pair| pair[1] - pair[0]);
        std::f64::consts::TAU - gaps.fold(0.0, f64::max)
    }
}

/// The axis and the radius of the least-squares circle through points seen along a direction (Kåsa's fit).
pub fn circle_through(points: &[DVec3], direction: DVec3) -> Option<(Axis, f64)> {
    let count = points.len() as f64;
    let middle = points.iter().sum::<DVec3>() / count;
    let (x, y) = direction.any_orthonormal_pair();
    let (mut spread, mut skew, mut squares) = (DMat2::ZERO, DVec2::ZERO, 0.0);
    for &point in points {
        let seen = DVec2::new(x.dot(point - middle), y.dot(point - middle));
        spread += DMat2::from_cols(seen * seen.x, seen * seen.y);
        skew += seen * seen.length_squared();
        squares += seen.length_squared();
    }
    if spread.determinant() <= 0.0 {
        return None;
    }
    let centre = spread.inverse() * skew / 2.0;
    let radius = (centre.length_squared() + squares / count).sqrt();
    let origin = middle + x * centre.x + y * centre.y;
    radius
        .is_finite()
        .then_some((Axis { origin, direction }, radius))
}
