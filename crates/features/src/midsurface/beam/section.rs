//! A beam's section, measured on its true faces.

use std::f64::consts::{PI, TAU};

use glam::{DVec2, DVec3};
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::slice::Slice;
use crate::midsurface::sampled::SampledSolid;
use geometry::flat;
use kernel::{Error, Result, Shape};

/// Figures within this share are those of a plain shape.
const ALIKE: f64 = 0.01;

/// In millimetres and the part's own axes.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
#[schema(as = BeamSection)]
pub struct Section {
    #[schema(inline)]
    pub shape: Profile,
    pub area: f64,
    /// The larger and the smaller extent. Both are the outer diameter of a round section.
    pub width: f64,
    pub height: f64,
    /// The thickness of a tube's wall; null for other shapes.
    pub wall: Option<f64>,
    /// About the principal axes, in mm⁴; the larger first.
    pub second_moments: [f64; 2],
    /// The centroid where it was measured.
    pub at: [f64; 3],
    /// The direction of `width` there.
    pub across: [f64; 3],
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
#[serde(rename_all = "snake_case")]
pub enum Profile {
    Circle,
    Tube,
    Rectangle,
    RectangularTube,
    Other,
}

impl Section {
    pub(super) fn at(solid: &SampledSolid, slice: &Slice) -> Result<Self> {
        const CORNERS: usize = 16;
        let (x, y) = slice.tangent.any_orthonormal_pair();
        let lift = |flat: DVec2| x * flat.x + y * flat.y;
        let corner = |step: usize| {
            slice.centre
                + lift(DVec2::from_angle(TAU * step as f64 / CORNERS as f64)) * 1.1 * slice.reach
        };
        let mass = Shape::flat_face(&Vec::from_iter((0..CORNERS).map(corner)))?
            .within(&solid.shape)?
            .spread()?;
        if mass.amount <= 0.0 {
            return Err(Error("its section is empty".into()));
        }
        let [xx, yy, xy] = [(x, x), (y, y), (x, y)].map(|(a, b)| a.dot(mass.inertia * b));
        let (area, mean, swing) = (mass.amount, xx.midpoint(yy), ((xx - yy) / 2.0).hypot(xy));

        let seen =
            |point: DVec3| DVec2::new(x.dot(point - mass.centre), y.dot(point - mass.centre));
        let outline: Vec<DVec2> = slice.cuts.iter().map(|cut| seen(cut.ends[0])).collect();
        let side = flat::tightest_rectangle(&geometry::hull_2d(outline.clone()), outline.len());
        let (low, high) = flat::extent_along(&outline, side);
        let size = high - low;
        let mut section = Self {
            shape: Profile::Other,
            area,
            width: size.max_element(),
            height: size.min_element(),
            wall: None,
            second_moments: [mean + swing, mean - swing],
            at: mass.centre.into(),
            across: lift(if size.x >= size.y { side } else { side.perp() }).into(),
        };
        section.name_shape(slice.reach);
        Ok(section)
    }

    /// By whether a plain shape of its size has its area and its second moments.
    fn name_shape(&mut self, reach: f64) {
        let is_near = |a: f64, b: f64| (a / b - 1.0).abs() <= ALIKE;
        let (area, [most, least], width, height) =
            (self.area, self.second_moments, self.width, self.height);
        // A ring has A = π (R² − r²) and I = A (R² + r²) / 4.
        let [outer, inner] = [1.0, -1.0].map(|sign| {
            (2.0 * most / area + sign * area / (2.0 * PI))
                .max(0.0)
                .sqrt()
        });
        let wall = (width + height - ((width + height).powi(2) - 4.0 * area).max(0.0).sqrt()) / 4.0;
        let hollow =
            |a: f64, b: f64| (a * b.powi(3) - (a - 2.0 * wall) * (b - 2.0 * wall).powi(3)) / 12.0;
        if is_near(most, least) && is_near(outer, reach) {
            let is_solid = is_near(area, PI * outer * outer);
            let outer = if is_solid { (area / PI).sqrt() } else { outer };
            (self.width, self.height) = (2.0 * outer, 2.0 * outer);
            (self.shape, self.wall) = if is_solid {
                (Profile::Circle, None)
            } else {
                (Profile::Tube, Some(outer - inner))
            };
        } else if is_near(area, width * height) {
            self.shape = Profile::Rectangle;
        } else if is_near(most, hollow(height, width)) && is_near(least, hollow(width, height)) {
            (self.shape, self.wall) = (Profile::RectangularTube, Some(wall));
        }
    }

    /// Such as `tube 20 x 20, wall 2`.
    pub fn label(&self) -> String {
        let shape = match self.shape {
            Profile::Circle => "circle",
            Profile::Tube => "tube",
            Profile::Rectangle => "rectangle",
            Profile::RectangularTube => "rectangular tube",
            Profile::Other => "section",
        };
        let wall = self
            .wall
            .map_or(String::new(), |wall| format!(", wall {wall:.3} mm"));
        format!(
            "{shape} {:.3} x {:.3} mm{wall}, area {:.3} mm2",
            self.width, self.height, self.area
        )
    }
}
