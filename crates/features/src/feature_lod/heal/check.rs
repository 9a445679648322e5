//! Whether a patch leaves a sound solid. The kernel checks again, once all removals are made.

use glam::DVec3;
use rustc_hash::FxHashSet;

use super::patch::Reshaped;
use super::{Patch, Refusal};
use crate::feature_lod::body::{Body, Chart};
use crate::topology::{Coedge, Edge, STEP_ANGLE};
use geometry::Sets;
use geometry::model::{Bounds, Surface};

/// `pieces` counts the separate loops and cells of the rim.
pub fn check(body: &Body, patch: &Patch, pieces: usize) -> Result<(), Refusal> {
    if !patch.volume.is_finite()
        || !patch
            .reshaped
            .iter()
            .all(|each| !each.is_redrawn || is_sound(body, patch, each))
    {
        return Err(Refusal::Tangled);
    }
    if pieces > 1 && !stays_whole(body, patch) {
        return Err(Refusal::Split);
    }
    if collides(body, patch) {
        return Err(Refusal::Collision);
    }
    Ok(())
}

fn is_sound(body: &Body, patch: &Patch, face: &Reshaped) -> bool {
    let Some(chart) = Chart::new(body, face.face, &face.coedges) else {
        return false;
    };
    let surface = body.surface(face.face);
    let may_cover_pole = match surface.form {
        Surface::Sphere { .. } => true,
        Surface::Cone { slope, .. } => f64::from(chart.net_turns()) * slope * surface.sense < 0.0,
        _ => false,
    };
    // The volume is followed through the edges, so a face may keep a pole but not gain one.
    let turns_before = || {
        let members = face.absorbed.iter().chain([&face.face]);
        members
            .filter_map(|&member| Chart::new(body, face.face, &body.faces[member].coedges))
            .map(|old| old.net_turns())
            .sum::<i32>()
    };
    let is_own = |member: usize| member == face.face || face.absorbed.contains(&member);
    (chart.net_turns() == 0 || (may_cover_pole && chart.net_turns() == turns_before()))
        && !face
            .coedges
            .iter()
            .any(|&coedge| is_own(body.across(coedge)))
        && !pinches(body, patch, &face.coedges)
        && chart.is_well_nested()
        && !chart.crosses_itself(|edge| patch.added_edges.binary_search(&edge).is_ok())
}

/// Whether a vertex would lie on an edge that it does not end, as where two loops come to touch.
fn pinches(body: &Body, patch: &Patch, coedges: &[Coedge]) -> bool {
    let gap = 2.0 * body.tolerances.loose;
    let lies_on = |vertex: usize, edge: &Edge| {
        let point = body.vertices[vertex];
        !edge.ends.contains(&vertex)
            && edge.bounds.grown(gap).contains(point)
            && edge.nearest(point).distance(point) <= gap
    };
    let mut added = coedges
        .iter()
        .filter(|coedge| patch.added_edges.binary_search(&coedge.edge).is_ok());
    added.any(|&new| {
        coedges.iter().any(|&other| {
            lies_on(body.start(other), body.edge(new))
                || body
                    .edge(new)
                    .ends
                    .iter()
                    .any(|&end| lies_on(end, body.edge(other)))
        })
    })
}

/// Whether all the neighbours are still on one shell.
fn stays_whole(body: &Body, patch: &Patch) -> bool {
    let mut sets = Sets::new(body.faces.len());
    let is_gone = |face: &usize| patch.removed.binary_search(face).is_ok();
    let kept = body
        .edges
        .iter()
        .filter(|edge| edge.live && !edge.faces.iter().any(is_gone));
    for edge in kept.chain(patch.added_edges.iter().map(|&edge| &body.edges[edge])) {
        sets.join(edge.faces[0], edge.faces[1]);
    }
    for (each, other) in patch
        .reshaped
        .iter()
        .flat_map(|each| each.absorbed.iter().map(move |other| (each, other)))
    {
        sets.join(each.face, *other);
    }
    sets.groups(patch.reshaped.iter().map(|each| each.face))
        .len()
        <= 1
}

