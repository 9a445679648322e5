//! α-SIM: a solid of very few faces that contains a part (Zhu, La Rocca, Zheng and Chen;
//! `docs/internals/envelopes.md` has the whole method).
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
mod gears;
mod options;
pub(crate) mod own_faces;
mod reach;
mod search;
mod silhouette;
mod teeth;
mod union;

use glam::DAffine3;

pub use options::{AreaError, Choices, Options, Splits, face_price};

use geometry::model::{Mesh, Recipe};
use options::{Rules, Scales};
use search::PreparedPart;

/// One way to envelop a part.
pub struct Design {
    pub recipe: Recipe,
    /// An estimate.
    pub faces: f64,
    pub area_error: AreaError,
    /// Whether the search for cuts ran out of time.
    pub is_hurried: bool,
}

/// Works out envelopes for one part.
///
/// A plain block is its own envelope, with its six faces:
///
/// ```
/// use alphasim_envelope::alpha_sim::{Choices, Designer, Options};
/// use geometry::model::Recipe;
///
/// let block = testing::box_mesh(glam::dvec3(40.0, 30.0, 10.0));
/// let options = Options {
///     feature_size: 5.0,
///     model_diagonal: block.bounds().diagonal(),
///     deflection: 0.05,
///     choices: Choices::default(),
/// };
/// let designer = Designer::new(&geometry::closed(&block, 0.1), &options);
/// let best = designer.designs(None).next().unwrap();
///
/// let Recipe::Extrude { sketch, from, to, .. } = best.recipe else {
///     panic!("a block is one extrusion");
/// };
/// assert_eq!(sketch.loops[0].0.len(), 4);
/// let volume = geometry::flat::loop_area(&sketch.loops[0]) * (to - from);
/// assert!((volume - 40.0 * 30.0 * 10.0).abs() < 1e-6);
/// ```
pub struct Designer {
    /// From the part's own axes, in which all the work is done, into the mesh's.
    frame: DAffine3,
    part: PreparedPart,
}

/// What is given up, step by step, when a design cannot be built.
const STEPS_DOWN: [Rules; 7] = [
    Rules::BEST,
    Rules {
        factor: 1.25,
        lofts: false,
        ..Rules::BEST
    },
    Rules {
        factor: 1.4,
        ..Rules::CAUTIOUS
    },
    Rules {
        factor: 3.0,
        ..Rules::CAUTIOUS
    },
    Rules {
        factor: 10.0,
        ..Rules::CAUTIOUS
    },
    Rules {
        cut: false,
        lofts: false,
        ..Rules::BEST
    },
    Rules {
        cut: false,
        factor: 4.0,
        ..Rules::CAUTIOUS
    },
];
/// Under a face budget, the price rises by this factor until the design fits.
const BUDGET_STEP: f64 = 1.5;
const BUDGET_STEPS: i32 = 26;

impl Designer {
    /// `body` must be closed (see [`geometry::closed`]).
    pub fn new(body: &Mesh, options: &Options) -> Self {
        let frame = axes::frame(body, options.choices.views.as_deref());
        let to_own = frame.inverse();
        let body = body.moved(to_own);
        let scales = Scales::new(&body, options);
        let part = PreparedPart::new(body, scales, options.choices.moved(to_own));
        Self { frame, part }
    }

    /// The best design first, then ever plainer ones. Each is worked out only when it is asked for.
    pub fn designs(&self, max_faces: Option<usize>) -> impl Iterator<Item = Design> {
        // The estimate is rough, so a design that may just fit is left for the kernel to count.
        const MAY_FIT: f64 = 1.35;
        let budget_steps = if max_faces.is_some() { BUDGET_STEPS } else { 0 };
        let rising = (0..budget_steps).map(|step| Rules {
            factor: BUDGET_STEP.powi(step),
            ..Rules::BEST
        });
        let mut tried: Vec<Recipe> = Vec::new();
        rising
            .chain(STEPS_DOWN)
            .filter_map(|rules| self.design(rules))
            .filter(move |design| {
                max_faces.is_none_or(|most| design.faces <= MAY_FIT * most as f64)
            })
            .filter(move |design| {
                let is_new = !tried.contains(&design.recipe);
                tried.push(design.recipe.clone());
                is_new
            })
    }

    /// Two designs with fewer faces than the best, at a little and at much more free space.
    pub fn plainer_designs(&self) -> impl Iterator<Item = Design> {
        [2.0, 5.0].into_iter().filter_map(|factor| {
            self.design(Rules {
                factor,
                ..Rules::BEST
            })
        })
    }

    fn design(&self, rules: Rules) -> Option<Design> {
        let plan = self.part.plan(rules)?;
        let area_error = plan.bodies.iter().map(|body| body.area_error).sum();
        let mut blocks: Vec<Recipe> = plan
            .bodies
            .into_iter()
            .flat_map(|body| body.blocks)
            .collect();
        align::align(&mut blocks, &self.part.scales.priced(rules.factor));
        Some(Design {
            recipe: body::united(blocks)?.moved(self.frame),
            faces: plan.faces,
            area_error,
            is_hurried: self.part.is_late(),
        })
    }
}
