//! What users choose, and the lengths and prices that follow from it.

use glam::{DAffine3, DVec3, Vec3Swizzles};
use serde::{Deserialize, Serialize};

use geometry::Plane;
use geometry::model::Mesh;

/// The paper's α and point spacing, as shares of the feature size (section 3.2).
const ALPHA: f64 = 0.95;
const SPACING: f64 = 0.5;
/// The stand-off that is allowed unless the user says otherwise, in feature sizes.
const STANDOFF: f64 = 1.5;
/// A lid stands off by the radius of its hole, so α is at most this share of the stand-off.
const ALPHA_OF_STANDOFF: f64 = 0.85;
/// A face must free this many times (feature size)² × (the part's thickness).
const FACE_PRICE: f64 = 0.42;
/// In a part that is small beside the feature size, detail is priced by this share of its diagonal.
const LARGEST_DETAIL: f64 = 0.1;
/// Beyond this share of the model's diagonal, the price grows more slowly with the feature size,
/// since there are few faces left to save and much space to lose.
const COARSE: f64 = 0.018;
/// Below this share of its box's area a part is sparse, and faces get cheaper, down to the second share.
const SPARSE: (f64, f64) = (0.7, 0.15);

#[derive(Clone, Debug)]
pub struct Options {
    pub feature_size: f64,
    /// Of the whole model that the part belongs to.
    pub model_diagonal: f64,
    /// How far the mesh may lie from the true faces.
    pub deflection: f64,
    pub choices: Choices,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct Choices {
    pub alpha: Option<f64>,
    pub spacing: Option<f64>,
    /// The directions to project along; none for the part's own.
    pub views: Option<Vec<DVec3>>,
    pub splits: Splits,
    pub extrude: bool,
    pub revolve: bool,
    pub loft: bool,
    pub clearance: f64,
    pub max_standoff: Option<f64>,
    pub max_faces: Option<usize>,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub enum Splits {
    Auto,
    Given(Vec<Plane>),
}

impl Default for Choices {
    fn default() -> Self {
        Self {
            alpha: None,
            spacing: None,
            views: None,
            splits: Splits::Auto,
            extrude: true,
            revolve: true,
            loft: true,
            clearance: 0.0,
            max_standoff: None,
            max_faces: None,
        }
    }
}

impl Options {
    /// Holes and gaps of a smaller radius close.
    pub fn alpha(&self) -> f64 {
        let most = ALPHA_OF_STANDOFF * self.choices.standoff(self.feature_size);
        (self.choices.alpha).unwrap_or((ALPHA * self.feature_size).min(most))
    }

    /// With the clearance.
    pub fn allowed_standoff(&self) -> f64 {
        self.choices.standoff(self.feature_size) + self.choices.clearance
    }
}

impl Choices {
    /// What is allowed beyond the clearance.
    pub fn standoff(&self, feature_size: f64) -> f64 {
        self.max_standoff.unwrap_or(STANDOFF * feature_size)
    }

    /// Whether the user has left views, cuts and shapes to the method.
    pub fn is_free(&self) -> bool {
        let has_all_shapes = self.extrude && self.revolve && self.loft;
        self.views.is_none() && matches!(self.splits, Splits::Auto) && has_all_shapes
    }

    pub(super) fn moved(&self, motion: DAffine3) -> Self {
        let turned = |views: &Vec<DVec3>| {
            views
                .iter()
                .map(|&view| motion.transform_vector3(view))
                .collect()
        };
        let splits = match &self.splits {
            Splits::Auto => Splits::Auto,
            Splits::Given(planes) => {
                Splits::Given(planes.iter().map(|plane| plane.moved(motion)).collect())
            }
        };
        Self {
            views: self.views.as_ref().map(turned),
            splits,
            ..self.clone()
        }
    }
}

/// How one design differs from the best.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    /// On the price of a face.
    pub factor: f64,
    /// On the stand-off.
    pub slack: f64,
    /// Places where an earlier design stood off too far, in the part's axes.
    pub peaks: [Option<DVec3>; 3],
    /// Whether pipes and slanted arms are taken out, and get bodies of their own.
    pub tubes: bool,
    /// Whether to use what Booleans find hard: intersections, splines and slanted axes.
    pub intricate: bool,
    pub lofts: bool,
    pub cut: bool,
}

impl Rules {
    pub const BEST: Self = Self {
        factor: 1.0,
        slack: 1.0,
        peaks: [None; 3],
        tubes: true,
        intricate: true,
        lofts: true,
        cut: true,
    };
    pub const CAUTIOUS: Self = Self {
        tubes: false,
        intricate: false,
        lofts: false,
        ..Self::BEST
    };
}

/// Every length and tolerance of the method.
#[derive(Clone, Copy, Debug)]
pub struct Scales {
    pub feature_size: f64,
    pub alpha: f64,
    pub spacing: f64,
    pub clearance: f64,
    /// How far a body may lie from the part, beyond the clearance.
    pub standoff: f64,
    /// How far a curved face may bulge beyond its mesh.
    pub deflection: f64,
    pub diagonal: f64,
    /// The volume of free space that one face is worth.
    pub price: f64,
    /// The price before any step down, at which a hole that a cable can pass is always kept.
    pub base_price: f64,
}

impl Scales {
    pub fn new(body: &Mesh, options: &Options) -> Self {
        let Options {
            feature_size,
            deflection,
            choices,
            ..
        } = options;
        let (diagonal, price) = (body.bounds().diagonal(), face_price(body, options));
        Self {
            feature_size: *feature_size,
            alpha: options.alpha(),
            spacing: (choices.spacing)
                .unwrap_or(SPACING * feature_size.min(options.alpha() / ALPHA)),
            // No cut could open a hole that the user's own α closes.
            standoff: (choices.standoff(*feature_size)).max(options.alpha() / ALPHA_OF_STANDOFF),
            clearance: choices.clearance,
            deflection: *deflection,
            diagonal,
            price,
            base_price: price,
        }
    }

