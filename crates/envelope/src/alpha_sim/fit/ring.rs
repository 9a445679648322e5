//! A ring of an outline, as stations that guides are anchored at.

use glam::DVec2;

use geometry::flat;

/// Stations alternate: corner k is station 2k, and the middle of the edge after it is 2k + 1.
/// Numbers may run on into a second and a third lap.
pub struct Ring<'a> {
    pub corners: &'a [DVec2],
    stations: Vec<DVec2>,
    /// Negative for a hole.
    pub area: f64,
    pub length: f64,
    pub extent: (DVec2, DVec2),
}

impl<'a> Ring<'a> {
    pub fn new(corners: &'a [DVec2]) -> Self {
        Self {
            corners,
            stations: flat::edges(corners)
                .flat_map(|(a, b)| [a, a.midpoint(b)])
                .collect(),
            area: flat::area(corners),
            length: flat::edges(corners).map(|(a, b)| a.distance(b)).sum(),
            extent: flat::extent(corners.iter().copied()),
        }
    }

    /// Stations in one lap.
    pub fn lap(&self) -> usize {
        self.stations.len()
    }

    pub fn at(&self, station: usize) -> DVec2 {
        self.stations[station % self.stations.len()]
    }

    pub fn corner(&self, index: usize) -> DVec2 {
        self.corners[index % self.corners.len()]
    }

    /// The station from `first` to `last` that is nearest to a point.
    pub fn nearest(&self, first: usize, last: usize, point: DVec2) -> usize {
        let apart = |station: &usize| self.at(*station).distance_squared(point);
        (first..=last)
            .min_by(|a, b| apart(a).total_cmp(&apart(b)))
            .unwrap_or(first)
    }
}
