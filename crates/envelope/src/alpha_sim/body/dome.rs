//! The profile of a sphere about an axis through its centre. It is taken from the sphere itself,
//! since lines that clear its triangles stand too far off near the pole to be taken for its arc.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use glam::DVec2;

use super::CellData;
use super::profile::Axis;
use geometry::model::Surface;

/// The slice of a ball between two heights along the axis.
#[derive(Clone, Copy)]
pub struct Dome {
    centre: f64,
    radius: f64,
    from: f64,
    to: f64,
}

/// One for each spherical face of the cell that is round about the axis.
pub fn domes(data: &CellData, axis: &Axis) -> Vec<Dome> {
    let unspanned = |surface: Surface| match surface {
        Surface::Sphere { centre, radius, .. }
            if axis.distance_squared(centre) < data.scales.touch().powi(2) =>
        {
            Some(Dome {
                centre: axis.direction.dot(centre),
                radius,
                from: f64::INFINITY,
                to: f64::NEG_INFINITY,
            })
        }
        _ => None,
    };
    if (data.own.faces.iter()).all(|face| unspanned(face.surface).is_none()) {
        return Vec::new();
    }
    let mut by_patch = BTreeMap::new();
    for (corners, patch) in data.cell.triangles() {
        if let Some(dome) = unspanned(data.cell.surface(patch)) {
            let dome = by_patch.entry(patch).or_insert(dome);
            for height in corners.map(|corner| axis.direction.dot(corner)) {
                (dome.from, dome.to) = (dome.from.min(height), dome.to.max(height));
            }
        }
    }
    by_patch.into_values().collect()
}

impl Dome {
    /// Its ends, and heights between which a chord lies at most 3/8 of the deflection within the sphere.
    pub fn latitudes(self, deflection: f64) -> impl Iterator<Item = f64> {
        let count = (PI / (3.0 * deflection / self.radius).sqrt()).ceil();
        (1..count as usize)
            .map(move |step| self.centre + self.radius * (PI * step as f64 / count).cos())
            .filter(move |height| (self.from..self.to).contains(height))
            .chain([self.from, self.to])
    }

    pub fn holds(self, point: DVec2, touch: f64) -> bool {
        (self.from..=self.to).contains(&point.x)
            && point.distance(DVec2::X * self.centre) < self.radius + touch
    }

    /// Points of the profile at both ends, and at those of the rising `heights` that lie between.
    pub fn outline(self, heights: &[f64]) -> Vec<DVec2> {
        let between = heights.iter().filter(|&&at| self.from < at && at < self.to);
        let point = |&height: &f64| {
            let squared = self.radius.powi(2) - (height - self.centre).powi(2);
            DVec2::new(height, squared.max(0.0).sqrt())
        };
        [&self.from]
            .into_iter()
            .chain(between)
            .chain([&self.to])
            .map(point)
            .collect()
    }
}
