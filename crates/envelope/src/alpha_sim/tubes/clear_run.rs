//! How far a bore can be drilled without touching material.

use glam::{DVec2, DVec3};

use super::Tube;
use crate::alpha_sim::options::Scales;
use crate::alpha_sim::own_faces::SHORTFALL;
use geometry::flat;
use geometry::model::Mesh;

/// Triangles are split down to this share of the bore's radius.
const FINEST: f64 = 0.2;

/// The bore, led out through any envelope at each open end that is no joint with a bend. None if
/// something sits in it.
pub fn clear_run(body: &Mesh, bore: Tube, are_joints: [bool; 2], scales: &Scales) -> Option<Tube> {
    let shortfall = 2.0 * SHORTFALL * scales.deflection;
    let Tube::Straight { from, to, radius } = bore else {
        return (!body
            .points
            .iter()
            .any(|&point| bore.holds(point, -shortfall)))
        .then_some(bore);
    };
    let (along, length, beyond) = (
        (to - from).normalize(),
        bore.length(),
        1.5 * (scales.standoff + scales.clearance),
    );
    let (u, v) = along.any_orthonormal_pair();
    let own = |point: DVec3| {
        DVec3::new(
            u.dot(point - from),
            v.dot(point - from),
            along.dot(point - from),
        )
    };
    let mut clear = [-beyond, length + beyond];
    for &triangle in &body.triangles {
        narrow(
            &mut clear,
            body.corners(triangle).map(own),
            radius - shortfall,
            length / 2.0,
        );
    }
    let start = match clear[0] {
        _ if are_joints[0] => 0.0,
        open if open <= -beyond => open,
        blocked => blocked.max(0.0) + scales.clearance,
    };
    let end = match clear[1] {
        _ if are_joints[1] => length,
        open if open >= length + beyond => open,
        blocked => blocked.min(length) - scales.clearance,
    };
    let is_clear = clear[1].min(length) - clear[0].max(0.0) > length / 2.0 && end > start;
    is_clear.then(|| Tube::Straight {
        from: from + along * start,
        to: from + along * end,
        radius,
    })
}

/// Draws in the clear stretch of the z axis around `middle`, for a triangle that comes within `radius` of it.
fn narrow(clear: &mut [f64; 2], corners: [DVec3; 3], radius: f64, middle: f64) {
    let [low, high] = flat::range(corners.iter().map(|corner| corner.z));
    let seen = corners.map(DVec3::truncate);
    let is_near =
        |(a, b): (DVec2, DVec2)| flat::nearest_on_segment(a, b, DVec2::ZERO).length() < radius;
    if high <= clear[0]
        || low >= clear[1]
        || !(flat::edges(&seen).any(is_near) || flat::encloses(&seen, DVec2::ZERO))
    {
        return;
    }
    if high - low > FINEST * radius {
        let [a, b, c] = corners;
        let [ab, bc, ca] = [a.midpoint(b), b.midpoint(c), c.midpoint(a)];
        for quarter in [[a, ab, ca], [ab, b, bc], [ca, bc, c], [ab, bc, ca]] {
            narrow(clear, quarter, radius, middle);
        }
    } else if low.midpoint(high) < middle {
        clear[0] = high;
    } else {
        clear[1] = low;
    }
}
