//! Assemblies written as trees.

use glam::{DAffine3, DQuat, DVec2, DVec3, dvec2, dvec3};

use geometry::model::{
    Assembly, Colour, Content, Identity, Instance, Loop, Part, Product, Recipe, Sketch,
};
use kernel::Shape;

/// An L of 1,600 mm² in a 60 × 40 rectangle.
pub const ELL: [[f64; 2]; 6] = [
    [0.0, 0.0],
    [60.0, 0.0],
    [60.0, 20.0],
    [20.0, 20.0],
    [20.0, 40.0],
    [0.0, 40.0],
];

/// A placed component. Pieces of one name are instances of one product.
#[derive(Clone)]
pub struct Piece {
    pub name: String,
    pub colour: Option<Colour>,
    pub identity: Identity,
    pub part: Option<Part>,
    pub children: Vec<Piece>,
    pub instance: Instance,
}

pub fn group(name: &str, children: impl IntoIterator<Item = Piece>) -> Piece {
    let (children, instance) = (
        children.into_iter().collect(),
        Instance::new(name, 0, DAffine3::IDENTITY),
    );
    Piece {
        name: name.into(),
        colour: None,
        identity: Identity::default(),
        part: None,
        children,
        instance,
    }
}

pub fn part(name: &str, recipe: &Recipe) -> Piece {
    let solids = kernel::evaluate(recipe, 0.0).unwrap().solids().unwrap();
    Piece::of(name, &Shape::compound(&solids).unwrap())
}

/// With a corner at the origin.
pub fn block(name: &str, size: [f64; 3]) -> Piece {
    part(name, &cuboid([0.0; 3], size))
}

/// 40 × 30 × 5 with a corner at the origin, and two holes of radius 0.5: eight faces.
pub fn drilled_plate(name: &str) -> Piece {
    let mut sketch = Sketch::rectangle(DVec2::ZERO, dvec2(40.0, 30.0));
    sketch
        .loops
        .extend([10.0, 30.0].map(|x| Loop::circle(dvec2(x, 15.0), -0.5)));
    part(
        name,
        &Recipe::Extrude {
            frame: DAffine3::IDENTITY,
            sketch,
            from: 0.0,
            to: 5.0,
        },
    )
}

pub fn cuboid(min: [f64; 3], max: [f64; 3]) -> Recipe {
    Recipe::cuboid(min.into(), max.into())
}

/// Over a counter-clockwise polygon in the xy plane.
pub fn prism(corners: &[[f64; 2]], height: f64) -> Recipe {
    let sketch = Sketch::polygon(corners.iter().copied().map(DVec2::from));
    Recipe::Extrude {
        frame: DAffine3::IDENTITY,
        sketch,
        from: 0.0,
        to: height,
    }
}

/// A motion that lines up with no axis.
pub fn tilt() -> DAffine3 {
    DAffine3::from_rotation_translation(
        DQuat::from_scaled_axis(dvec3(0.3, -0.7, 0.5)),
        dvec3(70.0, -20.0, 110.0),
    )
}

impl Piece {
    pub fn of(name: &str, shape: &Shape) -> Self {
        Self {
            part: Some(shape.to_part().unwrap()),
            ..group(name, [])
        }
    }

    pub fn placed(&self, placement: DAffine3) -> Self {
        let mut placed = self.clone();
        placed.instance.placement = placement;
        placed
    }

    /// With the name of this one instance.
    pub fn called(&self, name: &str) -> Self {
        let mut called = self.clone();
        called.instance.name = name.into();
        called
    }

    pub fn coloured(self, colour: Colour) -> Self {
        let colour = Some(colour);
        Self { colour, ..self }
    }

    pub fn at(&self, x: f64, y: f64, z: f64) -> Self {
        self.placed(DAffine3::from_translation(DVec3 { x, y, z }))
    }

    pub fn assembly(&self) -> Assembly {
        let mut assembly = Assembly::default();
        self.add_to(&mut assembly);
        assembly
    }

    fn add_to(&self, assembly: &mut Assembly) -> usize {
        if let Some(known) = assembly
            .products
            .iter()
            .position(|product| product.name == self.name)
        {
            return known;
        }
        let place = |child: &Self| Instance {
            product: child.add_to(assembly),
            ..child.instance.clone()
        };
        let instances = self.children.iter().map(place).collect();
        let content = self
            .part
            .clone()
            .map_or(Content::Instances(instances), Content::Part);
        assembly.add(Product {
            name: self.name.clone(),
            colour: self.colour,
            content,
            identity: self.identity.clone().into(),
        })
    }
}
