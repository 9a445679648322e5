//! A straight way through a model, and how long and how wide it can be before it meets a part.

use std::f64::consts::TAU;

use geometry::model::{Bounds, Recipe, Sketch};
use geometry::{MeshIndex, Ray, clipped, flat};
use glam::{DAffine3, DVec2, DVec3};
use serde::{Deserialize, Serialize};

use super::surroundings::{Around, Obstacle};

/// In millimetres. A face that a shaft only touches is not in its way.
const TOUCH: f64 = 1e-4;
/// Of the polygon that stands for a disc.
const SIDES: u32 = 24;

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub enum Section {
    Rectangle { low: DVec2, high: DVec2 },
    Disc { centre: DVec2, radius: f64 },
}

/// The section lies in the frame's xy plane, and runs along z.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Shaft {
    pub frame: DAffine3,
    pub section: Section,
    pub from: f64,
    pub to: f64,
}

impl Section {
    pub fn grown(self, by: f64) -> Self {
        match self {
            Self::Rectangle { low, high } => Self::Rectangle {
                low: low - by,
                high: high + by,
            },
            Self::Disc { centre, radius } => Self::Disc {
                centre,
                radius: radius + by,
            },
        }
    }

    pub(crate) fn extent(self) -> (DVec2, DVec2) {
        match self {
            Self::Rectangle { low, high } => (low, high),
            Self::Disc { centre, radius } => (centre - radius, centre + radius),
        }
    }

    pub(crate) fn moved(self, shift: DVec2) -> Self {
        match self {
            Self::Rectangle { low, high } => Self::Rectangle {
                low: low + shift,
                high: high + shift,
            },
            Self::Disc { centre, radius } => Self::Disc {
                centre: centre + shift,
                radius,
            },
        }
    }

    /// Counter-clockwise.
    pub(crate) fn ring(self) -> Vec<DVec2> {
        match self {
            Self::Rectangle { low, high } => vec![
                low,
                DVec2::new(high.x, low.y),
                high,
                DVec2::new(low.x, high.y),
            ],
            Self::Disc { centre, radius } => {
                let corner = |step| DVec2::from_angle(TAU * f64::from(step) / f64::from(SIDES));
                (0..SIDES)
                    .map(|step| centre + corner(step) * radius)
                    .collect()
            }
        }
    }
}

impl Shaft {
    pub fn length(&self) -> f64 {
        self.to - self.from
    }

    /// Where it is narrowest.
    pub fn width(&self) -> f64 {
        let (low, high) = self.section.extent();
        (high - low).min_element()
    }

