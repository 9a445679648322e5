//! The plainest envelopes: a box, a cylinder, and a convex hull of few faces.

mod cylinder;
mod hull;

pub use cylinder::cylinder;
pub use hull::hull;

use glam::DVec3;

use crate::alpha_sim::Options;
use crate::alpha_sim::own_faces::{self, OwnFaces};
use geometry::OrientedBox;
use geometry::model::{Bounds, Mesh, Recipe};

/// The tightest oriented box around a closed mesh.
pub fn cuboid(body: &Mesh, options: &Options) -> Recipe {
    let OrientedBox { frame, bounds } = exact_box(body, options);
    Recipe::cuboid(bounds.min, bounds.max).moved(frame)
}

/// Flush with the part's own planes and cylinders, clear of its other curved faces, and grown by the clearance.
fn exact_box(body: &Mesh, options: &Options) -> OrientedBox {
    // A mesh's chords can make a slightly tilted box seem the smaller.
    const OWN_AXES_BONUS: f64 = 1.01;
    let tightest = OrientedBox::tightest(&body.points);
    let aligned = OrientedBox::in_axes(&body.points, own_faces::axes(body));
    let OrientedBox { frame, bounds } = if aligned.bulk() <= OWN_AXES_BONUS * tightest.bulk() {
        aligned
    } else {
        tightest
    };
    let own = OwnFaces::new(&body.moved(frame.inverse()), options.deflection);
    let reach = |axis: DVec3, extreme: DVec3| {
        own.exact_level(axis, axis.dot(extreme)) + options.choices.clearance
    };
    let max = DVec3::from(DVec3::AXES.map(|axis| reach(axis, bounds.max)));
    let min = -DVec3::from(DVec3::AXES.map(|axis| reach(-axis, bounds.min)));
    OrientedBox {
        frame,
        bounds: Bounds { min, max },
    }
}
