//! What each of a connector's six sides looks like: a mouth, a row of pins, or a wall.
//!
//! A side is a map of heights. A pixel lies in a mouth as far as it is lower than the walls to its
//! left and right and above and below it. Pins are what stands out and covers little.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use geometry::model::{Bounds, Mesh};
use geometry::{Circle, MeshIndex, flat, hull_2d};
use glam::{DAffine3, DMat3, DVec2, DVec3};

use super::shaft::Section;

/// In a map, and the least and the most along one of its edges.
const PIXELS: (f64, f64, f64) = (4096.0, 24.0, 512.0);
/// In pixels. A ray through the very centre may run along an edge, and slip between two triangles.
const OFF_CENTRE: DVec2 = DVec2::new(0.0013, 0.0007);
/// What covers less than this share of a side is pins, and not yet the body.
const PINS_COVER: f64 = 0.3;
/// A recess that is open to one side counts for this share of a mouth.
const OPEN_RECESS: f64 = 0.25;
/// A mouth takes at least this share of the connector's box.
const LEAST_MOUTH: f64 = 0.02;
/// Of the deepest: a pixel that is shallower is no part of the opening.
const OF_OPENING: f64 = 0.3;
/// The opening of a side without a mouth is less than its front by this share.
const INSET: f64 = 0.1;
/// About so many points stand for a side when its surroundings are looked at.
const PROBES: usize = 200;

/// Opposite sides follow each other.
pub struct Sides(pub(crate) Vec<Side>);

pub(crate) struct Side {
    /// Into the connector's axes, with z out of the side. The rest is in this frame.
    pub frame: DAffine3,
    pub bounds: Bounds,
    /// The share of the box that its recesses take.
    pub hollow: f64,
    /// The same, of only those that have a floor and walls all round.
    pub pocket: f64,
    /// How far its pins stand out, as a share of the box.
    pub pins: f64,
    pub probes: Vec<DVec3>,
    /// The centre of the opening, at the rim.
    pub centre: DVec3,
    pub opening: Section,
    pub outline: Section,
    /// From the rim to the floor of the mouth, or to the foot of the pins.
    pub depth: f64,
}

struct Heights {
    counts: [usize; 2],
    bounds: Bounds,
    /// Row by row; none where the connector is not.
    of: Vec<Option<f64>>,
}

impl Sides {
    /// None for a mesh without area. With a `direction`, the first side is the one that looks that way.
    pub fn of(mesh: &Mesh, direction: Option<DVec3>) -> Option<Self> {
        let (axes, index) = (own_axes(mesh, direction)?, MeshIndex::new(mesh));
        let sides = [2, 0, 1].into_iter().flat_map(|axis| {
            [1.0, -1.0].map(|sense| {
                let (x, z) = (axes.col((axis + 1) % 3), axes.col(axis) * sense);
                Side::new(
                    mesh,
                    &index,
                    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO),
                )
            })
        });
        Some(Self(sides.collect()))
    }

    /// Whether it is a housing with corners and a deep, narrow mouth. Lengths are millimetres.
    pub fn has_a_socket(&self) -> bool {
        const LEAST_POCKET: f64 = 0.12;
        const LEAST_DEPTH: f64 = 2.5;
        const WIDEST: f64 = 16.0;
        self.0.iter().any(|side| match side.opening {
            Section::Rectangle { low, high } => {
                side.pocket >= LEAST_POCKET
                    && side.depth >= LEAST_DEPTH
                    && (high - low).min_element() <= WIDEST
            }
            Section::Disc { .. } => false,
        })
    }
}

