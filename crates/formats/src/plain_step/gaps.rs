//! Closes the shells of solids that have a face twice, or lack some.
//!
//! A face that the shell has only lost from its list is put back, and a flat hole gets a lid. Any
//! other hole is bridged later, on the mesh.

use std::collections::BTreeMap;

use glam::{DVec2, DVec3};
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::writer::{Use, frame};
use crate::step::{Bodies, Edits, Entity, Id, Index, List, excerpt};
use crate::step_mesher::{Edges, edge_uses};
use geometry::model::{Bounds, Units};
use geometry::{Sets, flat};

/// Points within this share of a face's size are one, or lie in its plane.
const NEAR: f64 = 1e-6;
/// A hole with less than this share of its diagonal's square is a slit between edges that were not sewn.
const SLIT: f64 = 1e-3;
/// The search for lost faces and twins takes their product with the shell's faces.
const MOST_SUSPECTS: usize = 200;

/// For each edge, how much more often the faces use it one way than the other.
type Balance = BTreeMap<u64, i32>;

/// Returns whether it changed any.
pub fn close_solids(index: &mut Index) -> bool {
    let shells = index.select(|entity| {
        entity.kind().ends_with("_SHELL") || entity.kind() == "CONNECTED_FACE_SET"
    });
    let is_open = |shell: &&Entity| {
        shell.kind() == "CLOSED_SHELL"
            && balance(&faces_of(**shell)).values().any(|uses| *uses != 0)
    };
    let open: Vec<Entity> = shells.par_iter().filter(is_open).copied().collect();
    let listed: FxHashSet<u64> = shells
        .iter()
        .flat_map(|shell| faces_of(*shell))
        .map(|face| face.number)
        .collect();
    let mut lost = index.select(|entity| {
        matches!(entity.kind(), "ADVANCED_FACE" | "FACE_SURFACE")
            && !listed.contains(&entity.number)
    });
    lost.truncate(MOST_SUSPECTS);
    let (Some(mut edits), mut is_changed) = (Edits::new(index), false) else {
        return false;
    };
    for shell in open {
        let (own, mut faces) = (faces_of(shell), faces_of(shell));
        // What is damaged has to look it.
        if own.len() < shell.field(1).items().count() {
            continue;
        }
        drop_twins(&mut faces, &mut edits);
        put_back(&mut faces, &mut lost);
        let all: Vec<Id> = (faces.iter().copied().map(Id::from))
            .chain(lids(&faces, &mut edits))
            .collect();
        if !all.iter().copied().eq(own.into_iter().map(Id::from)) {
            edits.replace(shell, shell.with_fields(&[(1, &List(&all))]));
            is_changed = true;
        }
    }
    index.apply(edits);
    is_changed
}

fn faces_of(shell: Entity<'_>) -> Vec<Entity<'_>> {
    shell.field(1).entities().collect()
}

fn uses_of(face: Entity<'_>) -> impl Iterator<Item = (Entity<'_>, bool)> {
    face.field(1).entities().filter_map(edge_uses).flatten()
}

fn balance(faces: &[Entity]) -> Balance {
    let mut balance = Balance::new();
    for (edge, is_forward) in faces.iter().copied().flat_map(uses_of) {
        *balance.entry(edge.number).or_default() += if is_forward { 1 } else { -1 };
    }
    balance
}

/// Faces that are listed twice, and copies that have edges of their own.
fn drop_twins(faces: &mut Vec<Entity>, edits: &mut Edits) {
    let mut seen = FxHashSet::default();
    faces.retain(|face| seen.insert(face.number));
    let balance = balance(faces);
    let is_loose = |face: &Entity| {
        let mut edges = uses_of(*face).peekable();
        edges.peek().is_some() && edges.all(|(edge, _)| balance[&edge.number] != 0)
    };
    let loose: Vec<Entity> = faces.iter().copied().filter(is_loose).collect();
    if loose.is_empty() || loose.len() > MOST_SUSPECTS {
        return;
    }
    let outline =
        |face: Entity| Vec::from_iter(Edges::of([face].into_iter(), 1.0, f64::INFINITY).points());
    let outlines: FxHashMap<u64, Vec<DVec3>> = faces
        .iter()
        .map(|face| (face.number, outline(*face)))
        .collect();
    let surface = |face: Entity| {
        let own = face.follow(2)?;
        let alone = Bodies {
            kind: "",
            units: Units::default(),
            items: vec![own],
        };
        let text = (own.kind() != "PLANE").then(|| excerpt(&[alone], &FxHashMap::default()).file.0);
        Some(text.map(|text| (text, face.field(3).is("F"))))
    };
    for face in loose.into_iter().rev() {
        let own = &outlines[&face.number];
        let near = NEAR * Bounds::around(own.iter().copied()).diagonal();
        let is_twin = |other: &Entity| {
            let theirs = &outlines[&other.number];
            other.number != face.number
                && theirs.len() == own.len()
                && own
                    .iter()
                    .all(|point| theirs.iter().any(|their| their.distance(*point) <= near))
                && surface(*other) == surface(face)
        };
        if near > 0.0 && faces.iter().any(is_twin) {
            faces.retain(|other| other.number != face.number);
            edits.drop(face);
        }
    }
}

/// Takes from `lost` the faces that fit a hole.
fn put_back<'a>(faces: &mut Vec<Entity<'a>>, lost: &mut Vec<Entity<'a>>) {
    let mut have = balance(faces);
    loop {
        let fits = |face: &Entity| {
            let own = balance(&[*face]).into_iter();
            let sums: Vec<i32> = own
                .filter_map(|(edge, uses)| Some(have.get(&edge)? + uses))
                .collect();
            !sums.is_empty() && sums.iter().all(|sum| *sum == 0)
        };
        let Some(at) = lost.iter().position(fits) else {
            return;
        };
        for (edge, uses) in balance(&lost[at..=at]) {
            *have.entry(edge).or_default() += uses;
        }
        faces.push(lost.remove(at));
    }
}

