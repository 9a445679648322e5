//! Which solids touch, and which features they need in order to go on touching.

use std::collections::BTreeSet;
use std::ops::Range;

use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::PartFeatures;
use geometry::model::{Bounds, Mesh};
use geometry::{MeshIndex, Sets, bodies};

/// The points of one solid that are tried against another, at most.
const MOST_PROBES: usize = 1500;

/// Two faces that touch. For each: its placed part, its solid in the part, and its number in the part.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub struct Contact(pub [[usize; 3]; 2]);

/// One solid of a part, in the part's axes.
struct Skin {
    solid: usize,
    index: MeshIndex,
}

/// `places` gives each placed part's mesh and placement. Faces touch if they come within `gap`.
pub fn contacts(meshes: &[&Mesh], places: &[(usize, DAffine3)], gap: f64) -> Vec<Contact> {
    let skins: Vec<Vec<Skin>> = meshes.par_iter().map(|mesh| skins(mesh)).collect();
    let mut placed: Vec<(usize, &Skin, Bounds)> = Vec::new();
    for (part, &(mesh, placement)) in places.iter().enumerate() {
        placed.extend(
            skins[mesh]
                .iter()
                .map(|skin| (part, skin, skin.index.bounds().moved(placement).grown(gap))),
        );
    }
    placed.sort_by(|a, b| a.2.min.x.total_cmp(&b.2.min.x));
    let touching = |at: usize| {
        let own = &placed[at];
        let near = placed[at + 1..]
            .iter()
            .take_while(|other| other.2.min.x <= own.2.max.x)
            .filter(|other| other.2.overlaps(&own.2));
        let mut found = BTreeSet::new();
        for (from, to) in near.flat_map(|other| [(own, other), (other, own)]) {
            let faces = probe(
                from.1,
                to.1,
                places[to.0].1.inverse() * places[from.0].1,
                gap,
            );
            found.extend(
                faces
                    .into_iter()
                    .map(|[a, b]| Contact([[from.0, from.1.solid, a], [to.0, to.1.solid, b]])),
            );
        }
        found
    };
    (0..placed.len())
        .into_par_iter()
        .flat_map_iter(touching)
        .collect()
}

fn skins(mesh: &Mesh) -> Vec<Skin> {
    let skin = |faces: Range<usize>| {
        let solid = mesh.patches[faces.start].solid? as usize;
        let index = MeshIndex::of_patches(mesh, |face| faces.contains(&face));
        (!index.triangles().is_empty()).then_some(Skin { solid, index })
    };
    bodies(mesh).filter_map(skin).collect()
}

/// The pairs of faces at which points of one solid lie on another.
fn probe(from: &Skin, to: &Skin, motion: DAffine3, gap: f64) -> BTreeSet<[usize; 2]> {
    let room = to.index.bounds().grown(gap);
    let points = from.index.triangles().iter().flat_map(|triangle| {
        let [a, b, c] = triangle.corners.map(|corner| corner * (1.0 / 3.0));
        [a + b + c, triangle.corners[0]].map(|point| (point, triangle.patch as usize))
    });
    let near: Vec<(DVec3, usize)> = points
        .map(|(point, face)| (motion.transform_point3(point), face))
        .filter(|(point, _)| room.contains(*point))
        .collect();
    let hit =
        |&(point, face): &(DVec3, usize)| Some([face, to.index.nearest_within(point, gap)?.patch]);
    // An odd stride takes centres and corners alike.
    near.iter()
        .step_by((near.len() / MOST_PROBES) | 1)
        .filter_map(hit)
        .collect()
}

/// The fewest features, each with its placed part, that keep together all the solids that touch.
/// Only those that add material can matter: a filled hole still holds its screw.
pub fn features_that_hold(
    contacts: &[Contact],
    parts: &[Option<&PartFeatures>],
) -> Vec<(usize, usize)> {
    let mut solids: Vec<[usize; 2]> = contacts
        .iter()
        .flat_map(|contact| contact.0.map(|[part, solid, _]| [part, solid]))
        .collect();
    solids.sort_unstable();
    solids.dedup();
    let carriers: Vec<Vec<Option<usize>>> = parts
        .iter()
        .map(|part| part.map_or(Vec::new(), carriers))
        .collect();
    let needs = |contact: &Contact| -> Vec<(usize, usize)> {
        contact
            .0
            .iter()
            .filter_map(|&[part, _, face]| Some((part, (*carriers[part].get(face)?)?)))
            .collect()
    };
    let size = |&(part, feature): &(usize, usize)| {
        parts[part].map_or(0.0, |found| found.features[feature].volume)
    };
    let mut links: Vec<(f64, &Contact)> = contacts
        .iter()
        .map(|each| (needs(each).iter().map(|need| 1.0 / size(need)).sum(), each))
        .collect();
    // Kruskal's method: contacts that need nothing first, then those on the largest features.
    links.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut together = Sets::new(solids.len());
    let mut joins = |contact: &Contact| {
        let [a, b] = contact
            .0
            .map(|[part, solid, _]| solids.partition_point(|other| *other < [part, solid]));
        together.join(a, b)
    };
    links
        .into_iter()
        .filter(|(_, contact)| joins(contact))
        .flat_map(|(_, contact)| needs(contact))
        .collect()
}

/// For each face, the additive feature without which there would be no material where it is.
fn carriers(part: &PartFeatures) -> Vec<Option<usize>> {
    let mut of_feature: Vec<Option<usize>> = vec![None; part.features.len()];
    let mut of_face = vec![
        None;
        part.features
            .iter()
            .filter_map(|feature| feature.faces.last())
            .max()
            .map_or(0, |last| last + 1)
    ];
    for (index, feature) in part.features.iter().enumerate().rev() {
        let beneath = || {
            feature
                .depends_on
                .iter()
                .find_map(|&other| of_feature[other])
        };
        of_feature[index] = if feature.is_additive() {
            Some(index)
        } else {
            beneath()
        };
        feature
            .faces
            .iter()
            .for_each(|&face| of_face[face] = of_feature[index]);
    }
    of_face
}
