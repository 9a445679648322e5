//! α-SIM: a solid of very few faces that contains a part (Zhu, La Rocca, Zheng and Chen;
//! `docs/internals/envelopes.md` has the whole method).
//!
//! The part is cut into cells. Each cell is projected, its silhouettes are closed by α-shapes and
//! redrawn as sketches, and it takes the best extrusion, revolve or loft. Every step only adds
//! material, and one cost decides them all: the free space lost, plus a price for each face.
//! Cutting goes on, whatever it costs, until no body stands off farther than is allowed.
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
mod grid;
mod nearness;
mod options;
pub(crate) mod own_faces;
mod plan;
mod prepared;
mod reach;
mod search;
mod silhouette;
mod surroundings;
mod teeth;
mod tubes;
mod union;

use std::sync::OnceLock;

use glam::{DAffine3, DVec3};

pub use options::{AreaError, Choices, Options, Splits, face_price};

use geometry::model::{Mesh, Recipe};
use options::{Rules, Scales};
use plan::Plan;
use prepared::PreparedPart;
use surroundings::Surroundings;
use tubes::Tubes;

/// One way to envelop a part.
pub struct Design {
    pub recipe: Recipe,
    /// The same with each loft a solid of its own, for when they cannot be united.
    pub apart: Option<Vec<Recipe>>,
    /// An estimate.
    pub faces: f64,
    /// The same, with the free space that it covers counted as faces.
    pub cost: f64,
    pub area_error: AreaError,
    /// Its farthest place as the search saw it, in stand-offs that its rules allow; 0 if it stays near.
    worst: f64,
    rules: Rules,
}

impl Design {
    /// Whether the search saw it within so many times the stand-off.
    pub fn seems_within(&self, standoffs: f64) -> bool {
        self.worst <= standoffs
    }

    /// False for one that has given up the stand-off, to be plainer.
    pub fn keeps_standoff(&self) -> bool {
        self.rules.slack <= 1.0
    }

    /// The estimate is rough, so a design that may just fit is left for the kernel to count.
    pub fn may_fit(&self, most_faces: usize) -> bool {
        self.faces <= MAY_FIT * most_faces as f64
    }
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
    /// Its pipes and slanted arms, with the rest if there is any.
    tubes: OnceLock<Option<(Tubes, Option<PreparedPart>)>>,
}

/// What is given up, step by step, when a design cannot be built. The stand-off goes last.
const STEPS_DOWN: [Rules; 8] = [
    Rules::BEST,
    Rules {
        tubes: false,
        ..Rules::BEST
    },
    Rules {
        factor: 1.25,
        lofts: false,
        tubes: false,
        ..Rules::BEST
    },
    Rules {
        factor: 1.4,
        ..Rules::CAUTIOUS
    },
    Rules {
        factor: 3.0,
        slack: 1.7,
        ..Rules::CAUTIOUS
    },
    Rules {
        factor: 10.0,
        slack: f64::INFINITY,
        ..Rules::CAUTIOUS
    },
    Rules {
        cut: false,
        lofts: false,
        tubes: false,
        slack: f64::INFINITY,
        ..Rules::BEST
    },
    Rules {
        cut: false,
        factor: 4.0,
        slack: f64::INFINITY,
        ..Rules::CAUTIOUS
    },
];
/// Under a face budget, the price rises by this factor until the design fits.
const BUDGET_STEP: f64 = 1.5;
const BUDGET_STEPS: i32 = 26;
/// A budget keeps to the stand-off up to this factor on the price.
const BUDGET_STAYS_NEAR: f64 = 3.4;
const MAY_FIT: f64 = 1.35;
/// The stand-off may force no more faces than this on one design.
const MOST_FACES: f64 = 2500.0;
const MORE_ROOM: f64 = 1.6;
/// The search overrates distances by up to this factor.
const MAY_BE_NEAR: f64 = 1.1;

impl Designer {
    /// `body` must be closed (see [`geometry::closed`]).
    pub fn new(body: &Mesh, options: &Options) -> Self {
        let frame = axes::frame(body, options.choices.views.as_deref());
        let to_own = frame.inverse();
        let body = body.moved(to_own);
        let scales = Scales::new(&body, options);
        let around = Surroundings::new(&body, &scales);
        Self {
            frame,
            part: PreparedPart::new(body, around, scales, options.choices.moved(to_own)),
            tubes: OnceLock::new(),
        }
    }

    /// The best design first, then ever plainer ones. Each is worked out only when it is asked for.
    pub fn designs(&self, max_faces: Option<usize>) -> impl Iterator<Item = Design> {
        let mut step = 0;
        let within_budget = std::iter::from_fn(move || {
            let (most, factor) = (
                max_faces.filter(|_| step < BUDGET_STEPS)?,
                BUDGET_STEP.powi(step),
            );
            let design = self.design(Rules {
                factor,
                slack: (factor / BUDGET_STAYS_NEAR).max(1.0),
                ..Rules::BEST
            })?;
            // Faces fall no faster than the price rises.
            step += ((design.faces / most as f64).log(BUDGET_STEP) as i32).max(1);
            Some(design)
        });
        let is_new_rule = |rules: &Rules| {
            rules.tubes || rules.factor > 1.0 || !rules.cut || self.tubes().is_some()
        };
        let steps_down = STEPS_DOWN
            .into_iter()
            .filter(is_new_rule)
            .filter_map(|rules| self.design(rules));
        let mut tried: Vec<Recipe> = Vec::new();
        within_budget
            .chain(steps_down)
            .filter(move |design| max_faces.is_none_or(|most| design.may_fit(most)))
            .filter(move |design| {
                let is_new = !tried.contains(&design.recipe);
                tried.push(design.recipe.clone());
                is_new
            })
    }

