//! Small STEP assemblies, written with no help from the kernel, whose contents are known.

use std::f64::consts::TAU;
use std::fmt::Display;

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
    let mut file = File::default();
    let context = file.context();
    let origin = file.placement([0.0; 3], [0.0, 0.0, 1.0]);
    let shape = file.add(format!("SHAPE_REPRESENTATION('',({origin}),{context})"));
    let root = file.product(name, &shape);
    for (index, (name, outline)) in parts.iter().enumerate() {
        let solid = file.prism(50.0 * index as f64, outline);
        let part_shape = file.add(format!(
            "ADVANCED_BREP_SHAPE_REPRESENTATION('',({origin},{solid}),{context})"
        ));
        let part = file.product(name, &part_shape);
        let usage = file.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{index}','{name}','',{root},{part},$)"
        ));
        let usage = file.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion = file.add(format!(
            "ITEM_DEFINED_TRANSFORMATION('','',{origin},{origin})"
        ));
        let link = file.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{part_shape},{shape})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())"
        ));
        file.add(format!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{usage})"
        ));
    }
    format!(
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
         FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\n\
         DATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
        file.entities.concat()
    )
}

type Point = [f64; 3];

#[derive(Default)]
struct File {
    entities: Vec<String>,
}

impl File {
    /// Gives the entity's reference.
    fn add(&mut self, entity: impl Display) -> String {
        let id = format!("#{}", self.entities.len() + 1);
        self.entities.push(format!("{id}={entity};\n"));
        id
    }

    fn triple(&mut self, kind: &str, [x, y, z]: Point) -> String {
        self.add(format!("{kind}('',({x:.12},{y:.12},{z:.12}))"))
    }

    fn placement(&mut self, origin: Point, normal: Point) -> String {
        let origin = self.triple("CARTESIAN_POINT", origin);
        let normal = self.triple("DIRECTION", normal);
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{normal},$)"))
    }

    fn context(&mut self) -> String {
        let length = self.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        let angle = self.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        self.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))\
             REPRESENTATION_CONTEXT('',''))"
        ))
    }

    fn product(&mut self, name: &str, shape: &str) -> String {
        let field = self.add("APPLICATION_CONTEXT('automotive design')");
        let kind = self.add(format!("PRODUCT_CONTEXT('',{field},'mechanical')"));
        let stage = self.add(format!(
            "PRODUCT_DEFINITION_CONTEXT('part definition',{field},'design')"
        ));
        let product = self.add(format!("PRODUCT('{name}','{name}','',({kind}))"));
        let version = self.add(format!("PRODUCT_DEFINITION_FORMATION('','',{product})"));
        let definition = self.add(format!("PRODUCT_DEFINITION('','',{version},{stage})"));
        let property = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{definition})"));
        self.add(format!(
            "SHAPE_DEFINITION_REPRESENTATION({property},{shape})"
        ));
        definition
    }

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
            let placement = self.placement(corners[ring[0]], *normal);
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
