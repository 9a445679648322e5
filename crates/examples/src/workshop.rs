//! Gathers parts and sub-assemblies into an assembly.

use glam::{DAffine3, DVec3};

use geometry::model::{Assembly, Colour, Content, Instance, Product, Recipe};
use kernel::{Result, Shape};

/// Each method returns the index of the product that it adds. The last one added is the root.
#[derive(Default)]
pub struct Workshop(Assembly);

impl Workshop {
    pub fn part(&mut self, name: &str, colour: Colour, recipe: &Recipe) -> Result<usize> {
        self.shape(name, colour, &kernel::evaluate(recipe, 0.0)?)
    }

    pub fn shape(&mut self, name: &str, colour: Colour, shape: &Shape) -> Result<usize> {
        // A Boolean wraps its solid in a compound, which a reader would take for an assembly.
        let content = Content::Part(Shape::compound(&shape.solids()?)?.to_part()?);
        Ok(self.0.add(Product {
            identity: Default::default(),
            name: name.into(),
            colour: Some(colour),
            content,
        }))
    }

    pub fn assembly(
        &mut self,
        name: &str,
        members: impl IntoIterator<Item = (usize, DAffine3)>,
    ) -> usize {
        let place = |(product, placement): (usize, DAffine3)| {
            Instance::new(&self.0.products[product].name, product, placement)
        };
        let content = Content::Instances(members.into_iter().map(place).collect());
        self.0.add(Product {
            identity: Default::default(),
            name: name.into(),
            colour: None,
            content,
        })
    }

    pub fn finish(self) -> Assembly {
        self.0
    }
}

pub fn at(x: f64, y: f64, z: f64) -> DAffine3 {
    DAffine3::from_translation(DVec3::new(x, y, z))
}

/// For a part that is drawn where it belongs.
pub fn in_place(product: usize) -> (usize, DAffine3) {
    (product, DAffine3::IDENTITY)
}
