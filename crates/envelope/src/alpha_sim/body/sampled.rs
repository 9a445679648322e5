//! A body as polygons, for testing points against it and for walking over its surface.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DAffine3, DVec2, DVec3};

use geometry::flat::{self, Region};
use geometry::model::{Bounds, Recipe};
use geometry::{Plane, spline};

/// Sections of a loft, and points on each span round it.
const LOFT: (usize, usize) = (32, 5);

/// What some unions of blocks have in common, below some planes.
#[derive(Clone)]
pub struct Sampled {
    members: Vec<Arc<[Block]>>,
    pub planes: Vec<Plane>,
}

struct Block {
    frame: DAffine3,
    inward: DAffine3,
    /// Along z; none for a revolve about x.
    ends: Option<[f64; 2]>,
    /// A loft has several, at even heights.
    sections: Vec<Section>,
}

struct Section {
    rings: Vec<Vec<DVec2>>,
    region: Region,
}

/// How a surface is walked over.
#[derive(Clone, Copy)]
pub struct Walk {
    pub step: f64,
    /// Points are taken this far inside, so that a face which two members share is in both.
    pub inset: f64,
}

impl Sampled {
    /// Of extrusions, revolves and lofts, whose curves are followed to `deviation`.
    pub fn of(blocks: &[Recipe], deviation: f64) -> Self {
        let blocks = blocks
            .iter()
            .filter_map(|block| Block::of(block, deviation));
        Self {
            members: vec![blocks.collect()],
            planes: Vec::new(),
        }
    }

    pub fn within(&self, other: &Self) -> Self {
        let is_new = |plane: &&Plane| !self.planes.contains(plane);
        Self {
            members: [&self.members[..], &other.members].concat(),
            planes: self
                .planes
                .iter()
                .chain(other.planes.iter().filter(is_new))
                .copied()
                .collect(),
        }
    }

    pub fn holds(&self, point: DVec3) -> bool {
        self.planes.iter().all(|plane| plane.height(point) <= 0.0)
            && (self.members.iter()).all(|blocks| blocks.iter().any(|block| block.holds(point)))
    }

    /// It goes no farther than this along a direction, its planes aside.
    pub fn reach(&self, direction: DVec3) -> f64 {
        let of_member = |blocks: &Arc<[Block]>| {
            let reaches = blocks.iter().map(|block| block.reach(direction));
            reaches.fold(f64::MIN, f64::max)
        };
        self.members.iter().map(of_member).fold(f64::MAX, f64::min)
    }

    /// Points at the surface of each member, which need not be in the others.
    pub fn walk_members(&self, walk: Walk, visit: &mut impl FnMut(DVec3)) {
        for block in self.members.iter().flat_map(|blocks| blocks.iter()) {
            block.walk(walk, &mut |own| visit(block.frame.transform_point3(own)));
        }
    }
}

impl Walk {
    /// Both ends, and even steps between them.
    fn between(self, low: f64, high: f64) -> impl Iterator<Item = f64> + Clone {
        let inset = self.inset.min((high - low) / 4.0);
        let (low, high) = (low + inset, high - inset);
        let steps = ((high - low) / self.step).ceil().max(1.0);
        (0..=steps as usize).map(move |step| low + (high - low) * step as f64 / steps)
    }

    fn over(self, (low, high): (DVec2, DVec2)) -> impl Iterator<Item = DVec2> {
        let row = move |y: f64| self.between(low.x, high.x).map(move |x| DVec2::new(x, y));
        self.between(low.y, high.y).flat_map(row)
    }

    /// Every sharp corner, and points about a step apart between them.
    fn along(self, ring: &[DVec2]) -> Vec<DVec2> {
        let (points, mut kept) = (
            Vec::from_iter(flat::divided(ring, self.step)),
            Vec::<DVec2>::new(),
        );
        for index in 0..points.len() {
            let [a, b, c] = [0, 1, 2].map(|step| points[(index + step) % points.len()]);
            let [before, after] = [b - a, c - b].map(|side| side.normalize_or_zero());
            if before.dot(after) < 0.8
                || kept
                    .last()
                    .is_none_or(|last| last.distance(b) > self.step / 2.0)
            {
                kept.push(b + (before + after).perp() * self.inset);
            }
        }
        kept
    }

    /// Points just below a plane, as far as it runs through a box.
    pub fn on_plane(self, plane: Plane, bounds: Bounds) -> impl Iterator<Item = DVec3> {
        let (u, v) = plane.normal.any_orthonormal_pair();
        let seen = bounds
            .corners()
            .map(|corner| DVec2::new(u.dot(corner), v.dot(corner)));
        let origin = plane.normal * (plane.offset - self.inset);
        let lifted = self
            .over(flat::extent(seen))
            .map(move |at| origin + u * at.x + v * at.y);
        lifted.filter(move |&point| bounds.contains(point))
    }
}

