//! Gathers pairs of faces into walls, each with one mid-surface and one thickness, and decides
//! which of them are thin.

use std::collections::{BTreeMap, BTreeSet};

use glam::DVec3;

use super::pairs::{self, Pair};
use super::round::Round;
use super::sampled::SampledSolid;
use super::{Options, bends};
use geometry::Sets;
use geometry::model::{Bounds, Surface};
use geometry::tolerance::{PARALLEL_WALLS, are_parallel_within};

/// Thicknesses within this share are one.
const SAME_THICKNESS: f64 = 0.02;
/// The least share of a wall in which its thickness is the solid's least width.
const MEDIAL: f64 = 0.3;
/// A tab or a bend is too small to be thin by itself. It counts where it goes on from a wall whose
/// thickness is within this factor of its own.
const ALIKE: f64 = 1.3;
/// A recess or a pad is a level of its own if it is so many times as wide as thick. Lettering is not.
const WIDE_LEVEL: f64 = 2.0;
/// A face of which less lies opposite the other side may be far larger than the wall.
const MOSTLY_PAIRED: f64 = 0.3;
/// A solid whose walls have less than this share of its surface is a block with some thin spots.
const LEAST_SURFACE: f64 = 0.3;

#[derive(Clone)]
pub struct Wall {
    /// The side whose offset is the mid-surface. Its faces lie on one surface.
    pub near: Vec<usize>,
    /// Empty for a bend that is sharp inside.
    pub far: Vec<usize>,
    pub thickness: f64,
    /// For each of its faces, the share that lies opposite the other side.
    pub shares: BTreeMap<usize, f64>,
    pub middles: Vec<DVec3>,
    /// Around [`Self::extent`].
    pub bounds: Bounds,
    /// The outside and the inside of a bend whose thickness changes.
    pub eccentric: Option<[Round; 2]>,
    area: f64,
    medial: f64,
}

impl Wall {
    pub fn bend(
        solid: &SampledSolid,
        outside: usize,
        inside: Option<usize>,
        thickness: f64,
    ) -> Self {
        let faces = || [outside].into_iter().chain(inside);
        let round = |face: usize| solid.faces[face].round();
        let eccentric = round(outside).zip(inside.and_then(round)).map(Into::into);
        Self {
            near: vec![outside],
            far: Vec::from_iter(inside),
            thickness,
            shares: faces().map(|face| (face, 1.0)).collect(),
            middles: Vec::new(),
            bounds: Bounds::around(faces().flat_map(|face| solid.corners(face))),
            eccentric,
            area: solid.faces[outside].area,
            medial: 1.0,
        }
    }

    /// Points that span it.
    pub fn extent<'a>(&'a self, solid: &'a SampledSolid) -> impl Iterator<Item = DVec3> {
        let faces = self
            .faces()
            .filter(|face| self.shares[face] >= MOSTLY_PAIRED);
        faces
            .flat_map(|face| solid.corners(face))
            .chain(self.middles.iter().copied())
    }

    /// From a point on one of its faces to the other side.
    pub fn across(&self, solid: &SampledSolid, face: usize, point: DVec3) -> DVec3 {
        match self.eccentric {
            Some([outer, inner]) if face == self.near[0] => {
                outer.counterpart(point, &inner) - point
            }
            Some([outer, inner]) => inner.counterpart(point, &outer) - point,
            None => -solid.normal(face, point) * self.thickness,
        }
    }

    /// Whether the two are levels of one stepped plate.
    pub fn is_level_of(&self, other: &Self) -> bool {
        self.overlaps(other) && !self.is_alike(other)
    }

    pub fn faces(&self) -> impl Iterator<Item = usize> + Clone {
        self.near.iter().chain(&self.far).copied()
    }

    pub fn has(&self, face: usize) -> bool {
        self.shares.contains_key(&face)
    }

    /// Whether the two share a face.
    pub fn overlaps(&self, other: &Self) -> bool {
        self.faces().any(|face| other.has(face))
    }

    pub fn is_alike(&self, other: &Self) -> bool {
        (self.thickness / other.thickness - 1.0).abs() <= SAME_THICKNESS
    }

    /// The plane halfway between two flat sides, as a point and the normal of the near side.
    pub fn plane(&self, solid: &SampledSolid) -> Option<(DVec3, DVec3)> {
        let sides = [self.near[0], *self.far.first()?].map(|face| solid.faces[face].surface);
        middle_plane(sides, *self.middles.first()?)
    }
}

