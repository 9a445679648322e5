//! Surfaces on which the nearest point has to be searched for: splines, and swept curves.

use std::f64::consts::TAU;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use glam::{DMat2, DQuat, DVec2, DVec3};

use super::bend::{crease_share, unwrapped};
use super::curve::{Curve, TELLING};
use super::divide::divide;
use super::nurbs::{NurbsSurface, evenly};
use super::surface::Pole;
use crate::step::{Entity, axes};
use geometry::model::{self, Bounds};
use geometry::tolerance::PARALLEL;
use geometry::{Bend, flat};

const NEWTON_STEPS: usize = 20;
/// A search ends with a step of less than this share of `near`.
const SETTLED: f64 = 1e-3;
/// The least and the most starting points along each side, and how many of the nearest are tried.
const STARTS: (usize, usize, usize) = (9, 200, 6);
/// Where a side or a line across the surface is sampled.
const ACROSS: [f64; 4] = [0.0, 0.37, 0.71, 1.0];

/// A spline that is thinner than this, in millimetres, is bounded as the plane that it lies in.
const FLAT: f64 = 1e-4;

enum Kind {
    Nurbs(NurbsSurface),
    Extruded {
        curve: Curve,
        along: DVec3,
    },
    Revolved {
        curve: Curve,
        origin: DVec3,
        axis: DVec3,
    },
}

pub struct FreeForm {
    kind: Kind,
    stations: [Vec<f64>; 2],
    low: DVec2,
    high: DVec2,
    pub periods: DVec2,
    near: f64,
    /// How far off the surface a point may be without another search. Sloppy edges raise it.
    slack: AtomicU64,
    starts: OnceLock<Vec<(DVec2, DVec3)>>,
    /// Of a spline that lies in a plane.
    thickness: Option<f64>,
}

impl FreeForm {
    pub fn new(entity: Entity, millimetres: f64, boundary: &[DVec3], near: f64) -> Option<Self> {
        let swept = || Some(Curve::new(entity.follow(1)?, millimetres)?.0);
        let (kind, stations) = match entity.kind() {
            "SURFACE_OF_LINEAR_EXTRUSION" => {
                let (curve, along) = (
                    swept()?,
                    entity
                        .follow(2)?
                        .follow(1)?
                        .coordinates()?
                        .try_normalize()?,
                );
                let stations = curve.stations()?;
                let heights = |points: &mut dyn Iterator<Item = DVec3>| {
                    Bounds::around(points.map(|point| DVec3::splat(along.dot(point))))
                };
                let own = heights(&mut stations.iter().map(|&t| curve.at(t)[0]));
                let face = heights(&mut boundary.iter().copied()).grown(own.size().x + near);
                let range = vec![face.min.x - own.max.x, face.max.x - own.min.x];
                (Kind::Extruded { curve, along }, [stations, range])
            }
            "SURFACE_OF_REVOLUTION" => {
                let (curve, frame) = (swept()?, axes(entity.follow(2)?, millimetres)?);
                let (origin, axis) = (frame.translation, frame.matrix3.z_axis);
                let stations = [
                    (0..=16).map(|step| TAU * f64::from(step) / 16.0).collect(),
                    curve
                        .stations()
                        .or_else(|| stretch_of_line(&curve, origin, axis, boundary, near))?,
                ];
                (
                    Kind::Revolved {
                        curve,
                        origin,
                        axis,
                    },
                    stations,
                )
            }
            _ => {
                let nurbs = NurbsSurface::new(entity, millimetres)?;
                let stations = nurbs.knots.each_ref().map(|knots| knots.stations());
                (Kind::Nurbs(nurbs), stations)
            }
        };
        let thickness = match &kind {
            Kind::Nurbs(nurbs) => Some(nurbs.thickness()).filter(|thickness| *thickness < FLAT),
            _ => None,
        };
        let mut surface = Self {
            kind,
            thickness,
            low: DVec2::new(*stations[0].first()?, *stations[1].first()?),
            high: DVec2::new(*stations[0].last()?, *stations[1].last()?),
            stations,
            periods: DVec2::ZERO,
            near,
            slack: near.to_bits().into(),
            starts: OnceLock::new(),
        };
        let size = surface.high - surface.low;
        (size.is_finite() && size.min_element() > 0.0).then_some(())?;
        let closes = |axis: usize| {
            let [first, middle, last] = [0.0, 0.5, 1.0].map(|share| surface.line(axis, share));
            let gap = |a: [DVec3; 4], b: [DVec3; 4]| {
                (0..4).map(|at| a[at].distance(b[at])).fold(0.0, f64::max)
            };
            gap(first, last) < near.min(gap(first, middle) / 10.0)
        };
        surface.periods = DVec2::select([0, 1].map(closes).into(), size, DVec2::ZERO);
        Some(surface)
    }