struct Hole {
    uses: Vec<Use>,
    points: Vec<DVec3>,
    /// As long as the area.
    normal: DVec3,
}

fn lids(faces: &[Entity], edits: &mut Edits) -> Vec<Id> {
    let mut holes = flat_holes(faces).unwrap_or_default();
    holes.sort_by(|a, b| b.normal.length().total_cmp(&a.normal.length()));
    let mut lids = Vec::<(glam::DAffine3, Vec<DVec2>, Vec<Vec<Use>>)>::new();
    for Hole {
        uses,
        points,
        normal,
    } in holes
    {
        let (normal, near) = (
            normal.normalize(),
            NEAR * Bounds::around(points.iter().copied()).diagonal(),
        );
        let around = lids.iter_mut().rfind(|(plane, outline, _)| {
            let seen = |point: &DVec3| plane.inverse().transform_point3(*point);
            plane.matrix3.z_axis.dot(normal) < 0.0
                && points.iter().all(|point| seen(point).z.abs() <= near)
                && flat::encloses(outline, seen(&points[0]).truncate())
        });
        if let Some((.., loops)) = around {
            loops.push(uses);
            continue;
        }
        let plane = frame(points[0], normal, normal.any_orthonormal_vector());
        let outline = points
            .iter()
            .map(|&point| plane.inverse().transform_point3(point).truncate());
        lids.push((plane, outline.collect(), vec![uses]));
    }
    let lid = |(plane, _, loops): (_, _, Vec<Vec<Use>>)| {
        let plane = edits.placed("PLANE", plane, &[]);
        edits.face(&loops, plane, true)
    };
    lids.into_iter().map(lid).collect()
}

/// None unless the faces hang together and all look the same way. The rim of a face that was
/// never sewn to the others is no hole.
fn flat_holes(faces: &[Entity]) -> Option<Vec<Hole>> {
    let (mut sets, mut users) = (Sets::new(faces.len()), FxHashMap::default());
    for (at, face) in faces.iter().enumerate() {
        uses_of(*face)
            .for_each(|(edge, _)| _ = sets.join(at, *users.entry(edge.number).or_insert(at)));
    }
    let (index, balance) = (faces.first()?.index, balance(faces));
    let is_sewn = (0..faces.len()).all(|at| sets.find(at) == 0);
    (is_sewn && balance.values().all(|uses| uses.abs() < 2)).then_some(())?;
    let mut leaving = BTreeMap::<u64, Vec<(Entity, bool, u64)>>::new();
    for (&edge, &uses) in balance.iter().filter(|(_, uses)| **uses != 0) {
        let (edge, is_forward) = (index.get(edge)?, uses < 0);
        let [from, to] = if is_forward { [1, 2] } else { [2, 1] }.map(|end| edge.follow(end));
        leaving
            .entry(from?.number)
            .or_default()
            .push((edge, is_forward, to?.number));
    }
    let (edges, mut holes) = (
        Edges::of(faces.iter().copied(), 1.0, f64::INFINITY),
        Vec::new(),
    );
    while let Some(&start) = leaving.keys().next() {
        let (mut uses, mut points, mut vertex) = (Vec::new(), Vec::new(), start);
        while uses.is_empty() || vertex != start {
            let mut others = leaving.remove(&vertex)?;
            let (edge, is_forward, next) = others.pop()?;
            leaving.extend((!others.is_empty()).then_some((vertex, others)));
            let along = edges.points_along(edge)?;
            points.extend(if is_forward {
                along
            } else {
                along.into_iter().rev().collect()
            });
            uses.push((edge.into(), is_forward));
            vertex = next;
        }
        let (origin, size) = (
            *points.first()?,
            Bounds::around(points.iter().copied()).diagonal(),
        );
        let normal = flat::edges(&points)
            .map(|(a, b)| (a - origin).cross(b - origin))
            .sum::<DVec3>()
            / 2.0;
        let is_flat = points
            .iter()
            .all(|point| normal.normalize_or_zero().dot(point - origin).abs() <= NEAR * size);
        if is_flat && normal.length() > SLIT * size * size {
            holes.push(Hole {
                uses,
                points,
                normal,
            });
        }
    }
    Some(holes)
}
