//! The smallest cylinder about any of a part's likely axes.

use glam::{DAffine3, DVec3};

use crate::alpha_sim::Options;
use crate::alpha_sim::own_faces::{self, OwnFaces, project};
use geometry::model::{Mesh, Recipe, Sketch};
use geometry::{Circle, OrientedBox, flat, hull_2d, hull_points};

pub fn cylinder(body: &Mesh, options: &Options) -> Recipe {
    let corners = hull_points(&body.points);
    let own = OwnFaces::new(body, options.deflection);
    let clearance = options.choices.clearance;
    let frames = [
        own_faces::axes(body),
        OrientedBox::tightest(&corners).frame.matrix3,
    ];
    let candidates = frames
        .iter()
        .flat_map(|axes| [axes.z_axis, axes.y_axis, axes.x_axis])
        .map(|z| {
            let (x, y) = z.any_orthonormal_pair();
            let frame = DAffine3::from_cols(x, y, z, DVec3::ZERO);
            let outline = hull_2d(corners.iter().map(|&at| project(&frame, at)).collect());
            let circle = own.exact_circle(&frame, Circle::enclosing(&outline));
            let reach = |axis: DVec3| {
                let [_, top] = flat::range(corners.iter().map(|&corner| axis.dot(corner)));
                own.exact_level(axis, top)
            };
            let (from, to, radius) = (
                -reach(-z) - clearance,
                reach(z) + clearance,
                circle.radius + clearance,
            );
            (
                radius * radius * (to - from),
                Recipe::Extrude {
                    frame,
                    sketch: Sketch::disc(circle.centre, radius),
                    from,
                    to,
                },
            )
        });
    let smallest = candidates.reduce(|best, other| {
        if other.0 < best.0 * (1.0 - 1e-3) {
            other
        } else {
            best
        }
    });
    smallest.map_or_else(|| super::cuboid(body, options), |(_, recipe)| recipe)
}
