//! Writes assemblies of drilled plates as STEP, with no help from the program that is measured.

use crate::entities::{File, Point, UP};

/// A box with a corner at the origin, and holes and round bosses, each as (x, y, radius).
pub struct Plate {
    pub name: String,
    pub size: Point,
    pub holes: Vec<Point>,
    pub bosses: Vec<Point>,
    /// Where its instances stand.
    pub places: Vec<Point>,
}

pub fn assembly(plates: impl Iterator<Item = Plate>) -> String {
    let mut file = File::new("mock-up");
    for plate in plates {
        let solid = file.solid(&plate);
        file.part(&plate.name, &solid, &plate.places);
    }
    file.finish()
}

impl File {
    fn vertex(&mut self, at: Point) -> String {
        let point = self.triple("CARTESIAN_POINT", at);
        self.add(format!("VERTEX_POINT('',{point})"))
    }

    fn circle(&mut self, [x, y, radius]: Point, z: f64) -> String {
        let (start, axes) = (self.vertex([x + radius, y, z]), self.axes([x, y, z], UP));
        let circle = self.add(format!("CIRCLE('',{axes},{radius:.9})"));
        self.add(format!("EDGE_CURVE('',{start},{start},{circle},.T.)"))
    }

    fn bound(&mut self, edges: &[(&String, bool)]) -> String {
        let used = |(edge, is_forward): &(&String, bool)| {
            self.add(format!(
                "ORIENTED_EDGE('',*,*,{edge},{})",
                flag(*is_forward)
            ))
        };
        let used: Vec<String> = edges.iter().map(used).collect();
        let ring = self.add(format!("EDGE_LOOP('',({}))", used.join(",")));
        self.add(format!("FACE_BOUND('',{ring},.T.)"))
    }

    fn flat_face(&mut self, bounds: &[String], origin: Point, normal: Point) -> String {
        let axes = self.axes(origin, normal);
        let plane = self.add(format!("PLANE('',{axes})"));
        self.add(format!(
            "ADVANCED_FACE('',({}),{plane},.T.)",
            bounds.join(",")
        ))
    }

    /// With its lower and its upper rim.
    fn round_face(
        &mut self,
        round: Point,
        heights: [f64; 2],
        is_outside: bool,
    ) -> (String, [String; 2]) {
        let rims = heights.map(|z| self.circle(round, z));
        let (lower, upper) = (
            self.bound(&[(&rims[0], is_outside)]),
            self.bound(&[(&rims[1], !is_outside)]),
        );
        let axes = self.axes([round[0], round[1], 0.0], UP);
        let surface = self.add(format!("CYLINDRICAL_SURFACE('',{axes},{:.9})", round[2]));
        (
            self.add(format!(
                "ADVANCED_FACE('',({lower},{upper}),{surface},{})",
                flag(is_outside)
            )),
            rims,
        )
    }

    pub fn solid(&mut self, plate: &Plate) -> String {
        let (mut faces, mut below, mut above, top) =
            (Vec::new(), Vec::new(), Vec::new(), plate.size[2]);
        for &hole in &plate.holes {
            let (face, [lower, upper]) = self.round_face(hole, [0.0, top], false);
            faces.push(face);
            below.push(self.bound(&[(&lower, true)]));
            above.push(self.bound(&[(&upper, false)]));
        }
        for &boss in &plate.bosses {
            let (face, [lower, upper]) = self.round_face(boss, [top, top + 2.0 * boss[2]], true);
            let lid = [self.bound(&[(&upper, true)])];
            faces.extend([
                face,
                self.flat_face(&lid, [0.0, 0.0, top + 2.0 * boss[2]], UP),
            ]);
            above.push(self.bound(&[(&lower, false)]));
        }

        // A corner's number has a bit for each axis, and an edge runs from a corner along an axis.
        let corner =
            |bits: usize| [0, 1, 2].map(|axis| plate.size[axis] * (bits >> axis & 1) as f64);
        let way =
            |axis: usize, sense: f64| [0, 1, 2].map(|each| if each == axis { sense } else { 0.0 });
        let vertices: Vec<String> = (0..8).map(|bits| self.vertex(corner(bits))).collect();
        let mut edges = vec![[const { String::new() }; 3]; 8];
        for (from, axis) in (0..24)
            .map(|at| (at / 3, at % 3))
            .filter(|(from, axis)| from >> axis & 1 == 0)
        {
            let (point, along) = (
                self.triple("CARTESIAN_POINT", corner(from)),
                self.triple("DIRECTION", way(axis, 1.0)),
            );
            let vector = self.add(format!("VECTOR('',{along},1.)"));
            let line = self.add(format!("LINE('',{point},{vector})"));
            edges[from][axis] = self.add(format!(
                "EDGE_CURVE('',{},{},{line},.T.)",
                vertices[from],
                vertices[from | 1 << axis]
            ));
        }
        for (axis, side) in (0..6).map(|at| (at / 2, at % 2)) {
            let (start, u, v) = (side << axis, (axis + 2 - side) % 3, (axis + 1 + side) % 3);
            let mut bounds = vec![self.bound(&[
                (&edges[start][u], true),
                (&edges[start | 1 << u][v], true),
                (&edges[start | 1 << v][u], false),
                (&edges[start][v], false),
            ])];
            if axis == 2 {
                bounds.append(if side == 0 { &mut below } else { &mut above });
            }
            faces.push(self.flat_face(&bounds, corner(start), way(axis, 2.0 * side as f64 - 1.0)));
        }
        let shell = self.add(format!("CLOSED_SHELL('',({}))", faces.join(",")));
        self.add(format!("MANIFOLD_SOLID_BREP('',{shell})"))
    }
}

fn flag(value: bool) -> &'static str {
    if value { ".T." } else { ".F." }
}
