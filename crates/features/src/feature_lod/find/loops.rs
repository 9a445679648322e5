//! What hangs on inner loops: holes, pockets, bosses and text. And voids, which hang on nothing.

use rustc_hash::FxHashSet;

use super::{Candidate, Source};
use crate::feature_lod::body::{Body, Chart};
use geometry::Sets;
use geometry::model::Surface;
use geometry::tolerance::TANGENT;

/// A bore or a sketch wider than this share of the solid's diagonal is no single feature: its steps
/// and corners are features of their own.
const WIDEST_WHOLE: f64 = 0.25;

/// For each face of a drilled hole, a small sketched pocket or boss, or a letter with an island:
/// the priority of that whole.
pub struct Wholes(Vec<f64>);

impl Wholes {
    /// Makes a piece of such a whole wait until the whole has been tried.
    pub fn put_first(&self, candidate: Candidate) -> Candidate {
        let whole = self.0[candidate.faces[0]];
        let is_piece = candidate.priority != whole
            && candidate.faces.iter().all(|&face| self.0[face] == whole);
        if is_piece {
            candidate.after(whole)
        } else {
            candidate
        }
    }
}

/// An inner loop of `host`, and a face on the other side of it.
#[derive(Clone, Copy)]
struct Link {
    host: usize,
    guest: usize,
}

pub fn candidates(body: &Body) -> (Vec<Candidate>, Wholes) {
    let (mut pieces, links) = cut_at_inner_loops(body);
    let groups = pieces.groups(body.live_faces());
    let mut piece_of = vec![0; body.faces.len()];
    for (piece, faces) in groups.iter().enumerate() {
        faces.iter().for_each(|&face| piece_of[face] = piece);
    }
    let size = |piece: &usize| body.bounds_of(body.coedges_of(&groups[*piece])).diagonal();
    let base = (0..groups.len())
        .max_by(|a, b| size(a).total_cmp(&size(b)))
        .unwrap_or(0);
    let mut touching = vec![Vec::new(); groups.len()];
    for link in &links {
        let (host, guest) = (piece_of[link.host], piece_of[link.guest]);
        touching[host].push(guest);
        touching[guest].push(host);
    }
    let bounded = |faces: Vec<usize>| Candidate::new(body, faces, Source::Bounded);
    let gather = |pieces: Vec<usize>| {
        bounded(
            pieces
                .iter()
                .flat_map(|&piece| groups[piece].iter().copied())
                .collect(),
        )
    };

    // Each piece alone, then with all that hangs on it, then with all that it reaches short of the base.
    let mut found = Vec::new();
    let mut clusters = Sets::new(groups.len());
    for piece in (0..groups.len()).filter(|&piece| piece != base) {
        found.push(gather(vec![piece]));
        if touching[piece].iter().any(|&other| other != base) {
            let held = reached(&touching, base, piece);
            found.push(gather(
                reached(&touching, piece, base)
                    .into_iter()
                    .filter(|other| !held.contains(other))
                    .collect(),
            ));
        }
        for &other in touching[piece].iter().filter(|&&other| other != base) {
            clusters.join(piece, other);
        }
    }
    found.extend(
        clusters
            .groups((0..groups.len()).filter(|&piece| piece != base))
            .into_iter()
            .map(gather),
    );

    let mut wholes = Wholes(vec![0.0; body.faces.len()]);
    for faces in whole_features(body, &groups, &piece_of, &links, base) {
        let whole = bounded(faces);
        whole
            .faces
            .iter()
            .for_each(|&face| wholes.0[face] = whole.priority);
        found.push(whole);
    }
    (found, wholes)
}

fn cut_at_inner_loops(body: &Body) -> (Sets, Vec<Link>) {
    let (mut cut, mut links) = (FxHashSet::default(), Vec::new());
    for host in body.live_faces() {
        let coedges = &body.faces[host].coedges;
        let has_several = body.loops(coedges).is_some_and(|loops| loops.len() > 1);
        let loops = has_several
            .then(|| Chart::new(body, host, coedges))
            .flatten()
            .map_or(Vec::new(), |chart| chart.loops);
        for inner in loops.iter().filter(|each| each.is_inner()) {
            cut.extend(inner.coedges.iter().map(|coedge| coedge.edge));
            links.push(Link {
                host,
                guest: body.across(inner.coedges[0]),
            });
        }
    }
    let mut pieces = Sets::new(body.faces.len());
    for (_, edge) in body
        .edges
        .iter()
        .enumerate()
        .filter(|(index, edge)| edge.live && !cut.contains(index))
    {
        pieces.join(edge.faces[0], edge.faces[1]);
    }
    (pieces, links)
}