    pub fn bounds(&self) -> Bounds {
        self.own_bounds().moved(self.frame)
    }

    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            frame: motion * self.frame,
            ..self
        }
    }

    /// Thinner and shorter by so much on every side.
    pub fn shrunk(self, by: f64) -> Option<Self> {
        let (section, from, to) = (self.section.grown(-by), self.from + by, self.to - by);
        let (low, high) = section.extent();
        (from < to && low.cmplt(high).all()).then_some(Self {
            section,
            from,
            to,
            ..self
        })
    }

    pub fn recipe(&self) -> Recipe {
        Recipe::Extrude {
            frame: self.frame,
            sketch: match self.section {
                Section::Rectangle { low, high } => Sketch::rectangle(low, high),
                Section::Disc { centre, radius } => Sketch::disc(centre, radius),
            },
            from: self.from,
            to: self.to,
        }
    }

    /// How far it is free, going up from its lower end.
    pub fn free_upwards(&self, around: &Around) -> f64 {
        self.free(around, self.from, 1.0)
    }

    /// How far it is free, going down from its upper end.
    pub fn free_downwards(&self, around: &Around) -> f64 {
        self.free(around, self.to, -1.0)
    }

    /// Going from the height `start` up, or down if `sense` is negative: after how much all of its
    /// section has left a solid. None if it does not start in it.
    pub fn exit(&self, solid: &MeshIndex, start: f64, sense: f64) -> Option<f64> {
        let ((low, high), axis) = (self.section.extent(), self.frame.matrix3.z_axis * sense);
        let exits = self
            .section
            .ring()
            .into_iter()
            .chain([low.midpoint(high)])
            .filter_map(|point| {
                let hit = solid.cast(self.frame.transform_point3(point.extend(start)), axis)?;
                (hit.normal.dot(axis) > 0.0).then_some(hit.distance)
            });
        exits.reduce(f64::max)
    }

    fn free(&self, around: &Around, start: f64, sense: f64) -> f64 {
        let (low, high) = self.section.extent();
        let ray = Ray {
            from: low.midpoint(high).extend(start + sense * TOUCH),
            towards: DVec3::Z * sense,
        };
        if around.reach(ray.moved(self.frame)) == 0.0 {
            return 0.0;
        }
        let distance = self.nearest(around, |piece| {
            flat::range(piece.iter().map(|corner| sense * (corner.z - start)))[0]
        });
        distance.clamp(0.0, self.length().max(0.0))
    }

    /// This free shaft, with a section that is as near to `wanted` as the parts around it allow.
    pub(crate) fn widened(self, wanted: Section, around: &Around) -> Self {
        let (mut low, mut high) = self.section.extent();
        if let (
            Section::Disc { centre, radius },
            Section::Disc {
                centre: other,
                radius: most,
            },
        ) = (self.section, wanted)
        {
            let most = most + centre.distance(other);
            let section = Section::Rectangle {
                low: centre - most,
                high: centre + most,
            };
            let room = Self { section, ..self }.nearest(around, |piece| {
                let from_axis = |(a, b): (DVec3, DVec3)| {
                    flat::nearest_on_segment(a.truncate(), b.truncate(), centre).distance(centre)
                };
                flat::range(flat::edges(piece).map(from_axis))[0]
            });
            let radius = room.min(most.max(radius));
            return Self {
                section: Section::Disc { centre, radius },
                ..self
            };
        }
        let (least, most) = wanted.extent();
        for (axis, is_high) in [(0, false), (0, true), (1, false), (1, true)] {
            let (mut from, mut to) = (low, high);
            let (side, sense) = if is_high {
                (high[axis], 1.0)
            } else {
                (low[axis], -1.0)
            };
            (from[axis], to[axis]) = if is_high {
                (side, most[axis])
            } else {
                (least[axis], side)
            };
            if from[axis] + 2.0 * TOUCH >= to[axis] {
                continue;
            }
            let section = Section::Rectangle {
                low: from,
                high: to,
            };
            let room = Self { section, ..self }.nearest(around, |piece| {
                flat::range(piece.iter().map(|corner| sense * (corner[axis] - side)))[0]
            });
            let moved = side + sense * room.clamp(0.0, to[axis] - from[axis]);
            *(if is_high {
                &mut high[axis]
            } else {
                &mut low[axis]
            }) = moved;
        }
        Self {
            section: Section::Rectangle { low, high },
            ..self
        }
    }

    /// The least `distance` of any piece of a face that lies within the shaft, less that face's error.
    fn nearest(&self, around: &Around, distance: impl Fn(&[DVec3]) -> f64) -> f64 {
        let ring = self.section.ring();
        let walls = flat::edges(&ring).map(|(a, b)| {
            let inwards = (b - a).perp().normalize_or_zero().extend(0.0);
            (inwards, inwards.dot(a.extend(0.0)))
        });
        let walls = Vec::from_iter(walls.chain([(DVec3::Z, self.from), (DVec3::NEG_Z, -self.to)]));
        let within = |Obstacle { corners, error }: Obstacle| {
            let mut piece = corners.to_vec();
            for &(inwards, offset) in &walls {
                piece = clipped(&piece, |point| offset - inwards.dot(point) - error + TOUCH);
                piece.first()?;
            }
            Some(distance(&piece) - error)
        };
        let obstacles = around.obstacles(self.frame, self.own_bounds()).into_iter();
        obstacles.filter_map(within).fold(f64::INFINITY, f64::min)
    }

    fn own_bounds(&self) -> Bounds {
        let (low, high) = self.section.extent();
        Bounds::around([low.extend(self.from), high.extend(self.to)])
    }
}
