//! Whether a removal only adds material. The finished solid is checked again, on its mesh.

use glam::DVec3;

use crate::feature_lod::body::{Body, Chart};
use crate::feature_lod::heal::Patch;
use crate::topology::Coedge;
use geometry::tolerance::TANGENT;

/// Whether the removed faces all end up inside the solid: each of their points must lie behind
/// the neighbour that is nearest to it.
pub fn only_adds(body: &Body, patch: &Patch) -> bool {
    const MOST_POINTS: usize = 600;
    let is_inner = |coedge: &Coedge| {
        coedge.forward && patch.removed.binary_search(&body.across(*coedge)).is_ok()
    };
    let inner: Vec<_> = body
        .coedges_of(&patch.removed)
        .filter(is_inner)
        .flat_map(|coedge| body.edge(coedge).points.iter().copied())
        .collect();
    let is_covered = |&point: &DVec3| {
        let gaps = patch.rim.iter().map(|&coedge| {
            (
                body.edge(coedge).nearest(point).distance(point),
                body.face_of(coedge),
            )
        });
        let nearest = gaps.min_by(|a, b| a.0.total_cmp(&b.0));
        nearest.is_none_or(|(_, face)| {
            body.surface(face).foot(point).height <= 2.0 * body.tolerances.loose
        })
    };
    patch.volume < 0.0
        && patch
            .rim
            .iter()
            .all(|&coedge| body.edge(coedge).bend() > -TANGENT || !is_extended(body, patch, coedge))
        && inner
            .iter()
            .step_by(1 + inner.len() / MOST_POINTS)
            .all(is_covered)
}

/// Whether a neighbour grows on past one of its edges, and is not cut back from it.
fn is_extended(body: &Body, patch: &Patch, coedge: Coedge) -> bool {
    let face = body.face_of(coedge);
    let beyond = body.edge(coedge).middle()
        + body.direction(coedge).cross(body.normal(coedge)) * 20.0 * body.tolerances.loose;
    let reshaped = patch
        .reshaped
        .iter()
        .find(|each| each.face == face || each.absorbed.contains(&face));
    reshaped.is_none_or(|each| {
        Chart::new(body, each.face, &each.coedges).is_none_or(|chart| chart.contains(beyond))
    })
}