pub fn find(solid: &SampledSolid, options: &Options) -> Vec<Wall> {
    let mut pairs = pairs::find(solid);
    pairs.retain(|pair| {
        options
            .max_thickness
            .is_none_or(|most| pair.thickness <= most + solid.deflection)
    });
    let is_thin = |wall: &Wall| {
        wall.medial >= MEDIAL && wall.area.sqrt() >= options.thinness * wall.thickness
    };
    let (mut walls, mut others): (Vec<Wall>, Vec<Wall>) =
        gathered(solid, &pairs).into_iter().partition(is_thin);
    let is_mark = |wall: &Wall| {
        let mut hosts = walls
            .iter()
            .filter(|host| host.is_level_of(wall) && host.area > wall.area);
        hosts.any(|host| {
            width_beside(solid, wall, host) < WIDE_LEVEL * wall.thickness.max(host.thickness)
        })
    };
    walls = walls
        .iter()
        .filter(|wall| !is_mark(wall))
        .cloned()
        .collect();
    loop {
        let count = walls.len();
        let joining: Vec<Wall> = others
            .extract_if(.., |wall| goes_on_from(solid, wall, &walls))
            .collect();
        walls.extend(joining);
        if walls.len() == count {
            walls.extend(bends::find(solid, &walls));
        }
        if walls.len() == count {
            break;
        }
    }
    let all: f64 = solid.faces.iter().map(|face| face.area).sum();
    if 2.0 * walls.iter().map(|wall| wall.area).sum::<f64>() < LEAST_SURFACE * all {
        walls.clear();
    }
    walls
}

fn middle_plane(sides: [Surface; 2], near: DVec3) -> Option<(DVec3, DVec3)> {
    sides.iter().all(Surface::is_plane).then_some(())?;
    let [(a, front), (b, back)] = sides.map(|side| side.placement());
    // Its points are equally far from both.
    let (across, excess) = (front - back, front.dot(near - a) - back.dot(near - b));
    Some((
        near - across * excess / across.length_squared(),
        across.normalize(),
    ))
}

fn gathered(solid: &SampledSolid, pairs: &[Pair]) -> Vec<Wall> {
    let plane = |pair: &Pair| {
        middle_plane(
            pair.faces.map(|face| solid.faces[face].surface),
            pair.middles[0],
        )
    };
    let is_one = |a: &Pair, b: &Pair| match (plane(a), plane(b)) {
        (Some((on, normal)), Some((other, its))) => {
            are_parallel_within(normal, its, PARALLEL_WALLS)
                && normal.dot(on - other).abs() <= solid.deflection
        }
        (None, None) => (a.thickness / b.thickness - 1.0).abs() <= SAME_THICKNESS,
        _ => false,
    };
    let (mut sets, mut at_face) = (
        Sets::new(pairs.len()),
        vec![Vec::<usize>::new(); solid.faces.len()],
    );
    for (index, pair) in pairs.iter().enumerate() {
        for face in pair.faces {
            if let Some(&other) = at_face[face]
                .iter()
                .find(|&&other| is_one(pair, &pairs[other]))
            {
                sets.join(index, other);
            }
            at_face[face].push(index);
        }
    }
    let mut walls = Vec::new();
    for group in sets.groups(0..pairs.len()) {
        let own: Vec<&Pair> = group.iter().map(|&index| &pairs[index]).collect();
        let near = larger_side(solid, &own);
        if near
            .iter()
            .any(|&face| matches!(solid.faces[face].surface, Surface::Free))
        {
            walls.extend(near.iter().map(|&face| wall(solid, vec![face], &own)));
        } else {
            walls.push(wall(solid, near, &own));
        }
    }
    walls
}

