//! An envelope for each of a few free-form bodies, such as a fuselage and its wings.
//!
//! Alone, each is mostly one smooth loft, where cuts through the whole would leave steps. The
//! lofts overlap as the bodies do.

use std::collections::HashMap;

use envelope::alpha_sim::{Design, Designer};
use geometry::model::Mesh;
use geometry::{Sets, closed};

use super::shapely;
use super::site::Site;
use crate::data::Envelope;
use crate::tasks::proof::Share;

const MOST_BODIES: usize = 12;
/// In stand-offs: how far off a loft may seem as a rule, and in a huge model.
const LOOSEST: [f64; 2] = [0.9, 2.0];

/// With the faces that it was thought to have. None if those are more than `most_faces`, or it
/// would cost more than `to_beat`.
pub fn envelope(site: &Site, most_faces: f64, to_beat: f64) -> Option<(Envelope, f64)> {
    shapely::is_free_form(&site.body).then_some(())?;
    let bodies = bodies(site)?;
    let (mut recipes, mut shares, mut faces, mut area_errors) =
        (Vec::new(), Vec::new(), 0.0, Vec::new());
    let mut cost = 0.0;
    for (mesh, share) in bodies {
        let design = design(&closed(&mesh, site.thickness), site)?;
        (faces, cost) = (faces + design.faces, cost + design.cost);
        (faces <= most_faces && cost <= to_beat).then_some(())?;
        area_errors.push(design.area_error);
        shares.push(Share { solids: 1, ..share });
        recipes.push(design.recipe);
    }
    let built = site.verifier.build_apart(&recipes, &shares).ok();
    let built = built.filter(|built| site.is_within_budget(built.part.faces))?;
    let envelope = Envelope {
        area_error: area_errors.into_iter().sum(),
        ..built.into_envelope("alpha_sim", &site.options)
    };
    Some((envelope, faces))
}

fn design(body: &Mesh, site: &Site) -> Option<Design> {
    let mut lofting = site.options.clone();
    (lofting.choices.extrude, lofting.choices.revolve) = (false, false);
    let loft = Designer::new(body, &lofting).in_one_piece();
    let loft = loft.filter(|loft| loft.seems_within(LOOSEST[usize::from(site.is_huge())]));
    loft.or_else(|| Designer::new(body, &site.options).designs(None).next())
}

/// Each in its place. None unless there are a few.
fn bodies(site: &Site) -> Option<Vec<(Mesh, Share)>> {
    let mut all = Vec::new();
    for (place, (meshed, _, placement)) in site.task.scene.placed().enumerate() {
        let bodies = match site.verifier.originals().has_same_mesh(place) {
            true => patches_by_body(&meshed.mesh, site.options.deflection),
            false => vec![Vec::from_iter(0..meshed.mesh.patches.len())],
        };
        let is_whole = bodies.len() == 1;
        all.extend(bodies.into_iter().map(|patches| {
            let mesh = meshed.mesh.only(&patches).moved(placement);
            (
                mesh,
                Share {
                    places: vec![place],
                    patches: (!is_whole).then_some(patches),
                    solids: 0,
                },
            )
        }));
        (all.len() <= MOST_BODIES).then_some(())?;
    }
    (all.len() > 1 && all.iter().all(|(mesh, _)| !mesh.triangles.is_empty())).then_some(all)
}

/// Each solid, and each set of loose faces that meet in corners. Every patch is in one, in rising order.
fn patches_by_body(mesh: &Mesh, grain: f64) -> Vec<Vec<usize>> {
    let (mut sets, mut owners) = (Sets::new(mesh.patches.len()), HashMap::new());
    for (index, patch) in mesh.patches.iter().enumerate() {
        let corners = mesh
            .triangles_of(patch)
            .iter()
            .flat_map(|&each| mesh.corners(each));
        for corner in corners.take(if patch.solid.is_some() { 1 } else { usize::MAX }) {
            let key = patch.solid.ok_or((corner / grain).round().as_i64vec3());
            sets.join(index, *owners.entry(key).or_insert(index));
        }
        if patch.triangles.is_empty() {
            sets.join(index, index.saturating_sub(1));
        }
    }
    let mut bodies = sets.groups(0..mesh.patches.len());
    bodies
        .iter_mut()
        .for_each(|patches| patches.sort_unstable());
    bodies
}