/// z is the normal that has the most area, unless it is given, and x the same among those across it.
fn own_axes(mesh: &Mesh, z: Option<DVec3>) -> Option<DMat3> {
    const GRAIN: f64 = 1e3;
    let mut facing = BTreeMap::<[i64; 3], DVec3>::new();
    for &triangle in &mesh.triangles {
        let area = mesh.area_vector(triangle);
        let key = |area: DVec3| {
            (area.normalize_or_zero() * GRAIN)
                .round()
                .as_i64vec3()
                .to_array()
        };
        let area = if key(area) > key(-area) { area } else { -area };
        *facing.entry(key(area)).or_default() += area;
    }
    let largest = |is_wanted: &dyn Fn(DVec3) -> bool| {
        let wanted = facing
            .values()
            .filter(|area| is_wanted(area.normalize_or_zero()));
        wanted
            .max_by(|a, b| a.length().total_cmp(&b.length()))?
            .try_normalize()
    };
    let z = largest(&|_| true).map(|own| z.unwrap_or(own))?;
    let x = largest(&|normal| (normal.dot(z) * GRAIN).abs() < 1.0);
    let x = x.map_or(z.any_orthonormal_vector(), |x| x.reject_from(z).normalize());
    Some(DMat3::from_cols(x, z.cross(x), z))
}

impl Side {
    fn new(mesh: &Mesh, index: &MeshIndex, frame: DAffine3) -> Self {
        let to_side = frame.inverse();
        let points = Vec::from_iter(
            mesh.points
                .iter()
                .map(|&point| to_side.transform_point3(point)),
        );
        let bounds = Bounds::around(points.iter().copied());
        let (map, thickness) = (
            Heights::new(index, frame, bounds),
            bounds.size().z.max(f64::MIN_POSITIVE),
        );
        let walls = map.walls();
        let recess = |pixel: usize| {
            let [lowest, next] = walls[pixel];
            match map.of[pixel] {
                Some(height) => lowest - height + OPEN_RECESS * (next - lowest),
                None => lowest - bounds.min.z,
            }
        };
        let hollow = (0..walls.len()).map(recess).sum::<f64>() / (walls.len() as f64 * thickness);

        let pockets = (0..walls.len()).filter_map(|pixel| Some(walls[pixel][0] - map.of[pixel]?));
        let pocket = pockets.sum::<f64>() / (walls.len() as f64 * thickness);

        let mut seen = Vec::from_iter(
            (0..walls.len()).filter_map(|pixel| Some(map.centre(pixel).extend(map.of[pixel]?))),
        );
        let probes = seen
            .iter()
            .copied()
            .step_by((seen.len() / PROBES) | 1)
            .collect();
        seen.sort_by(|a, b| b.z.total_cmp(&a.z));
        let body = seen
            .get((PINS_COVER * seen.len() as f64) as usize)
            .map_or(bounds.max.z, |point| point.z);

        let outline = outline_of(&points);
        let mouth = (hollow >= LEAST_MOUTH).then(|| map.mouth(&walls)).flatten();
        let mouth = mouth.unwrap_or_else(|| {
            let level = bounds.max.z.midpoint(body) - 1e-6 * thickness;
            let front = Bounds::around(points.iter().copied().filter(|point| point.z >= level));
            let inset = INSET * front.size().truncate().min_element();
            Bounds {
                min: (front.min + inset).with_z(body),
                max: (front.max - inset).with_z(bounds.max.z),
            }
        });
        // A map cannot tell the middle of a symmetric connector to better than a pixel.
        let (found, (low, high)) = (mouth.centre().truncate(), outline.extent());
        let middle = low.midpoint(high);
        let centre = DVec2::select((found - middle).abs().cmple(map.pixel()), middle, found);
        let half = (mouth.size().truncate() / 2.0).max(map.pixel() / 2.0);
        Self {
            frame,
            bounds,
            hollow,
            pocket,
            pins: (bounds.max.z - body) / thickness,
            probes,
            centre: centre.extend(mouth.max.z),
            opening: match outline {
                Section::Disc { .. } => Section::Disc {
                    centre,
                    radius: half.min_element(),
                },
                Section::Rectangle { .. } => Section::Rectangle {
                    low: centre - half,
                    high: centre + half,
                },
            },
            outline,
            depth: mouth.size().z,
        }
    }
}

