//! The free space around a part, as weighted points. A body's waste is the worth of those it covers.

use glam::{DAffine3, DVec2, DVec3};

use super::alpha_shape::{Outline, just_inside_hole};
use super::axes::axis_of;
use super::gears::Gears;
use super::options::Scales;
use super::own_faces::{Face, project};
use super::surroundings::Surroundings;
use geometry::model::{Bounds, Mesh, Surface};
use geometry::{Crossings, flat, scatter};

/// Points for each face's price in volume, and the least and most in all.
const PER_FACE: f64 = 10.0;
const COUNT: (f64, f64) = (1500.0, 50_000.0);
/// Round bodies may bulge beyond a cell's box, by about this share of its diagonal.
pub const BULGE: f64 = 0.02;
/// What a way through the part is worth beyond its volume, in faces: a round one, and any other.
const PASSAGE: (f64, f64) = (6.0, 12.0);

#[derive(Clone, Copy, Debug)]
pub struct FreePoint {
    pub at: DVec3,
    pub worth: f64,
    /// Whether a cable's centre could lie here.
    pub is_open: bool,
    /// How far the point can slide along each axis before it meets the part.
    pub room: Bounds,
}

impl FreePoint {
    /// Where to test whether a body in this box is in the point's way. Open space just outside the
    /// box counts as on it: a thin bar across a bay has little volume, but blocks a cable all the same.
    pub fn probe(&self, bounds: &Bounds, halo: f64) -> DVec3 {
        let inset = 0.1 * bounds.size().min(DVec3::splat(halo));
        let nearest = self.at.clamp(bounds.min + inset, bounds.max - inset);
        if self.is_open && !bounds.contains(self.at) && nearest.distance(self.at) <= halo {
            nearest
        } else {
            self.at
        }
    }
}

/// `views` are the whole part's outlines, whose holes are ways through it.
pub fn free_points(
    body: &Mesh,
    faces: &[Face],
    views: &[(DAffine3, &Outline)],
    around: &Surroundings,
    scales: &Scales,
) -> Vec<FreePoint> {
    let size = body.bounds().size();
    let margin = (BULGE * scales.diagonal * DVec3::ONE)
        .min(0.06 * size)
        .max(DVec3::splat(around.halo()));
    let bounds = Bounds {
        min: body.bounds().min - margin,
        max: body.bounds().max + margin,
    };
    let count = (PER_FACE * bounds.volume() / scales.price).clamp(COUNT.0, COUNT.1);
    let gears = Gears::of(body);
    let weighted = scatter(bounds, count as usize)
        .into_iter()
        .filter(|&point| !gears.iter().any(|gears| gears.sweep(point)))
        .map(|point| (point, around.worth(point) * bounds.volume() / count));
    let (mut points, mut worths): (Vec<DVec3>, Vec<f64>) =
        weighted.filter(|(_, worth)| *worth > 0.0).unzip();

    let windows = views
        .iter()
        .flat_map(|(frame, outline)| windows(body, frame, outline, scales));
    let (first_passage, passages): (usize, Vec<Passage>) =
        (points.len(), windows.chain(bores(faces, scales)).collect());
    for passage in &passages {
        points.extend([0.1, 0.5, 0.9].map(|share| passage.ends[0].lerp(passage.ends[1], share)));
        worths.extend([passage.faces * scales.price / 3.0; 3]);
    }

    let crossings = Crossings::of(body, &points);
    let room = |index: usize| room(&crossings, index);
    let is_free = |&index: &usize| {
        let passage = index
            .checked_sub(first_passage)
            .map(|offset| &passages[offset / 3]);
        !Crossings::agree_on_inside(&crossings, index)
            && passage.is_none_or(|passage| {
                passage.is_seen
                    || (passage.is_open(&room(index), scales) && around.worth(points[index]) > 0.0)
            })
    };
    (0..points.len())
        .filter(is_free)
        .map(|index| FreePoint {
            at: points[index],
            worth: worths[index],
            is_open: index < first_passage && around.is_open(points[index]),
            room: room(index),
        })
        .collect()
}

