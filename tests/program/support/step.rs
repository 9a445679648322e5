//! Small STEP assemblies, written with no help from the kernel, whose contents are known.

use std::f64::consts::TAU;

use super::entities::{File, Point};

/// The faces of [`gearbox`]: 24 + 2, 6 + 2 and 4 + 2.
pub const GEARBOX_FACES: u64 = 40;

/// A `gearbox` of three parts: `wheel`, `nut` and `plug`.
pub fn gearbox() -> String {
    assembly(
        "gearbox",
        &[("wheel".into(), 24), ("nut".into(), 6), ("plug".into(), 4)],
    )
}

/// The least that makes a job: one triangular prism.
pub fn one_part(name: &str) -> String {
    assembly(name, &[(name.into(), 3)])
}

/// So many distinct parts that a test has time to act while they are simplified.
pub fn many_parts() -> String {
    let parts: Vec<_> = (0..100)
        .map(|index| (format!("part {index}"), 12 + index % 7))
        .collect();
    assembly("rack", &parts)
}

/// A `panel` with so many instances of one prism, in a row.
pub fn instances(name: &str, count: usize) -> String {
    let mut file = File::new("");
    let solid = file.prism(0.0, &[[0.0, 0.0], [10.0, 0.0], [0.0, 10.0]]);
    let places = Vec::from_iter((0..count).map(|at| [20.0 * at as f64, 0.0, 0.0]));
    let part = file.unplaced_part(name, &solid);
    file.array("panel", &part, &places);
    file.finish()
}

/// A well-formed file with a product and no shape.
pub fn no_geometry() -> String {
    assembly("nothing", &[])
}

/// Files that are refused without being parsed, each with a word that its error must have.
pub fn unreadable() -> [(String, &'static str); 3] {
    let whole = gearbox();
    [
        (String::new(), "empty"),
        (whole[..whole.len() / 2].into(), "cut off"),
        (
            "Dear supplier,\nplease find the model attached.\n".into(),
            "STEP",
        ),
    ]
}

/// A row of toothed prisms, 10 mm high, each given by its name and its number of sides.
fn assembly(name: &str, parts: &[(String, usize)]) -> String {
    let toothed = |sides: usize| {
        let corner = |index: usize| {
            let (sin, cos) = (TAU * index as f64 / sides as f64).sin_cos();
            let radius = if index.is_multiple_of(2) { 20.0 } else { 18.0 };
            [radius * cos, radius * sin]
        };
        (0..sides).map(corner).collect()
    };
    let parts: Vec<_> = parts
        .iter()
        .map(|(name, sides)| (name.clone(), toothed(*sides)))
        .collect();
    prisms(name, &parts)
}

/// A row of prisms, 10 mm high and 50 mm apart, each given by its name and its anticlockwise outline.
pub fn prisms(name: &str, parts: &[(String, Vec<[f64; 2]>)]) -> String {
    let mut file = File::new(name);
    for (index, (name, outline)) in parts.iter().enumerate() {
        let solid = file.prism(50.0 * index as f64, outline);
        file.part(name, &solid, &[[0.0; 3]]);
    }
    file.finish()
}

impl File {
    fn prism(&mut self, offset: f64, outline: &[[f64; 2]]) -> String {
        let sides = outline.len();
        // The corners of the bottom come first, then those of the top.
        let corners: Vec<Point> = [0.0, 10.0]
            .iter()
            .flat_map(|&z| outline.iter().map(move |&[x, y]| [offset + x, y, z]))
            .collect();
        let mut faces = vec![
            ((0..sides).rev().collect(), [0.0, 0.0, -1.0]),
            ((sides..2 * sides).collect(), [0.0, 0.0, 1.0]),
        ];
        for from in 0..sides {
            let to = (from + 1) % sides;
            let [dx, dy, _] = towards(corners[from], corners[to]);
            faces.push((vec![from, to, to + sides, from + sides], [dy, -dx, 0.0]));
        }
        self.polyhedron(&corners, &faces)
    }

    /// Each face is its corners, anticlockwise from outside, and its normal.
    fn polyhedron(&mut self, corners: &[Point], faces: &[(Vec<usize>, Point)]) -> String {
        let points: Vec<_> = corners
            .iter()
            .map(|&at| self.triple("CARTESIAN_POINT", at))
            .collect();
        let vertices: Vec<_> = points
            .iter()
            .map(|at| self.add(format!("VERTEX_POINT('',{at})")))
            .collect();
        let mut edges = std::collections::HashMap::new();
        let mut shell = Vec::new();
        for (ring, normal) in faces {
            let mut uses = Vec::new();
            for (&from, &to) in ring.iter().zip(ring.iter().cycle().skip(1)) {
                let (low, high) = (from.min(to), from.max(to));
                let edge = edges.entry((low, high)).or_insert_with(|| {
                    let direction = self.triple("DIRECTION", towards(corners[low], corners[high]));
                    let vector = self.add(format!("VECTOR('',{direction},1.)"));
                    let line = self.add(format!("LINE('',{},{vector})", points[low]));
                    let (start, end) = (&vertices[low], &vertices[high]);
                    self.add(format!("EDGE_CURVE('',{start},{end},{line},.T.)"))
                });
                let sense = if from == low { ".T." } else { ".F." };
                uses.push(self.add(format!("ORIENTED_EDGE('',*,*,{edge},{sense})")));
            }
            let outline = self.add(format!("EDGE_LOOP('',({}))", uses.join(",")));
            let bound = self.add(format!("FACE_OUTER_BOUND('',{outline},.T.)"));
            let placement = self.axes(corners[ring[0]], *normal);
            let plane = self.add(format!("PLANE('',{placement})"));
            shell.push(self.add(format!("ADVANCED_FACE('',({bound}),{plane},.T.)")));
        }
        let shell = self.add(format!("CLOSED_SHELL('',({}))", shell.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }
}

fn towards(from: Point, to: Point) -> Point {
    (glam::DVec3::from(to) - glam::DVec3::from(from))
        .normalize()
        .into()
}
