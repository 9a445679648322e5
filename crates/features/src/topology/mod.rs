//! The B-rep graph of one of the kernel's solids: its faces, the edges between them, and their vertices.

mod curve;
mod edge;

use glam::DVec3;

pub use curve::{Conic, Curve, STEP_ANGLE, circle_centre};
pub use edge::{Coedge, Edge};

use kernel::boundary::{Atlas, BoundaryData, EdgeForm, FaceData};
use kernel::{Result, Shape};

/// Pairs of chords on a free-form edge: one for each pole, within these limits.
const CHORD_PAIRS: (usize, usize) = (6, 200);

/// Numbered as the kernel numbers them, with seams and poles.
pub struct Topology {
    /// Evaluates the curves and surfaces.
    pub atlas: Atlas,
    pub vertices: Vec<DVec3>,
    pub edges: Vec<Edge>,
    pub faces: Vec<FaceData>,
    /// For each edge: whether it has one face, or more than two. It then knows the last on each side.
    pub is_irregular: Vec<bool>,
    /// What the kernel allows the worst vertex.
    pub tolerance: f64,
}

impl Topology {
    /// Every edge between two faces gets the even number of `chords`, or else as many as its curve needs.
    pub fn of(solid: &Shape, chords: Option<usize>) -> Result<Self> {
        let atlas = Atlas::new(solid)?;
        let data = atlas.boundary()?;
        let mut sides = vec![[Vec::new(), Vec::new()]; data.edges.len()];
        for (face, each) in data.faces.iter().enumerate() {
            for used in &each.uses {
                let normal = DVec3::from(used.normal).normalize_or_zero();
                sides[used.edge][usize::from(!used.forward)].push((face, normal));
            }
        }
        let (mut edges, mut is_irregular) = (Vec::new(), Vec::new());
        for (number, (each, [left, right])) in data.edges.iter().zip(sides).enumerate() {
            let is_pole = each.form == EdgeForm::Point;
            let is_regular = is_pole || (left.len() == 1 && right.len() == 1);
            let (faces, normals) = match (left.last(), right.last()) {
                (Some(a), Some(b)) if !is_pole => ([a.0, b.0], [a.1, b.1]),
                _ => Default::default(),
            };
            let (curve, mut points) = sample(&atlas, &data, number)?;
            if let Some(chords) = chords.filter(|_| faces[0] != faces[1]) {
                points = atlas.edge_samples(number, chords)?;
            }
            edges.push(Edge {
                live: is_regular && faces[0] != faces[1],
                ..Edge::new(curve, [each.from, each.to], faces, points, normals)
            });
            is_irregular.push(!is_regular);
        }
        Ok(Self {
            atlas,
            vertices: data.vertices.into_iter().map(DVec3::from).collect(),
            edges,
            faces: data.faces,
            is_irregular,
            tolerance: data.tolerance,
        })
    }
}

fn sample(atlas: &Atlas, data: &BoundaryData, edge: usize) -> Result<(Curve, Vec<DVec3>)> {
    let each = &data.edges[edge];
    let [from, to] = [each.from, each.to].map(|vertex| DVec3::from(data.vertices[vertex]));
    let (curve, mut points) = match each.form {
        EdgeForm::Conic => {
            let conic = Conic {
                centre: each.centre.into(),
                x: each.x.into(),
                y: each.y.into(),
            };
            (
                Curve::Arc {
                    conic,
                    from: each.span.from,
                    to: each.span.to,
                },
                conic.points(each.span.from, each.span.to),
            )
        }
        EdgeForm::Free => {
            let pairs = each.poles.clamp(CHORD_PAIRS.0, CHORD_PAIRS.1);
            (
                Curve::Free { poles: each.poles },
                atlas.edge_samples(edge, 2 * pairs)?,
            )
        }
        _ => (Curve::Line, Curve::line_points(from, to)),
    };
    // Loops must close exactly, however loosely the file's curves meet.
    let last = points.len() - 1;
    (points[0], points[last]) = (from, to);
    Ok((curve, points))
}
