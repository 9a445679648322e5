//! Writes the entities of a B-rep. Lengths are in the file's own unit.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3, DVec4};

use crate::step::{Edits, Id, List, Logical, Real};
use crate::step_mesher::Curve;

/// An edge, and whether a loop runs its way.
pub type Use = (Id, bool);

/// The degree, and every knot as often as it counts.
#[derive(Clone, Copy)]
pub struct KnotVector<'a>(pub usize, pub &'a [f64]);

/// With z along `axis`, and x towards `side`, which is at right angles to it.
pub fn frame(origin: DVec3, axis: DVec3, side: DVec3) -> DAffine3 {
    DAffine3::from_cols(side, axis.cross(side), axis, origin)
}

/// The knots of [`unit_arc`].
pub const ARC_KNOTS: [f64; 12] = [0., 0., 0., 1., 1., 2., 2., 3., 3., 4., 4., 4.];

/// An arc of up to a turn as a quadratic spline: the x and y of each pole, and its weight.
pub fn unit_arc(from: f64, sweep: f64) -> [(glam::DVec2, f64); 9] {
    let half = sweep.min(TAU) / 8.0;
    std::array::from_fn(|step| {
        let weight = if step % 2 == 0 { 1.0 } else { half.cos() };
        (
            glam::DVec2::from_angle(from + half * step as f64) / weight,
            weight,
        )
    })
}

impl Edits {
    pub fn point(&mut self, point: DVec3) -> Id {
        self.lines.add_coordinates("CARTESIAN_POINT", point)
    }

    pub fn vector(&mut self, along: DVec3) -> Id {
        let direction = self
            .lines
            .add_coordinates("DIRECTION", along.normalize_or(DVec3::Z));
        self.add(format_args!("VECTOR('',{direction},1.)"))
    }

    pub fn line(&mut self, origin: DVec3, along: DVec3) -> Id {
        let (origin, along) = (self.point(origin), self.vector(along));
        self.add(format_args!("LINE('',{origin},{along})"))
    }

    /// A conic or an analytic surface.
    pub fn placed(&mut self, kind: &str, frame: DAffine3, sizes: &[f64]) -> Id {
        let axes = self.lines.add_axes(frame, 1.0);
        let sizes: String = sizes
            .iter()
            .map(|&size| format!(",{}", Real(size)))
            .collect();
        self.add(format_args!("{kind}('',{axes}{sizes})"))
    }

    pub fn axis(&mut self, frame: DAffine3) -> Id {
        let origin = self.point(frame.translation);
        let direction = self
            .lines
            .add_coordinates("DIRECTION", frame.matrix3.z_axis);
        self.add(format_args!("AXIS1_PLACEMENT('',{origin},{direction})"))
    }

    /// A rigidly moved copy.
    pub fn curve(&mut self, curve: &Curve, motion: DAffine3) -> Id {
        match curve {
            Curve::Line { origin, along } => self.line(
                motion.transform_point3(*origin),
                motion.transform_vector3(*along),
            ),
            Curve::Ellipse { frame, radii } if radii.x == radii.y => {
                self.placed("CIRCLE", motion * *frame, &[radii.x])
            }
            Curve::Ellipse { frame, radii } => {
                self.placed("ELLIPSE", motion * *frame, &radii.to_array())
            }
            Curve::Hyperbola { frame, radii } => {
                self.placed("HYPERBOLA", motion * *frame, &radii.to_array())
            }
            Curve::Nurbs(nurbs) => {
                let (degree, knots, poles) = nurbs.definition();
                let moved = |pole: &DVec4| {
                    motion
                        .transform_point3(pole.truncate() / pole.w)
                        .extend(pole.w)
                };
                self.spline(
                    KnotVector(degree, knots),
                    &Vec::from_iter(poles.iter().map(moved)),
                )
            }
        }
    }