/// The smaller of the disc and the rectangle around what is seen along z.
fn outline_of(points: &[DVec3]) -> Section {
    let hull = hull_2d(points.iter().map(|point| point.truncate()).collect());
    let ((low, high), Circle { centre, radius }) =
        (flat::extent(hull.iter().copied()), Circle::enclosing(&hull));
    match PI * radius * radius < (high - low).element_product() {
        true => Section::Disc { centre, radius },
        false => Section::Rectangle { low, high },
    }
}

impl Heights {
    fn new(index: &MeshIndex, frame: DAffine3, bounds: Bounds) -> Self {
        let size = bounds
            .size()
            .truncate()
            .max(DVec2::splat(f64::MIN_POSITIVE));
        let count = |along: f64, across: f64| {
            (PIXELS.0 * along / across).sqrt().clamp(PIXELS.1, PIXELS.2) as usize
        };
        let mut map = Self {
            counts: [count(size.x, size.y), count(size.y, size.x)],
            bounds,
            of: Vec::new(),
        };
        let eye = bounds.max.z + bounds.diagonal();
        let height = |pixel: usize| {
            let from =
                frame.transform_point3((map.centre(pixel) + OFF_CENTRE * map.pixel()).extend(eye));
            Some(eye - index.cast(from, -frame.matrix3.z_axis)?.distance)
        };
        map.of = (0..map.counts[0] * map.counts[1]).map(height).collect();
        map
    }

    fn pixel(&self) -> DVec2 {
        self.bounds.size().truncate() / DVec2::from(self.counts.map(|count| count as f64))
    }

    fn centre(&self, pixel: usize) -> DVec2 {
        let place = DVec2::new(
            (pixel % self.counts[0]) as f64,
            (pixel / self.counts[0]) as f64,
        );
        self.bounds.min.truncate() + (place + 0.5) * self.pixel()
    }

    /// For each pixel: the two lowest of the walls in the four directions. None is below the pixel itself.
    fn walls(&self) -> Vec<[f64; 2]> {
        let ([columns, rows], floor) = (self.counts, self.bounds.min.z);
        let mut walls = vec![[f64::INFINITY; 2]; self.of.len()];
        let across = (0..rows).map(|row| (row * columns..(row + 1) * columns).step_by(1));
        let upright = (0..columns).map(|column| (column..self.of.len()).step_by(columns));
        for line in across.chain(upright) {
            for pixels in [Vec::from_iter(line.clone()), Vec::from_iter(line.rev())] {
                let mut highest = floor;
                for pixel in pixels {
                    highest = highest.max(self.of[pixel].unwrap_or(floor));
                    let [lowest, next] = walls[pixel];
                    walls[pixel] = [lowest.min(highest), next.min(lowest.max(highest))];
                }
            }
        }
        walls
    }

    /// Around the recesses whose rims are foremost, from their floor to that rim.
    fn mouth(&self, walls: &[[f64; 2]]) -> Option<Bounds> {
        let rim = |pixel: usize| walls[pixel][0];
        let floor = |pixel: usize| self.of[pixel].unwrap_or(self.bounds.min.z);
        let all = 0..walls.len();
        let deepest = flat::range(all.clone().map(|pixel| rim(pixel) - floor(pixel)))[1];
        let deep = all.filter(|&pixel| rim(pixel) - floor(pixel) > OF_OPENING * deepest);
        let foremost = flat::range(deep.clone().map(rim))[1];
        let pixels =
            Vec::from_iter(deep.filter(|&pixel| rim(pixel) >= foremost - OF_OPENING * deepest));
        let mut floors = Vec::from_iter(pixels.iter().map(|&pixel| floor(pixel)));
        floors.sort_by(f64::total_cmp);
        let (low, high) = flat::extent(pixels.iter().map(|&pixel| self.centre(pixel)));
        Some(Bounds {
            min: low.extend(*floors.get(floors.len() / 2)?),
            max: high.extend(foremost),
        })
    }
}
