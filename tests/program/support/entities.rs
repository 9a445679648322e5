//! The entities of a STEP assembly, written with no help from the program.

use std::fmt::{Display, Write};

pub type Point = [f64; 3];

pub const UP: Point = [0.0, 0.0, 1.0];

/// Each field that is a string, but for `text`, is an entity's reference.
#[derive(Default)]
pub struct File {
    text: String,
    count: usize,
    context: String,
    origin: String,
    root: Product,
}

#[derive(Clone, Default)]
pub struct Product {
    definition: String,
    shape: String,
}

impl File {
    pub fn new(name: &str) -> Self {
        let mut file = Self::default();
        let length = file.add("(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.))");
        let angle = file.add("(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.))");
        file.context = file.add(format!(
            "(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT(({length},{angle}))\
             REPRESENTATION_CONTEXT('',''))"
        ));
        file.origin = file.axes([0.0; 3], UP);
        let shape = file.add(format!(
            "SHAPE_REPRESENTATION('',({}),{})",
            file.origin, file.context
        ));
        file.root = file.product(name, shape);
        file
    }

    /// Gives the entity's reference.
    pub fn add(&mut self, entity: impl Display) -> String {
        self.count += 1;
        writeln!(self.text, "#{}={entity};", self.count).expect("a string takes any text");
        format!("#{}", self.count)
    }

    pub fn triple(&mut self, kind: &str, [x, y, z]: Point) -> String {
        self.add(format!("{kind}('',({x:.9},{y:.9},{z:.9}))"))
    }

    /// `z` is level, or straight up or down.
    pub fn axes(&mut self, origin: Point, z: Point) -> String {
        let x = if z[0] == 0.0 { [1.0, 0.0, 0.0] } else { UP };
        let origin = self.triple("CARTESIAN_POINT", origin);
        let (z, x) = (self.triple("DIRECTION", z), self.triple("DIRECTION", x));
        self.add(format!("AXIS2_PLACEMENT_3D('',{origin},{z},{x})"))
    }

    /// A part of one solid, with an instance at each place in the root.
    pub fn part(&mut self, name: &str, solid: &str, places: &[Point]) {
        let (root, part) = (self.root.clone(), self.unplaced_part(name, solid));
        for &place in places {
            let axes = self.axes(place, UP);
            self.place(name, &part, &root, &axes);
        }
    }

    pub fn unplaced_part(&mut self, name: &str, solid: &str) -> Product {
        let shape = self.add(format!(
            "ADVANCED_BREP_SHAPE_REPRESENTATION('',({},{solid}),{})",
            self.origin, self.context
        ));
        self.product(name, shape)
    }

    /// An assembly of its own, whose shape lists the axes of all its instances, as exporters do.
    pub fn array(&mut self, name: &str, of: &Product, places: &[Point]) -> Product {
        let axes = Vec::from_iter(places.iter().map(|&place| self.axes(place, UP)));
        let items = axes.join(",");
        let shape = self.add(format!(
            "SHAPE_REPRESENTATION('',({},{items}),{})",
            self.origin, self.context
        ));
        let array = self.product(name, shape);
        axes.iter()
            .for_each(|axes| self.place("", of, &array, axes));
        array
    }

    fn place(&mut self, name: &str, child: &Product, parent: &Product, axes: &str) {
        let usage = self.add(format!(
            "NEXT_ASSEMBLY_USAGE_OCCURRENCE('{}','{name}','',{},{},$)",
            self.count, parent.definition, child.definition
        ));
        let usage = self.add(format!("PRODUCT_DEFINITION_SHAPE('','',{usage})"));
        let motion = self.add(format!(
            "ITEM_DEFINED_TRANSFORMATION('','',{},{axes})",
            self.origin
        ));
        let link = self.add(format!(
            "(REPRESENTATION_RELATIONSHIP('','',{},{})\
             REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION({motion})\
             SHAPE_REPRESENTATION_RELATIONSHIP())",
            child.shape, parent.shape
        ));
        self.add(format!(
            "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION({link},{usage})"
        ));
    }

    pub fn finish(self) -> String {
        format!(
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n\
             FILE_SCHEMA(('AUTOMOTIVE_DESIGN {{ 1 0 10303 214 1 1 1 1 }}'));\nENDSEC;\n\
             DATA;\n{}ENDSEC;\nEND-ISO-10303-21;\n",
            self.text
        )
    }

    fn product(&mut self, name: &str, shape: String) -> Product {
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
        Product { definition, shape }
    }
}