    /// Points of the line on which one parameter stays at a share of its range.
    fn line(&self, fixed: usize, share: f64) -> [DVec3; 4] {
        ACROSS.map(|across| {
            let mut shares = DVec2::splat(across);
            shares[fixed] = share;
            self.at(self.low + (self.high - self.low) * shares)[0]
        })
    }

    pub fn poles(&self, near: f64) -> Vec<Pole> {
        let sides = [(0, false), (0, true), (1, false), (1, true)];
        let open = sides
            .into_iter()
            .filter(|(fixed, _)| self.periods[*fixed] == 0.0);
        let pole = |(fixed, is_high): (usize, bool)| {
            let length = |line: [DVec3; 4]| Bounds::around(line).diagonal();
            let side = self.line(fixed, f64::from(u8::from(is_high)));
            (length(side) < near.min(length(self.line(fixed, 0.5)) / 100.0)).then_some(Pole {
                point: side[0],
                along: 1 - fixed,
                level: if is_high { self.high } else { self.low }[fixed],
                is_high,
            })
        };
        open.filter_map(pole).collect()
    }

    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let uv = self.confined(uv);
        match &self.kind {
            Kind::Nurbs(nurbs) => nurbs.at(uv),
            Kind::Extruded { curve, along } => {
                let [point, tangent] = curve.at(uv.x);
                [point + along * uv.y, tangent, *along]
            }
            Kind::Revolved {
                curve,
                origin,
                axis,
            } => {
                let (turn, [point, tangent]) =
                    (DQuat::from_axis_angle(*axis, uv.x), curve.at(uv.y));
                let spoke = turn * (point - origin);
                [origin + spoke, axis.cross(spoke), turn * tangent]
            }
        }
    }

    fn confined(&self, mut uv: DVec2) -> DVec2 {
        for axis in 0..2 {
            if self.periods[axis] > 0.0 && !(self.low[axis]..=self.high[axis]).contains(&uv[axis]) {
                uv[axis] =
                    self.low[axis] + (uv[axis] - self.low[axis]).rem_euclid(self.periods[axis]);
            }
        }
        uv.max(self.low).min(self.high)
    }

    pub fn locate(&self, point: DVec3, hint: Option<DVec2>) -> DVec2 {
        let mut best = self.descend(point, hint.unwrap_or(self.low.midpoint(self.high)));
        if best.0 <= f64::from_bits(self.slack.load(Relaxed)) {
            return best.1;
        }
        let starts = self.starts.get_or_init(|| self.starting_points()).iter();
        let mut starts: Vec<_> = starts
            .map(|(uv, on)| (on.distance_squared(point), *uv))
            .collect();
        starts.select_nth_unstable_by(STARTS.2, |a, b| a.0.total_cmp(&b.0));
        for (_, start) in &starts[..STARTS.2] {
            let found = self.descend(point, *start);
            if found.0 < best.0 - SETTLED * self.near {
                best = found;
            }
        }
        // The bits of lengths are in the order of the lengths.
        self.slack.fetch_max((1.5 * best.0).to_bits(), Relaxed);
        best.1
    }

    /// A grid over the whole surface.
    pub fn starting_points(&self) -> Vec<(DVec2, DVec3)> {
        let [us, vs] = [0, 1].map(|axis| {
            let (own, low, size) = (
                &self.stations[axis],
                self.low[axis],
                self.high[axis] - self.low[axis],
            );
            if own.len() < STARTS.0 {
                return (0..STARTS.0)
                    .map(|step| low + size * step as f64 / (STARTS.0 - 1) as f64)
                    .collect();
            }
            own.iter()
                .copied()
                .step_by(own.len().div_ceil(STARTS.1))
                .collect::<Vec<f64>>()
        });
        let grid = us
            .iter()
            .flat_map(|&u| vs.iter().map(move |&v| DVec2::new(u, v)));
        grid.map(|uv| (uv, self.at(uv)[0])).collect()
    }

    /// Gauss and Newton's method, with steps that are halved until they help. Returns the distance that is left.
    fn descend(&self, point: DVec3, start: DVec2) -> (f64, DVec2) {
        let (mut uv, mut here) = (self.confined(start), self.at(start));
        for _ in 0..NEWTON_STEPS {
            let [on, du, dv] = here;
            let pull = DVec2::new(du.dot(point - on), dv.dot(point - on));
            let lengths = DVec2::new(du.length_squared(), dv.length_squared())
                .max(DVec2::splat(f64::MIN_POSITIVE));
            let mut step = DMat2::from_cols_array(&[lengths.x, du.dot(dv), du.dot(dv), lengths.y])
                .inverse()
                * pull;
            // At a border, or where the surface has no normal, each parameter goes by itself.
            let is_stopped = ((uv.cmple(self.low) & step.cmplt(DVec2::ZERO))
                | (uv.cmpge(self.high) & step.cmpgt(DVec2::ZERO)))
                & self.periods.cmpeq(DVec2::ZERO);
            if is_stopped.any() || !step.is_finite() {
                step = DVec2::select(is_stopped, DVec2::ZERO, pull / lengths);
            }
            if (du * step.x + dv * step.y).length() < SETTLED * self.near {
                break;
            }
            let tries = [1.0, 0.5, 0.2, 0.05, 0.005]
                .into_iter()
                .map(|share| self.confined(uv + step * share));
            let is_nearer = |(_, there): &(DVec2, [DVec3; 3])| {
                there[0].distance_squared(point) < on.distance_squared(point)
            };
            let Some(nearer) = tries.map(|uv| (uv, self.at(uv))).find(is_nearer) else {
                break;
            };
            (uv, here) = nearer;
        }
        (here[0].distance(point), uv)
    }

    pub fn grid(&self, low: DVec2, high: DVec2, tolerance: f64) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let period = self.periods[axis];
            let turns = if period > 0.0 { -2..=2 } else { 0..=0 };
            let own = turns.flat_map(|turn| {
                self.stations[axis]
                    .iter()
                    .map(move |t| t + f64::from(turn) * period)
            });
            let between = own.filter(|t| low[axis] < *t && *t < high[axis]);
            let mut stations: Vec<f64> = [low[axis]]
                .into_iter()
                .chain(between)
                .chain([high[axis]])
                .collect();
            stations.dedup();
            let lines = |t: f64| {
                [0.5, 0.05, 0.95].map(|across| {
                    let mut uv = low.lerp(high, across);
                    uv[axis] = t;
                    self.at(uv)[0]
                })
            };
            divide(&stations, lines, tolerance)
        })
    }

    pub fn bend(&self, low: DVec2, high: DVec2) -> Bend {
        let ranges = [0, 1].map(|axis| [low[axis], high[axis]]);
        match (&self.kind, self.thickness) {
            (_, Some(least)) => Bend {
                least,
                ..Bend::default()
            },
            (Kind::Nurbs(nurbs), _) => self.bend_of_spline(nurbs, ranges),
            (Kind::Extruded { curve, .. }, _) => {
                let own = curve.bend(ranges[0]);
                Bend {
                    second: DVec3::X * own.second,
                    creases: DVec2::X * own.creases,
                    least: 0.0,
                }
            }
            (Kind::Revolved { curve, .. }, _) => {
                let own = curve.bend(ranges[1]);
                // Its twist lies within it, so it counts only by the slope.
                let slope = (high.x - low.x).min(1.0);
                let radius =
                    self.at(low.midpoint(high))[1].length() + own.speed * (high.y - low.y) / 2.0;
                Bend {
                    second: DVec3::new(radius, own.speed * slope, own.second),
                    creases: DVec2::Y * own.creases,
                    least: 0.0,
                }
            }
        }
    }

    /// The ranges may cross a line where the surface closes, and it may have a crease there.
    fn bend_of_spline(&self, nurbs: &NurbsSurface, ranges: [[f64; 2]; 2]) -> Bend {
        let pieces = [0, 1].map(|axis| {
            unwrapped(
                ranges[axis],
                [self.low[axis], self.high[axis]],
                self.periods[axis],
            )
        });
        let mut all = Bend::default();
        for (u, v) in pieces[0]
            .iter()
            .flat_map(|u| pieces[1].iter().map(move |v| (u, v)))
        {
            let own = nurbs.bend(DVec2::new(u[0], v[0]), DVec2::new(u[1], v[1]));
            (all.second, all.creases) = (all.second.max(own.second), all.creases + own.creases);
        }
        for axis in (0..2).filter(|&axis| pieces[axis].len() > 1) {
            let [from, to] = ranges[1 - axis];
            let jumps = ACROSS.map(|share| {
                let [first, last] = [self.low, self.high].map(|mut uv| {
                    uv[1 - axis] = from + share * (to - from);
                    self.at(uv)[1 + axis]
                });
                first.distance(last)
            });
            all.creases[axis] +=
                jumps.into_iter().fold(0.0, f64::max) * crease_share(&pieces[axis]);
        }
        all
    }

    /// See [`geometry::TrueSurface::telling_grid`].
    pub fn telling_grid(&self, low: DVec2, high: DVec2) -> [Vec<f64>; 2] {
        [0, 1].map(|axis| {
            let own = [self.low[axis], self.high[axis]];
            let ranges = unwrapped([low[axis], high[axis]], own, self.periods[axis]).into_iter();
            let telling = |range: [f64; 2]| match (&self.kind, axis) {
                (Kind::Nurbs(nurbs), _) => nurbs.knots[axis].telling(range),
                (Kind::Extruded { curve, .. }, 0) | (Kind::Revolved { curve, .. }, 1) => {
                    curve.telling(range)
                }
                _ => evenly(range, TELLING).collect(),
            };
            ranges.flat_map(telling).collect()
        })
    }

    /// The lowest and the highest corner of its parameters.
    pub fn range(&self) -> (DVec2, DVec2) {
        (self.low, self.high)
    }

    pub fn described(&self) -> model::Surface {
        match self.kind {
            Kind::Revolved { origin, axis, .. } => model::Surface::Revolved { origin, axis },
            Kind::Extruded {
                curve: Curve::Ellipse { frame, radii },
                along,
            } if radii.x == radii.y
                && along.cross(frame.matrix3.z_axis).length() * radii.x < SETTLED * self.near =>
            {
                model::Surface::Cylinder {
                    origin: frame.translation,
                    axis: along,
                    radius: radii.x,
                }
            }
            _ => model::Surface::Free,
        }
    }
}

