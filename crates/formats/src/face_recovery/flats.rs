//! Triangles that lie in one plane, and which of those are faces rather than facets.

use std::mem::replace;

use glam::DVec3;

use super::Region;
use super::net::Net;
use super::round::LARGEST_STEP;
use geometry::model::Surface;

/// The largest flats give the directions that smaller ones, whose normals are less sure, snap to.
const MAIN_DIRECTIONS: usize = 32;
/// A flat of this share of the whole surface is a face, whatever surrounds it.
const LARGE: f64 = 0.02;
/// So is one that is this many times as large as the facets around it.
const DWARFING: f64 = 8.0;
/// And one with creases or round faces along this share of its border.
const CREASED: f64 = 0.75;
/// Regions below this share of the surface are not worth a patch each: a scan has thousands.
const CRUMB: f64 = 2e-5;

pub struct Flat {
    pub triangles: Vec<u32>,
    pub origin: DVec3,
    pub normal: DVec3,
    pub area: f64,
}

pub struct Flats {
    /// Together they hold every triangle. The largest triangles start the first.
    pub all: Vec<Flat>,
    of_triangle: Vec<u32>,
    directions: Vec<DVec3>,
}

impl Flats {
    pub fn new(net: &Net) -> Self {
        let mut seeds: Vec<u32> = net.all().collect();
        seeds.sort_by_cached_key(|&each| std::cmp::Reverse(net.area_of(&[each]).to_bits()));
        let mut flats = Self {
            all: Vec::new(),
            of_triangle: vec![u32::MAX; seeds.len()],
            directions: DVec3::AXES.to_vec(),
        };
        for seed in seeds {
            if flats.of_triangle[seed as usize] == u32::MAX {
                flats.grow_from(net, seed);
            }
        }
        flats
    }

    fn grow_from(&mut self, net: &Net, seed: u32) {
        let anchor = net.points_of(seed)[0];
        let (mut facing, mut moment, mut area) = (DVec3::ZERO, DVec3::ZERO, f64::MIN_POSITIVE);
        let triangles = net.grow(&[seed], |triangle| {
            let (normal, own) = (facing.normalize_or_zero(), net.area_vector(triangle));
            let points = net.points_of(triangle).map(|point| point - anchor);
            let is_on = |point: &DVec3| normal.dot(point - moment / area).abs() <= net.tolerance;
            let fits = normal != DVec3::ZERO && own.dot(normal) >= 0.0 && points.iter().all(is_on);
            if self.of_triangle[triangle as usize] != u32::MAX || !(fits || triangle == seed) {
                return false;
            }
            self.of_triangle[triangle as usize] = self.all.len() as u32;
            facing += own;
            moment += points.iter().sum::<DVec3>() / 3.0 * own.length();
            area += own.length();
            true
        });
        let origin = anchor + moment / area;
        let points = triangles.iter().flat_map(|&each| net.points_of(each));
        let reach = points.fold(0.0, |far, point| point.distance(origin).max(far));
        let found = facing.normalize_or(DVec3::Z);
        let normal = self.snapped(found, net.tolerance / reach);
        if normal == found && self.directions.len() < MAIN_DIRECTIONS {
            self.directions.push(normal);
        }
        self.all.push(Flat {
            triangles,
            origin,
            normal,
            area,
        });
    }

    /// The main direction within an angle of this one, if there is one.
    pub fn snapped(&self, direction: DVec3, angle: f64) -> DVec3 {
        /// Tiny triangles could otherwise be turned any way.
        const WIDEST: f64 = 1e-3;
        let is_near = |main: &&DVec3| main.cross(direction).length() <= angle.min(WIDEST);
        let near = self.directions.iter().find(is_near);
        near.map_or(direction, |main| main * main.dot(direction).signum())
    }

    pub fn is_main(&self, direction: DVec3) -> bool {
        self.directions.contains(&direction) || self.directions.contains(&-direction)
    }

    pub fn of(&self, triangle: u32) -> &Flat {
        &self.all[self.of_triangle[triangle as usize] as usize]
    }

    /// The sides around a flat, each with the triangle across it.
    pub fn border<'a>(
        &'a self,
        net: &'a Net,
        flat: &'a Flat,
    ) -> impl Iterator<Item = ([u32; 2], Option<u32>)> {
        let sides = flat.triangles.iter().flat_map(|&each| net.borders(each));
        sides
            .filter(move |(_, other)| other.is_none_or(|other| !std::ptr::eq(self.of(other), flat)))
    }

    /// Gives every triangle that `regions` lacks to a plane or to a free-form region.
    pub fn add_regions(&self, net: &Net, regions: &mut Vec<Region>) {
        let mut is_round = vec![false; self.of_triangle.len()];
        for &triangle in regions.iter().flat_map(|region| &region.triangles) {
            is_round[triangle as usize] = true;
        }
        let total: f64 = self.all.iter().map(|flat| flat.area).sum();
        let mut is_taken = is_round.clone();
        for flat in &self.all {
            if flat.area >= CRUMB * total && self.is_face(net, flat, total, &is_round) {
                let mut triangles = flat.triangles.clone();
                triangles.retain(|&each| !replace(&mut is_taken[each as usize], true));
                let Flat { origin, normal, .. } = *flat;
                let surface = Surface::Plane { origin, normal };
                regions.extend((!triangles.is_empty()).then_some(Region { triangles, surface }));
            }
        }
        add_free_form(net, &mut is_taken, CRUMB * total, regions);
    }

    fn is_face(&self, net: &Net, flat: &Flat, total: f64, is_round: &[bool]) -> bool {
        let (mut length, mut smooth, mut around) = (0.0, 0.0, 0.0);
        for ([a, b], other) in self.border(net, flat) {
            let side = net.point(a).distance(net.point(b));
            length += side;
            let beside = other.filter(|&other| !is_round[other as usize]);
            let beside = beside.map(|other| self.of(other));
            if let Some(beside) =
                beside.filter(|it| it.normal.dot(flat.normal) > LARGEST_STEP.cos())
            {
                smooth += side;
                around += side * beside.area;
            }
        }
        flat.area >= LARGE * total
            || smooth <= (1.0 - CREASED) * length
            || flat.area * smooth >= DWARFING * around
    }
}

/// Each region faces roughly one way, so that their number says how intricate the part is.
fn add_free_form(net: &Net, is_taken: &mut [bool], crumb: f64, regions: &mut Vec<Region>) {
    let mut is_crumb = vec![false; is_taken.len()];
    let surface = Surface::Free;
    for seed in net.all() {
        let normal = net.normal(seed);
        let triangles = net.grow(&[seed], |each| {
            (each == seed || net.normal(each).dot(normal) > LARGEST_STEP.cos())
                && !replace(&mut is_taken[each as usize], true)
        });
        if net.area_of(&triangles) > crumb {
            regions.push(Region { triangles, surface });
        } else {
            (triangles.iter()).for_each(|&each| is_crumb[each as usize] = true);
        }
    }
    for seed in net.all() {
        let triangles = net.grow(&[seed], |each| replace(&mut is_crumb[each as usize], false));
        regions.extend((!triangles.is_empty()).then_some(Region { triangles, surface }));
    }
}