/// Of pairs that hang together by their faces.
fn larger_side(solid: &SampledSolid, pairs: &[&Pair]) -> Vec<usize> {
    let mut sides = [BTreeSet::from([pairs[0].faces[0]]), BTreeSet::new()];
    loop {
        let count = sides[0].len() + sides[1].len();
        for &Pair { faces: [a, b], .. } in pairs.iter().copied() {
            for (side, [known, other]) in [(0, [a, b]), (0, [b, a]), (1, [a, b]), (1, [b, a])] {
                if sides[side].contains(&known) && !sides[side].contains(&other) {
                    sides[1 - side].insert(other);
                }
            }
        }
        if sides[0].len() + sides[1].len() == count {
            let larger = usize::from(solid.area_of(&sides[1]) > solid.area_of(&sides[0]));
            return sides[larger].iter().copied().collect();
        }
    }
}

fn wall(solid: &SampledSolid, near: Vec<usize>, pairs: &[&Pair]) -> Wall {
    let own = || {
        pairs
            .iter()
            .filter(|pair| pair.faces.iter().any(|face| near.contains(face)))
    };
    let mut shares = BTreeMap::new();
    for (face, area) in own().flat_map(|pair| pair.faces.into_iter().zip(pair.areas)) {
        *shares.entry(face).or_default() += area / solid.faces[face].area;
    }
    let size = |pair: &Pair| pair.areas[0].midpoint(pair.areas[1]);
    let area: f64 = own().map(|pair| size(pair)).sum();
    let mean =
        |figure: fn(&Pair) -> f64| own().map(|pair| figure(pair) * size(pair)).sum::<f64>() / area;
    let mut wall = Wall {
        bounds: Bounds::EMPTY,
        eccentric: None,
        far: shares
            .keys()
            .copied()
            .filter(|face| !near.contains(face))
            .collect(),
        thickness: mean(|pair| pair.thickness),
        medial: mean(|pair| pair.medial),
        middles: own()
            .flat_map(|pair| pair.middles.iter().copied())
            .collect(),
        shares,
        area,
        near,
    };
    wall.bounds = Bounds::around(wall.extent(solid));
    wall
}

/// The mean width of the faces that a level does not share with another.
fn width_beside(solid: &SampledSolid, level: &Wall, other: &Wall) -> f64 {
    let own: Vec<usize> = level.faces().filter(|&face| !other.has(face)).collect();
    let borders = own.iter().flat_map(|&face| &solid.faces[face].borders);
    let lengths = borders.map(|border| solid.topology.edges[border.edge].length);
    2.0 * solid.area_of(&own) / lengths.sum::<f64>()
}

fn goes_on_from(solid: &SampledSolid, small: &Wall, walls: &[Wall]) -> bool {
    let is_bend = !solid.faces[small.near[0]].surface.is_plane();
    let is_wide = small.medial >= MEDIAL && small.area.sqrt() >= small.thickness;
    let borders = || small.faces().flat_map(|face| &solid.faces[face].borders);
    let meets = |wall: &Wall| {
        // A fillet may lie between them.
        let beyond = |face: usize| {
            solid.faces[face]
                .borders
                .iter()
                .any(|next| next.is_smooth() && wall.has(next.other))
        };
        borders().any(|border| match wall.has(border.other) {
            true => is_wide || (border.is_smooth() && (is_bend || wall.is_alike(small))),
            false => is_wide && border.is_smooth() && beyond(border.other),
        })
    };
    let mut alike = walls
        .iter()
        .filter(|wall| (1.0 / ALIKE..=ALIKE).contains(&(small.thickness / wall.thickness)));
    !walls.iter().any(|wall| wall.is_level_of(small)) && alike.any(meets)
}