/// The pieces that can be reached from one without passing another.
fn reached(touching: &[Vec<usize>], from: usize, without: usize) -> FxHashSet<usize> {
    let (mut seen, mut pending) = (FxHashSet::from_iter([from]), vec![from]);
    while let Some(piece) = pending.pop() {
        pending.extend(
            touching[piece]
                .iter()
                .filter(|&&other| other != without && seen.insert(other)),
        );
    }
    seen
}

fn whole_features(
    body: &Body,
    groups: &[Vec<usize>],
    piece_of: &[usize],
    links: &[Link],
    base: usize,
) -> Vec<Vec<usize>> {
    let tolerance = body.tolerances.loose;
    let bore_of = |piece: usize| {
        let is_bore = |face: &usize| matches!(body.surface(*face).form, Surface::Cylinder { radius, .. } if 2.0 * radius < WIDEST_WHOLE * body.bounds.diagonal());
        let bore = body.surface(groups[piece].iter().copied().find(is_bore)?);
        let belongs = |&face: &usize| {
            let surface = body.surface(face);
            surface.turns_about(bore, tolerance)
                && (surface.is_plane()
                    || (surface.is_hollow() && !matches!(surface.form, Surface::Torus { .. })))
        };
        (piece != base && groups[piece].iter().all(belongs)).then_some(bore)
    };
    let bores: Vec<_> = (0..groups.len()).map(bore_of).collect();
    let mut stands_on = vec![None; groups.len()];
    links
        .iter()
        .for_each(|link| stands_on[piece_of[link.guest]] = Some(link.host));

    let mut wholes = Sets::new(groups.len());
    let is_plain = |piece: usize| {
        bores[piece].is_some()
            || (piece != base
                && stands_on[piece].is_some_and(|host| is_small_prism(body, &groups[piece], host)))
    };
    let mut is_whole: Vec<bool> = (0..groups.len()).map(is_plain).collect();
    for (outer, inner) in links
        .iter()
        .map(|link| (piece_of[link.host], piece_of[link.guest]))
        .filter(|pair| pair.0 != base && pair.1 != base)
    {
        let is_next_step = bores[outer]
            .zip(bores[inner])
            .is_some_and(|(a, b)| a.turns_about(b, tolerance));
        // The floor of the hole in a raised O, or the top of the island in a sunk one.
        let is_island = stands_on[outer].is_some_and(|ground| {
            groups[inner]
                .iter()
                .any(|&face| body.coincide(face, ground))
        });
        if is_next_step || is_island {
            wholes.join(outer, inner);
            (is_whole[outer], is_whole[inner]) = (true, true);
        }
    }
    let pieces = wholes.groups((0..groups.len()).filter(|&piece| is_whole[piece]));
    pieces
        .iter()
        .map(|pieces| {
            pieces
                .iter()
                .flat_map(|&piece| groups[piece].iter().copied())
                .collect()
        })
        .collect()
}

/// Whether some faces are one sketch, raised from a flat face or sunk into it.
fn is_small_prism(body: &Body, faces: &[usize], host: usize) -> bool {
    let ground = body.surface(host);
    let is_wall_or_floor = |&face: &usize| {
        let rises = || {
            body.faces[face]
                .coedges
                .iter()
                .map(|&coedge| body.normal(coedge).dot(ground.axis()).abs())
        };
        rises().all(|rise| rise < TANGENT)
            || (body.surface(face).is_plane() && rises().all(|rise| rise > TANGENT.cos()))
    };
    let is_floor = |&face: &usize| {
        body.surface(face).is_plane()
            && body.surface(face).axis().dot(ground.axis()).abs() > TANGENT.cos()
    };
    ground.is_plane()
        && faces.iter().any(is_floor)
        && body.bounds_of(body.coedges_of(faces)).diagonal() < WIDEST_WHOLE * body.bounds.diagonal()
        && faces.iter().all(is_wall_or_floor)
}
