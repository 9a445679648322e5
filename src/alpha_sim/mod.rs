//! α-SIM: a solid of very few faces that contains a part (Zhu, La Rocca, Zheng, van Tooren and
//! Chen, "Geometry simplification for 3D routing"; `docs/method.md` has the whole method).
//!
//! The part is cut into cells. Each cell is projected, its silhouettes are closed by α-shapes and
//! redrawn as sketches, and it takes the best extrusion, revolve or loft. Every step only adds
//! material, and one cost decides them all: the free space lost, plus a price for each face.
//!
//! Nothing here calls the kernel. The result is a [`Recipe`].

pub mod access;
mod align;
mod alpha_shape;
mod axes;
mod body;
mod cell;
mod corners;
mod cuts;
mod fit;
mod free_space;
mod options;
pub mod own;
mod reach;
mod search;
mod silhouette;

use glam::DAffine3;

pub use options::{AreaError, Choices, Options, Splits, face_price};

use crate::model::{Mesh, Recipe};
use options::{Rules, Scales};
use search::Stock;

/// One way to envelop a part.
pub struct Design {
    pub recipe: Recipe,
    /// An estimate.
    pub faces: f64,
    pub area_error: AreaError,
}

pub struct Designer {
    /// From the part's own axes, in which all the work is done, into the mesh's.
    frame: DAffine3,
    stock: Stock,
    max_faces: Option<usize>,
}

/// What is given up, step by step, when a design cannot be built: the factor on the price of a
/// face, and whether bodies may be intricate, and the part be cut.
const STEPS_DOWN: [(f64, bool, bool); 6] = [
    (1.0, true, true),
    (1.3, false, true),
    (3.0, false, true),
    (10.0, false, true),
    (1.0, true, false),
    (4.0, false, false),
];
/// Under a face budget, the price rises by this factor until the design fits.
const BUDGET_STEP: f64 = 1.5;
const BUDGET_STEPS: i32 = 26;

impl Designer {
    /// `body` must be closed (see [`crate::geometry::closed`]).
    pub fn new(body: &Mesh, options: &Options) -> Self {
        let frame = axes::frame(body, options.choices.views.as_deref());
        let to_own = frame.inverse();
        let body = body.moved(to_own);
        let scales = Scales::new(&body, options);
        let stock = Stock::new(body, scales, options.choices.moved(to_own));
        Self {
            frame,
            stock,
            max_faces: options.choices.max_faces,
        }
    }

    /// The best design first, then ever plainer ones. Each is worked out only when it is asked for.
    pub fn designs(&self) -> impl Iterator<Item = Design> {
        // The estimate is rough, so a design that may just fit is left for the kernel to count.
        const MAY_FIT: f64 = 1.35;
        let budget_steps = if self.max_faces.is_some() {
            BUDGET_STEPS
        } else {
            0
        };
        let rising = (0..budget_steps).map(|step| (BUDGET_STEP.powi(step), true, true));
        let mut tried: Vec<Recipe> = Vec::new();
        rising
            .chain(STEPS_DOWN)
            .filter_map(|(factor, intricate, cut)| {
                self.design(Rules {
                    factor,
                    intricate,
                    cut,
                })
            })
            .filter(|design| {
                self.max_faces
                    .is_none_or(|most| design.faces <= MAY_FIT * most as f64)
            })
            .filter(move |design| {
                let is_new = !tried.contains(&design.recipe);
                tried.push(design.recipe.clone());
                is_new
            })
    }

    fn design(&self, rules: Rules) -> Option<Design> {
        let plan = self.stock.plan(rules)?;
        let area_error = plan.bodies.iter().map(|body| body.area_error).sum();
        let mut blocks: Vec<Recipe> = plan
            .bodies
            .into_iter()
            .flat_map(|body| body.blocks)
            .collect();
        align::align(&mut blocks, &self.stock.scales.priced(rules.factor));
        Some(Design {
            recipe: body::united(blocks)?.moved(self.frame),
            faces: plan.faces,
            area_error,
        })
    }
}