    /// For a design that was thought to stay near, and does not at `peak`. None after a few tries.
    pub fn closer(&self, design: &Design, peak: DVec3) -> Option<Design> {
        let mut rules =
            Some(design.rules).filter(|_| design.worst == 0.0 && design.keeps_standoff())?;
        *rules.peaks.iter_mut().find(|known| known.is_none())? =
            Some(self.frame.inverse().transform_point3(peak));
        let changed = |rules| {
            self.design(rules)
                .filter(|closer| closer.recipe != design.recipe)
        };
        // A tube is drawn as it is, whatever it covers.
        let without_tubes = || {
            changed(Rules {
                tubes: false,
                ..rules
            })
        };
        changed(rules).or_else(|| rules.tubes.then(without_tubes).flatten())
    }

    /// The best single body, which may stand off.
    pub fn in_one_piece(&self) -> Option<Design> {
        self.design(Rules {
            cut: false,
            tubes: false,
            ..Rules::BEST
        })
    }

    /// One body of the fewest faces that may stay near, if there is one. For a skin that is a loft.
    pub fn plainest(&self) -> Option<Design> {
        let rules = Rules {
            factor: 30.0,
            cut: false,
            tubes: false,
            ..Rules::BEST
        };
        self.design(rules)
            .filter(|design| design.worst <= MAY_BE_NEAR)
    }

    /// Two designs with fewer faces than the best, which still stay near.
    pub fn plainer_designs(&self) -> impl Iterator<Item = Design> {
        let plainer = [2.0, 5.0].into_iter();
        plainer.filter_map(|factor| {
            self.design(Rules {
                factor,
                ..Rules::BEST
            })
        })
    }

    /// The free space that a closed mesh around the part covers, in faces.
    pub fn waste_of(&self, envelope: &Mesh) -> f64 {
        let free = &self.part.free;
        let points = Vec::from_iter(
            free.iter()
                .map(|point| self.frame.transform_point3(point.at)),
        );
        let covered = free
            .iter()
            .zip(geometry::inside(envelope, &points))
            .filter(|(_, is_in)| *is_in);
        covered.map(|(point, _)| point.worth).sum::<f64>() / self.part.scales.price
    }

    /// How many of the part's faces are too large to be filled away.
    pub fn large_faces(&self) -> usize {
        let PreparedPart { body, scales, .. } = &self.part;
        let least = scales.alpha.min(0.1 * scales.diagonal).powi(2) * 2.0;
        let areas = body
            .patches
            .iter()
            .map(|patch| body.area_of(body.triangles_of(patch)));
        areas.filter(|&area| area >= least).count()
    }

    fn tubes(&self) -> Option<&(Tubes, Option<PreparedPart>)> {
        let PreparedPart {
            body,
            around,
            scales,
            choices,
            ..
        } = &self.part;
        let found = self.tubes.get_or_init(|| {
            let tubes = choices
                .is_free()
                .then(|| tubes::find(body, around, scales))??;
            let rest = tubes.rest(body, scales.touch());
            let rest = rest.map(|rest| self.part.without(&tubes, rest));
            Some((tubes, rest))
        });
        found.as_ref()
    }

    /// A design that would take too long to build is given more room, as long as that makes it plainer.
    fn design(&self, rules: Rules) -> Option<Design> {
        let mut design = self.design_by(rules)?;
        while design.faces > MOST_FACES
            && let slack = design.rules.slack * MORE_ROOM
            && let Some(plainer) = self.design_by(Rules {
                slack,
                ..design.rules
            })
            && plainer.faces < design.faces / MORE_ROOM.sqrt()
        {
            design = plainer;
        }
        Some(design)
    }

    fn design_by(&self, rules: Rules) -> Option<Design> {
        let scales = self.part.scales.under(rules);
        let aligned = |part: &PreparedPart| {
            let mut plan = search::plan(part, rules)?;
            align::align(&mut plan.blocks, &scales);
            Some(plan)
        };
        let with_tubes = || {
            let (tubes, rest) = rules.tubes.then(|| self.tubes())??;
            let rest = rest
                .as_ref()
                .map_or_else(|| Some(Plan::default()), aligned)?;
            Some((tubes.added_to(rest, &self.part), Some(&tubes.bores[..])))
        };
        let is_settled = rules.tubes && rules.peaks[0].is_some();
        let plain = || {
            (!is_settled)
                .then(|| aligned(&self.part))
                .flatten()
                .map(|plan| (plan, None))
        };
        let (peeled, whole) = rayon::join(with_tubes, plain);
        let plans = peeled.into_iter().chain(whole);
        let (plan, bores) = plans.min_by(|a, b| a.0.cost(&scales).total_cmp(&b.0.cost(&scales)))?;
        let (has_tubes, bores) = (bores.is_some(), bores.unwrap_or_default());
        let finished = |solids: Vec<Recipe>| {
            let drills = Vec::from_iter(bores.iter().map(|bore| bore.recipe(-scales.clearance)));
            let drilled = |solid: Recipe| match drills.is_empty() {
                true => solid,
                false => Recipe::Subtract([&[solid], &drills[..]].concat()),
            };
            Vec::from_iter(
                solids
                    .into_iter()
                    .map(|solid| drilled(solid).moved(self.frame)),
            )
        };
        let [mut united, apart] =
            [true, false].map(|unites_lofts| finished(plan.solids(unites_lofts)));
        Some(Design {
            recipe: united.pop()?,
            apart: (apart.len() > 1).then_some(apart),
            faces: plan.faces,
            cost: plan.cost(&scales) / scales.price,
            area_error: plan.area_error,
            worst: plan.worst,
            rules: Rules {
                tubes: has_tubes,
                ..rules
            },
        })
    }
}