impl Section {
    fn new(rings: Vec<Vec<DVec2>>) -> Self {
        let region = Region::new(&rings);
        Self { rings, region }
    }
}

impl Block {
    fn of(recipe: &Recipe, deviation: f64) -> Option<Self> {
        let drawn = |sketch: &geometry::model::Sketch| {
            let rings = sketch
                .loops
                .iter()
                .map(|each| flat::flatten(each, deviation));
            vec![Section::new(rings.collect())]
        };
        let (frame, ends, sections) = match recipe {
            Recipe::Extrude {
                frame,
                sketch,
                from,
                to,
            } => (frame, Some([*from, *to]), drawn(sketch)),
            Recipe::Revolve { frame, sketch } => (frame, None, drawn(sketch)),
            Recipe::Loft { frame, rows } => {
                let ends = [rows.first()?[0].z, rows.last()?[0].z];
                (
                    frame,
                    Some(ends),
                    (0..=LOFT.0)
                        .map(|slice| loft_section(rows, slice))
                        .collect(),
                )
            }
            Recipe::Subtract(skins) => {
                let mut skins = skins.iter().filter_map(|skin| Self::of(skin, deviation));
                return skins.next().map(|outer| skins.fold(outer, Self::bored));
            }
            _ => return None,
        };
        Some(Self {
            frame: *frame,
            inward: frame.inverse(),
            ends,
            sections,
        })
    }

    /// Both are lofts of the same heights.
    fn bored(self, bore: Self) -> Self {
        let hollow = |(mut outer, mut inner): (Section, Section)| {
            inner.rings[0].reverse();
            outer.rings.append(&mut inner.rings);
            Section::new(outer.rings)
        };
        Self {
            sections: self
                .sections
                .into_iter()
                .zip(bore.sections)
                .map(hollow)
                .collect(),
            ..self
        }
    }

    fn section_at(&self, [low, high]: [f64; 2], height: f64) -> &Section {
        let last = self.sections.len() - 1;
        &self.sections[(((height - low) / (high - low) * last as f64 + 0.5) as usize).min(last)]
    }

    fn holds(&self, point: DVec3) -> bool {
        let own = self.inward.transform_point3(point);
        match self.ends {
            Some(ends) => {
                (ends[0]..=ends[1]).contains(&own.z)
                    && self.section_at(ends, own.z).region.contains(own.truncate())
            }
            None => (self.sections[0].region).contains(DVec2::new(own.x, own.with_x(0.0).length())),
        }
    }

    fn reach(&self, direction: DVec3) -> f64 {
        let own = self.inward.transform_vector3(direction);
        let (across, along) = match self.ends {
            Some([low, high]) => (own.truncate(), (own.z * low).max(own.z * high)),
            None => (DVec2::new(own.x, own.with_x(0.0).length()), 0.0),
        };
        let corners = self.sections.iter().flat_map(|section| &section.rings[0]);
        direction.dot(self.frame.translation)
            + along
            + flat::range(corners.map(|&corner| across.dot(corner)))[1]
    }

    /// In its own axes.
    fn walk(&self, walk: Walk, visit: &mut impl FnMut(DVec3)) {
        let rim = |section: &Section| {
            Vec::from_iter(section.rings.iter().flat_map(|ring| walk.along(ring)))
        };
        let Some(ends) = self.ends else {
            for point in rim(&self.sections[0]) {
                let steps = (TAU * point.y / walk.step).ceil().max(1.0);
                for step in 0..steps as usize {
                    let spoke = DVec2::from_angle(TAU * step as f64 / steps) * point.y;
                    visit(DVec3::new(point.x, spoke.x, spoke.y));
                }
            }
            return;
        };
        let heights = Vec::from_iter(walk.between(ends[0], ends[1]));
        let is_alike =
            |a: &f64, b: &f64| std::ptr::eq(self.section_at(ends, *a), self.section_at(ends, *b));
        for run in heights.chunk_by(is_alike) {
            for point in rim(self.section_at(ends, run[0])) {
                run.iter().for_each(|&height| visit(point.extend(height)));
            }
        }
        for height in [heights[0], heights[heights.len() - 1]] {
            let section = self.section_at(ends, height);
            let grid = walk.over(flat::extent(section.rings[0].iter().copied()));
            grid.for_each(|point| visit(point.extend(height)));
        }
    }
}

fn loft_section(rows: &[Vec<DVec3>], slice: usize) -> Section {
    let basis = spline::basis(rows.len(), slice as f64 / LOFT.0 as f64);
    let pole = |column: usize| {
        basis
            .iter()
            .map(|&(row, weight)| rows[row][column].truncate() * weight)
            .sum()
    };
    let poles: Vec<DVec2> = (0..rows[0].len()).map(pole).collect();
    let steps = LOFT.1 * (poles.len() - 2);
    let ring = (0..steps).map(|step| spline::point(&poles, step as f64 / steps as f64));
    Section::new(vec![ring.collect()])
}