    pub fn under(self, rules: Rules) -> Self {
        Self {
            price: self.base_price * rules.factor,
            standoff: self.standoff * rules.slack,
            ..self
        }
    }

    /// Faces and points that are this close lie on each other.
    pub fn touch(&self) -> f64 {
        touch(self.deflection)
    }
}

pub fn touch(deflection: f64) -> f64 {
    deflection / 4.0
}

/// The volume that a face must free. It grows with the part's thickness, so that the outline of a
/// thin plate is followed as closely as that of a block. `body` must lie along its own axes.
pub fn face_price(body: &Mesh, options: &Options) -> f64 {
    let size = body.bounds().size();
    // A wire has little surface for its box, and far less to lose by a face than a block in that box has.
    let box_area = 2.0 * size.dot(size.yzx());
    let sparseness = (body.area() / (SPARSE.0 * box_area)).clamp(SPARSE.1, 1.0);
    let thickness = sparseness * 3.0 / size.recip().element_sum();
    let detail = options.feature_size.min(LARGEST_DETAIL * size.length());
    let easing = (COARSE * options.model_diagonal / options.feature_size).clamp(0.3, 1.0);
    FACE_PRICE * detail * detail * thickness * easing
}

/// The paper's |S_exp − S_α| / S_exp, kept as two sums so that sketches can be added up.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct AreaError {
    difference: f64,
    expected: f64,
}

impl AreaError {
    pub fn new(expected: f64, sketched: f64) -> Self {
        Self {
            difference: (expected - sketched).abs(),
            expected,
        }
    }

    pub fn share(self) -> f64 {
        if self.expected > 0.0 {
            self.difference / self.expected
        } else {
            0.0
        }
    }
}

impl std::iter::Sum for AreaError {
    fn sum<I: Iterator<Item = Self>>(errors: I) -> Self {
        errors.fold(Self::default(), |sum, each| Self {
            difference: sum.difference + each.difference,
            expected: sum.expected + each.expected,
        })
    }
}
