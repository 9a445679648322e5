//! Surfaces that only the kernel can evaluate, and those among them that are planes or cylinders
//! in disguise.

use glam::{DMat2, DVec2, DVec3, Vec2Swizzles};

use geometry::model::Surface;
use kernel::Result;
use kernel::boundary::{Atlas, Span};

/// Points along each side of the grid from which a search for the nearest point starts.
const GRID: usize = 7;
const NEWTON_STEPS: usize = 12;
/// A step of less than this many millimetres ends that search.
const SETTLED: f64 = 1e-8;

pub struct FreeForm {
    atlas: Atlas,
    face: usize,
    pub poles: usize,
    /// Whether u and v trade places, so that u is the one that closes.
    pub swapped: bool,
    closed: bool,
    low: DVec2,
    high: DVec2,
    /// Over the face: parameters, point and normal.
    grid: Vec<(DVec2, DVec3, DVec3)>,
}

impl FreeForm {
    pub fn new(atlas: &Atlas, face: usize, poles: usize) -> Result<Self> {
        let domain = atlas.domain(face)?;
        let swapped = domain.closed[1] && !domain.closed[0];
        let corners = |spans: &[Span]| {
            let (u, v) = (&spans[usize::from(swapped)], &spans[usize::from(!swapped)]);
            (DVec2::new(u.from, v.from), DVec2::new(u.to, v.to))
        };
        let ((low, high), (first, last)) = (corners(&domain.surface), corners(&domain.face));
        let closed = domain.closed.contains(&true);
        let mut surface = Self {
            atlas: atlas.clone(),
            face,
            poles,
            swapped,
            closed,
            low,
            high,
            grid: Vec::new(),
        };
        let share = |index: usize| index as f64 / (GRID - 1) as f64;
        for index in 0..GRID * GRID {
            let uv = first + (last - first) * DVec2::new(share(index % GRID), share(index / GRID));
            let [point, du, dv] = surface.at(uv);
            surface
                .grid
                .push((uv, point, du.cross(dv).normalize_or_zero()));
        }
        Ok(surface)
    }

    pub fn period(&self) -> Option<f64> {
        self.closed.then_some(self.high.x - self.low.x)
    }

    pub fn middle(&self) -> DVec3 {
        self.grid[self.grid.len() / 2].1
    }

    /// Not a number where the kernel fails, which no check accepts.
    pub fn at(&self, uv: DVec2) -> [DVec3; 3] {
        let uv = self.confined(uv);
        let found = self
            .atlas
            .surface_point(self.face, if self.swapped { uv.yx() } else { uv });
        let [point, du, dv] = found.unwrap_or([DVec3::NAN; 3]);
        if self.swapped {
            [point, dv, du]
        } else {
            [point, du, dv]
        }
    }

    pub fn locate(&self, point: DVec3) -> DVec2 {
        let nearest = self.grid.iter().min_by(|a, b| {
            a.1.distance_squared(point)
                .total_cmp(&b.1.distance_squared(point))
        });
        let mut uv = nearest.map_or(self.low, |sample| sample.0);
        for _ in 0..NEWTON_STEPS {
            let [on, du, dv] = self.at(uv);
            let metric = DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
            let step = metric.inverse() * DVec2::new(du.dot(point - on), dv.dot(point - on));
            if !step.is_finite() {
                break;
            }
            let before = uv;
            uv = self.confined(before + step);
            if (du * (uv.x - before.x) + dv * (uv.y - before.y)).length() < SETTLED {
                break;
            }
        }
        uv
    }

    fn confined(&self, mut uv: DVec2) -> DVec2 {
        if let Some(period) = self.period() {
            uv.x = self.low.x + (uv.x - self.low.x).rem_euclid(period);
        }
        uv.max(self.low).min(self.high)
    }

    /// The plane or cylinder that the face lies on.
    pub fn analytic(&self, tolerance: f64) -> Option<Surface> {
        let &(_, origin, normal) = self
            .grid
            .get(self.grid.len() / 2)
            .filter(|sample| sample.2 != DVec3::ZERO)?;
        let points = || self.grid.iter().map(|sample| sample.1);
        if points().all(|point| normal.dot(point - origin).abs() <= tolerance) {
            return Some(Surface::Plane { origin, normal });
        }
        // The axis is square to every normal, and all the normals meet it.
        let turn = |sample: &&(DVec2, DVec3, DVec3)| normal.cross(sample.2).length();
        let &(_, other, other_normal) = self
            .grid
            .iter()
            .max_by(|a, b| turn(a).total_cmp(&turn(b)))?;
        let axis = normal.cross(other_normal).try_normalize()?;
        let across = axis.cross(other_normal);
        let depth = across.dot(other - origin) / across.dot(normal);
        let (centre, radius) = (origin + normal * depth, depth.abs());
        let fits =
            points().all(|point| (axis.cross(point - centre).length() - radius).abs() <= tolerance);
        fits.then_some(Surface::Cylinder {
            origin: centre,
            axis,
            radius,
        })
    }
}
