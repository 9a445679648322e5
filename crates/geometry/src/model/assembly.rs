//! The product structure of a file.

use std::collections::HashMap;
use std::sync::Arc;

use glam::DAffine3;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use super::{Bounds, Excerpt, Identity, Marks, MergedSet, Outline, Usage};

/// Products in an order where each follows all that it uses; the last is the root.
#[derive(Clone, Debug, Default, Deserialize, Serialize)]
pub struct Assembly {
    pub products: Vec<Product>,
}

/// A part or a sub-assembly, defined once however often it is placed.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Product {
    pub name: String,
    pub colour: Option<Colour>,
    pub content: Content,
    pub identity: Arc<Identity>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Content {
    Part(Part),
    Instances(Vec<Instance>),
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Instance {
    pub name: String,
    pub product: usize,
    /// A rigid motion into the parent's axes.
    pub placement: DAffine3,
    pub colour: Option<Colour>,
    /// None unless it came from a STEP file.
    pub usage: Option<Arc<Usage>>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Part {
    pub brep: Brep,
    pub tints: Vec<Tint>,
    pub faces: u64,
    pub solids: u64,
    /// Around the edges; curved faces may bulge beyond it.
    pub bounds: Bounds,
    /// The same geometry as STEP entities, where it came from a file or has been written before.
    pub excerpt: Option<Arc<Excerpt>>,
    /// Whether it reads back valid only if its edges are also drawn on their faces.
    pub needs_pcurves: bool,
    /// The features that it was made of, where its file tells them.
    pub history: Option<Arc<MergedSet>>,
    /// Why the file may give it geometry that is not in here, such as "face #12 cannot be read".
    pub missing: Option<String>,
    /// How far its file says that its points may be off, in millimetres; 0 if it does not say.
    pub uncertainty: f64,
}

/// A shape in the kernel's binary format, or as the file of an [`Excerpt`] that the kernel has yet to read.
#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Brep(pub Arc<ByteBuf>);

/// Linear red, green, blue, and opacity.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Colour(pub [f32; 4]);

/// The colour of one solid, shell or face, by its number among all the part's sub-shapes.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Tint {
    pub subshape: u32,
    pub colour: Colour,
}

impl Assembly {
    /// Adds a product and returns its index.
    pub fn add(&mut self, product: Product) -> usize {
        self.products.push(product);
        self.products.len() - 1
    }

    /// With one product for the parts that a file has many times over, and none that the root does not use.
    pub fn without_repeats(self) -> Self {
        let mut is_used = vec![false; self.products.len()];
        for (index, product) in self.products.iter().enumerate().rev() {
            is_used[index] |= index == self.root();
            for instance in product.instances() {
                is_used[instance.product] |= is_used[index];
            }
        }
        let (mut kept, mut renumbered, mut known) =
            (Self::default(), Vec::<usize>::new(), HashMap::new());
        for (mut product, is_used) in self.products.into_iter().zip(is_used) {
            renumbered.push(match &mut product.content {
                _ if !is_used => 0,
                Content::Instances(instances) => {
                    instances
                        .iter_mut()
                        .for_each(|each| each.product = renumbered[each.product]);
                    kept.add(product)
                }
                Content::Part(part) => {
                    let colours = part.excerpt.as_ref().map(|own| (&own.colours, &own.marks));
                    let looks = format!(
                        "{:?}",
                        (
                            &product.name,
                            &product.identity,
                            product.colour,
                            colours,
                            &part.tints,
                            &part.missing
                        )
                    );
                    *known
                        .entry((part.brep.0.as_ptr(), looks))
                        .or_insert_with(|| kept.add(product))
                }
            });
        }
        kept
    }

    pub fn root(&self) -> usize {
        self.products.len().saturating_sub(1)
    }

    /// The sum of `count` over all parts, as placed.
    pub fn placed_total(&self, count: impl Fn(&Part) -> u64) -> u64 {
        let mut totals: Vec<u64> = Vec::with_capacity(self.products.len());
        for product in &self.products {
            totals.push(match &product.content {
                Content::Part(part) => count(part),
                Content::Instances(instances) => instances
                    .iter()
                    .fold(0, |sum, each| totals[each.product].saturating_add(sum)),
            });
        }
        totals.last().copied().unwrap_or(0)
    }
}

impl Part {
    /// Its STEP text where it has any, which is what a result gets.
    pub fn as_written(&self) -> &Brep {
        self.excerpt
            .as_ref()
            .map_or(&self.brep, |excerpt| &excerpt.file)
    }

    /// It has no tints until it is read.
    pub fn unread(excerpt: Arc<Excerpt>, outline: Outline) -> Self {
        Self {
            brep: excerpt.file.clone(),
            tints: Vec::new(),
            faces: outline.faces,
            solids: outline.solids,
            bounds: outline.bounds,
            excerpt: Some(excerpt),
            needs_pcurves: false,
            history: None,
            missing: None,
            uncertainty: 0.0,
        }
    }

    /// Without labels and layers.
    pub fn unmarked(&self) -> Self {
        let mut part = self.clone();
        let is_marked =
            |own: &&mut Arc<Excerpt>| own.marks.labels.len() + own.marks.layers.len() > 0;
        if let Some(excerpt) = part.excerpt.as_mut().filter(is_marked) {
            Arc::make_mut(excerpt).marks = Marks::default();
        }
        part
    }

    /// Another form of `original`, which lacks what that lacks and is no more certain.
    pub fn in_place_of(self, original: &Self) -> Self {
        Self {
            missing: original.missing.clone().or(self.missing),
            uncertainty: original.uncertainty,
            ..self
        }
    }
}

impl Brep {
    pub fn is_step(&self) -> bool {
        self.0.starts_with(b"ISO-10303-21;")
    }
}

impl Product {
    pub fn new(name: impl Into<String>, colour: Option<Colour>, content: Content) -> Self {
        Self {
            name: name.into(),
            colour,
            content,
            identity: Arc::default(),
        }
    }

    /// The same product in another form.
    pub fn with_content(&self, content: Content) -> Self {
        Self {
            identity: self.identity.clone(),
            ..Self::new(&self.name, self.colour, content)
        }
    }

    pub fn part(&self) -> Option<&Part> {
        match &self.content {
            Content::Part(part) => Some(part),
            Content::Instances(_) => None,
        }
    }

    pub fn instances(&self) -> &[Instance] {
        match &self.content {
            Content::Part(_) => &[],
            Content::Instances(instances) => instances,
        }
    }
}

impl Instance {
    pub fn new(name: impl Into<String>, product: usize, placement: DAffine3) -> Self {
        Self {
            name: name.into(),
            product,
            placement,
            colour: None,
            usage: None,
        }
    }

    /// What a person has called it, such as `J1`. None if it has only what an exporter has put in.
    pub fn given_name(&self) -> Option<&str> {
        let is_given = |text: &&str| {
            !text.is_empty()
                && !text.starts_with("=>[")
                && !text.eq_ignore_ascii_case("next assembly relationship")
        };
        let texts = match &self.usage {
            Some(usage) => [&usage.designator, &usage.name, &usage.description],
            None => [&self.name; 3],
        };
        texts.into_iter().map(|text| text.trim()).find(is_given)
    }
}