/// Notes how far each point can slide, in the axes of a mesh that may be open.
pub fn with_room(mut points: Vec<FreePoint>, mesh: &Mesh) -> Vec<FreePoint> {
    let crossings = Crossings::of(mesh, &Vec::from_iter(points.iter().map(|point| point.at)));
    for (index, point) in points.iter_mut().enumerate() {
        point.room = room(&crossings, index);
    }
    points
}

fn room(crossings: &[Vec<Crossings>], index: usize) -> Bounds {
    Bounds {
        min: DVec3::from([0, 1, 2].map(|axis| crossings[axis][index].below)),
        max: DVec3::from([0, 1, 2].map(|axis| crossings[axis][index].above)),
    }
}

/// A hole that a cable could be led through. However thin its wall, it is worth its faces.
struct Passage {
    ends: [DVec3; 2],
    faces: f64,
    /// Whether it shows in a view of the whole part, and so is known to be open.
    is_seen: bool,
    radius: f64,
}

impl Passage {
    /// Whether a cylinder is a hole, rather than a fillet, and goes right through.
    fn is_open(&self, room: &Bounds, scales: &Scales) -> bool {
        let Some(axis) = axis_of((self.ends[1] - self.ends[0]).normalize()) else {
            return false;
        };
        let (low, high) = (
            self.ends[0][axis].min(self.ends[1][axis]),
            self.ends[0][axis].max(self.ends[1][axis]),
        );
        let is_walled = |across: usize| across == axis || room.size()[across] < 2.1 * self.radius;
        (0..3).all(is_walled)
            && room.min[axis] < low - 2.0 * scales.alpha
            && room.max[axis] > high + 2.0 * scales.alpha
    }
}

fn bores(faces: &[Face], scales: &Scales) -> Vec<Passage> {
    let mut found: Vec<Passage> = Vec::new();
    for face in faces {
        let Surface::Cylinder {
            origin,
            axis,
            radius,
        } = face.surface
        else {
            continue;
        };
        let ends = face.ends.map(|end| origin + axis * end);
        // Exporters split a cylinder into halves.
        let is_known = |known: &Passage| {
            known.ends[0]
                .midpoint(known.ends[1])
                .distance(ends[0].midpoint(ends[1]))
                < scales.alpha
        };
        if radius >= scales.alpha + scales.clearance
            && face.ends[1] > face.ends[0]
            && !found.iter().any(is_known)
        {
            found.push(Passage {
                ends,
                faces: PASSAGE.0,
                is_seen: false,
                radius,
            });
        }
    }
    found
}

fn windows(body: &Mesh, frame: &DAffine3, outline: &Outline, scales: &Scales) -> Vec<Passage> {
    let holes = outline.islands.iter().flat_map(|island| &island.holes);
    let z = frame.matrix3.z_axis;
    let window = |hole: &Vec<DVec2>| {
        let (low, high) = flat::extent(hole.iter().copied());
        let centre = Some(low.midpoint(high))
            .filter(|&centre| flat::encloses(hole, centre))
            .unwrap_or_else(|| just_inside_hole(hole));
        let near = scales.deflection + scales.clearance;
        let on_rim = body.points.iter().filter(|&&point| {
            let seen = project(frame, point);
            (seen.cmpge(low - near) & seen.cmple(high + near)).all()
                && hole
                    .iter()
                    .any(|corner| corner.distance_squared(seen) <= near * near)
        });
        let depths = Bounds::around(on_rim.map(|&point| DVec3::splat(z.dot(point))));
        let ends =
            [depths.min.x, depths.max.x].map(|depth| frame.transform_point3(centre.extend(depth)));
        (!depths.is_empty()).then_some(Passage {
            ends,
            faces: PASSAGE.1,
            is_seen: true,
            radius: 0.0,
        })
    };
    holes.filter_map(window).collect()
}