/// The ends of what a line that is turned about an axis needs to reach these points. It stops at the axis.
fn stretch_of_line(
    line: &Curve,
    centre: DVec3,
    axis: DVec3,
    points: &[DVec3],
    near: f64,
) -> Option<Vec<f64>> {
    let &Curve::Line { origin, along } = line else {
        return None;
    };
    let [start, across] = [origin - centre, along].map(|each| each.reject_from_normalized(axis));
    let waist =
        Some(-start.dot(across) / across.length_squared()).filter(|_| across.length() > PARALLEL);
    let parameter = |point: &DVec3| match along.dot(axis) {
        rise if rise.abs() > PARALLEL => Some(axis.dot(point - origin) / rise),
        _ => Some(waist? + (point - centre).reject_from_normalized(axis).length()),
    };
    let (low, high) = flat::extent(
        points
            .iter()
            .map(parameter)
            .map(|t| t.map(DVec2::splat))
            .collect::<Option<Vec<_>>>()?,
    );
    let (middle, room) = (low.x.midpoint(high.x), near + 0.01 * (high.x - low.x));
    let mut ends = vec![low.x - room, high.x + room];
    if let Some(apex) = waist.filter(|&t| (start + across * t).length() < near) {
        // A face with a single rim may end in that apex.
        let side = usize::from(apex > middle);
        if high.x - low.x < near || (ends[0]..ends[1]).contains(&apex) {
            ends[side] = apex;
        }
    }
    Some(ends)
}