    /// Each pole is a point and its weight.
    pub fn spline(&mut self, knots: KnotVector, poles: &[DVec4]) -> Id {
        let ((points, weights), (times, values)) = (self.poles(poles), knots.listed());
        self.add(format_args!(
            "(BOUNDED_CURVE()B_SPLINE_CURVE({},{points},.UNSPECIFIED.,.F.,.F.)\
             B_SPLINE_CURVE_WITH_KNOTS({times},{values},.UNSPECIFIED.)CURVE()GEOMETRIC_REPRESENTATION_ITEM()\
             RATIONAL_B_SPLINE_CURVE({weights})REPRESENTATION_ITEM(''))",
            knots.0
        ))
    }

    /// Each row runs along v.
    pub fn spline_surface(&mut self, [u, v]: [KnotVector; 2], rows: &[Vec<DVec4>]) -> Id {
        let (points, weights): (Vec<String>, Vec<String>) =
            rows.iter().map(|row| self.poles(row)).unzip();
        let ((u_times, u_values), (v_times, v_values)) = (u.listed(), v.listed());
        self.add(format_args!(
            "(BOUNDED_SURFACE()B_SPLINE_SURFACE({},{},({}),.UNSPECIFIED.,.F.,.F.,.F.)\
             B_SPLINE_SURFACE_WITH_KNOTS({u_times},{v_times},{u_values},{v_values},.UNSPECIFIED.)\
             GEOMETRIC_REPRESENTATION_ITEM()RATIONAL_B_SPLINE_SURFACE(({}))REPRESENTATION_ITEM('')SURFACE())",
            u.0,
            v.0,
            points.join(","),
            weights.join(",")
        ))
    }

    fn poles(&mut self, poles: &[DVec4]) -> (String, String) {
        let points: Vec<Id> = poles
            .iter()
            .map(|pole| self.point(pole.truncate()))
            .collect();
        (
            List(&points).to_string(),
            listed(poles.iter().map(|pole| Real(pole.w))),
        )
    }

    pub fn vertex(&mut self, point: DVec3) -> Id {
        let point = self.point(point);
        self.add(format_args!("VERTEX_POINT('',{point})"))
    }

    pub fn edge(&mut self, [start, end]: [Id; 2], curve: Id, is_forward: bool) -> Id {
        self.add(format_args!(
            "EDGE_CURVE('',{start},{end},{curve},{})",
            Logical(is_forward)
        ))
    }

    /// The loops have the face on their left, seen from the side of the surface's normal.
    pub fn face(&mut self, loops: &[Vec<Use>], surface: Id, is_along_normal: bool) -> Id {
        let sense = Logical(is_along_normal);
        let mut bound = |uses: &Vec<Use>| {
            let oriented = |&(edge, is_forward): &Use| {
                self.add(format_args!(
                    "ORIENTED_EDGE('',*,*,{edge},{})",
                    Logical(is_forward)
                ))
            };
            let uses: Vec<Id> = uses.iter().map(oriented).collect();
            let lines = self.add(format_args!("EDGE_LOOP('',{})", List(&uses)));
            self.add(format_args!("FACE_BOUND('',{lines},{sense})"))
        };
        let bounds: Vec<Id> = loops.iter().map(&mut bound).collect();
        self.add(format_args!(
            "ADVANCED_FACE('',{},{surface},{sense})",
            List(&bounds)
        ))
    }

    pub fn solid(&mut self, faces: &[Id]) -> Id {
        let shell = self.add(format_args!("CLOSED_SHELL('',{})", List(faces)));
        self.add(format_args!("MANIFOLD_SOLID_BREP('',{shell})"))
    }
}

impl KnotVector<'_> {
    /// The multiplicities, and the distinct knots.
    fn listed(self) -> (String, String) {
        let runs = || self.1.chunk_by(PartialEq::eq);
        (
            listed(runs().map(<[f64]>::len)),
            listed(runs().map(|run| Real(run[0]))),
        )
    }
}

fn listed(values: impl Iterator<Item = impl ToString>) -> String {
    format!(
        "({})",
        Vec::from_iter(values.map(|value| value.to_string())).join(",")
    )
}