/// Whether an edge would pierce a face, as the floor of a dent does once the bump on its other
/// side is gone.
fn collides(body: &Body, patch: &Patch) -> bool {
    let zone = patch.zone.grown(body.tolerances.loose);
    let added = &patch.added_edges;
    let is_near = |edge: &usize| {
        body.edges[*edge].live
            && body.edges[*edge].bounds.overlaps(&zone)
            && !patch.deleted_edges.contains(edge)
    };
    let near: Vec<usize> = (0..body.edges.len())
        .filter(is_near)
        .chain(added.iter().copied())
        .collect();
    let changed: FxHashSet<usize> = (patch.reshaped.iter())
        .flat_map(|each| each.absorbed.iter().copied().chain([each.face]))
        .chain(patch.removed.iter().copied())
        .collect();
    let mut bystanders = body
        .live_faces()
        .filter(|face| body.faces[*face].bounds.overlaps(&zone) && !changed.contains(face));
    let shell = body.faces[patch.removed[0]].shell;
    let is_stranded_void = |face: usize| {
        let Bounds { min, max } = body.faces[face].bounds;
        patch.volume > 0.0
            && body.faces[face].shell != shell
            && zone.contains(min)
            && zone.contains(max)
    };
    patch
        .reshaped
        .iter()
        .any(|each| is_pierced(body, each.face, &each.coedges, &near, &zone))
        || bystanders.any(|face| {
            is_stranded_void(face)
                || (!body.surface(face).is_free()
                    && is_pierced(body, face, &body.faces[face].coedges, added, &zone))
        })
}

fn is_pierced(
    body: &Body,
    face: usize,
    coedges: &[Coedge],
    edges: &[usize],
    zone: &Bounds,
) -> bool {
    if edges.is_empty() {
        return false;
    }
    let (surface, tolerance) = (body.surface(face), body.tolerances.loose);
    let own: FxHashSet<usize> = coedges.iter().map(|coedge| coedge.edge).collect();
    let extent = body.bounds_of(coedges.iter().copied());
    let extent = extent.grown(if surface.is_plane() {
        tolerance
    } else {
        extent.diagonal() / 4.0
    });
    let mut hits: Vec<DVec3> = Vec::new();
    for edge in edges
        .iter()
        .filter(|edge| !own.contains(edge))
        .map(|&edge| &body.edges[edge])
    {
        let chords = edge.points.windows(2).filter(|pair| {
            let chord = Bounds::around(pair.iter().copied());
            chord.overlaps(zone) && chord.overlaps(&extent)
        });
        for pair in chords {
            let [a, b] = [pair[0], pair[1]].map(|point| surface.foot(point));
            if a.distance <= tolerance {
                hits.push(pair[0]);
            } else if a.height * b.height < 0.0
                && b.distance > tolerance
                && a.distance + b.distance <= 1.1 * pair[0].distance(pair[1])
            {
                hits.push(pair[0].lerp(pair[1], a.height / (a.height - b.height)));
            }
        }
    }
    // Chords cut corners, so a hit beside the face's own edges means nothing.
    let is_beside = |edge: &Edge, hit: DVec3| {
        let margin = 4.0 * tolerance + STEP_ANGLE / 4.0 * edge.length / edge.points.len() as f64;
        edge.bounds.grown(margin).contains(hit) && edge.nearest(hit).distance(hit) <= margin
    };
    hits.retain(|&hit| {
        zone.contains(hit)
            && !coedges
                .iter()
                .any(|&coedge| is_beside(body.edge(coedge), hit))
    });
    !hits.is_empty()
        && Chart::new(body, face, coedges)
            .is_some_and(|chart| hits.iter().any(|&hit| chart.contains(hit)))
}
