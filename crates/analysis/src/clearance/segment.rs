//! The nearest points of a straight segment and a box, another segment or a triangle.

use glam::{DAffine3, DVec3};

use geometry::model::Bounds;

#[derive(Clone, Copy, Debug)]
pub struct Segment {
    pub from: DVec3,
    pub to: DVec3,
}

/// Where a segment and a surface are nearest.
#[derive(Clone, Copy, Debug)]
pub struct Approach {
    pub distance: f64,
    pub on_segment: DVec3,
    pub on_surface: DVec3,
}

impl Approach {
    pub fn between(on_segment: DVec3, on_surface: DVec3) -> Self {
        Self {
            distance: on_segment.distance(on_surface),
            on_segment,
            on_surface,
        }
    }

    pub fn nearest(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        (all.into_iter()).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }
}

impl Segment {
    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            from: motion.transform_point3(self.from),
            to: motion.transform_point3(self.to),
        }
    }

    fn nearest_to(self, point: DVec3) -> DVec3 {
        let along = self.to - self.from;
        let share = along.dot(point - self.from) / along.length_squared().max(f64::MIN_POSITIVE);
        self.from + along * share.clamp(0.0, 1.0)
    }

    /// No more than the distance to a box: the wider of two gaps, that to the segment's own box and
    /// that along the line to the box's centre.
    pub fn at_least_from(self, other: Bounds) -> f64 {
        let (low, high) = (self.from.min(self.to), self.from.max(self.to));
        let between_boxes = (other.min - high).max(low - other.max).max(DVec3::ZERO);
        let centre = other.centre();
        let towards = centre - self.nearest_to(centre);
        let length = towards.length().max(f64::MIN_POSITIVE);
        let along_line = length - towards.abs().dot(other.size() / 2.0) / length;
        between_boxes.length().max(along_line)
    }

    pub fn to_segment(self, other: Self) -> Approach {
        let (along, across) = (self.to - self.from, other.to - other.from);
        let normal = along.cross(across);
        // Where the two lines are nearest; anywhere, if they are parallel.
        let share = (other.from - self.from).cross(across).dot(normal)
            / normal.length_squared().max(f64::MIN_POSITIVE);
        let on_other = other.nearest_to(self.from + along * share.clamp(0.0, 1.0));
        Approach::between(self.nearest_to(on_other), on_other)
    }

    /// To a triangle, without those of its sides that are `left_out`. Side 0 starts at corner 0.
    pub fn to_triangle(self, corners: [DVec3; 3], left_out: [bool; 3]) -> Option<Approach> {
        let side = |index: usize| Self {
            from: corners[index],
            to: corners[(index + 1) % 3],
        };
        let to_sides = (0..3)
            .filter(|&index| !left_out[index])
            .map(|index| self.to_segment(side(index)));
        let Some(normal) = (corners[1] - corners[0])
            .cross(corners[2] - corners[0])
            .try_normalize()
        else {
            return Approach::nearest(to_sides);
        };
        let is_over = |point: DVec3| {
            let mut sides = (0..3).map(side);
            sides.all(|Self { from, to }| (to - from).cross(point - from).dot(normal) >= 0.0)
        };
        let [start, end] = [self.from, self.to].map(|point| normal.dot(point - corners[0]));
        if start * end < 0.0 {
            let crossing = self.from.lerp(self.to, start / (start - end));
            if is_over(crossing) {
                return Some(Approach::between(crossing, crossing));
            }
        }
        let to_inside = [(self.from, start), (self.to, end)]
            .into_iter()
            .filter(|(point, _)| is_over(*point))
            .map(|(point, height)| Approach::between(point, point - normal * height));
        Approach::nearest(to_inside.chain(to_sides))
    }
}
