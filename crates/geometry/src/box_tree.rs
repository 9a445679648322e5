//! A bounding volume hierarchy: finds among many items, such as triangles or parts, by their boxes.

use glam::{DAffine3, DVec3};
use parry3d_f64::bounding_volume::Aabb;
use parry3d_f64::partitioning::{Bvh, BvhBuildStrategy};

use crate::model::Bounds;

#[derive(Clone, Copy, Debug)]
pub struct Ray {
    pub from: DVec3,
    /// Of unit length.
    pub towards: DVec3,
}

/// Items are numbered in the order of their boxes.
pub struct BoxTree(Bvh);

impl Ray {
    #[inline]
    pub fn at(&self, distance: f64) -> DVec3 {
        self.from + self.towards * distance
    }

    #[inline]
    pub fn moved(self, motion: DAffine3) -> Self {
        Self {
            from: motion.transform_point3(self.from),
            towards: motion.transform_vector3(self.towards),
        }
    }

    /// How far along the ray a box begins; `f64::MAX` if it is missed.
    #[inline]
    fn entry(self) -> impl Fn(Bounds) -> f64 {
        let inverse = self.towards.recip();
        let is_falling = inverse.cmplt(DVec3::ZERO);
        let is_sound = !self.at(1.0).is_nan();
        let longest = if is_sound { f64::MAX } else { -1.0 };
        move |Bounds { min, max }| {
            let near = (DVec3::select(is_falling, max, min) - self.from) * inverse;
            let far = (DVec3::select(is_falling, min, max) - self.from) * inverse;
            // A ray that runs in a side of the box gives NaN there, which these pass over.
            let later = |most: f64, next: f64| if next > most { next } else { most };
            let sooner = |least: f64, next: f64| if next < least { next } else { least };
            let entry = later(later(later(0.0, near.x), near.y), near.z);
            let exit = sooner(sooner(sooner(longest, far.x), far.y), far.z);
            if entry <= exit { entry } else { f64::MAX }
        }
    }
}

impl BoxTree {
    pub fn new(boxes: impl Iterator<Item = Bounds>) -> Self {
        let boxes = boxes.map(|each| Aabb::new(each.min, each.max));
        Self(Bvh::from_iter(BvhBuildStrategy::Binned, boxes.enumerate()))
    }

    pub fn bounds(&self) -> Bounds {
        bounds_of(self.0.root_aabb())
    }

    /// The items whose boxes overlap or touch `bounds`.
    pub fn overlapping(&self, bounds: Bounds) -> impl Iterator<Item = usize> {
        self.matching(move |each| each.overlaps(&bounds))
    }

    /// The items whose boxes a ray meets, in no order.
    pub fn along(&self, ray: Ray) -> impl Iterator<Item = usize> {
        let entry = ray.entry();
        self.matching(move |each| entry(each) < f64::MAX)
    }

    /// The least distance below `limit` that `measure` gives for an item, and what came with it.
    /// `measure` is told the distance to beat. No item in a box may be nearer than `at_least` says.
    #[inline]
    pub fn nearest<T>(
        &self,
        limit: f64,
        at_least: impl Fn(Bounds) -> f64,
        measure: impl Fn(usize, f64) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        let (_, best) = self.0.find_best(
            limit,
            |node, _| at_least(bounds_of(node.aabb())),
            |item, limit| measure(item as usize, limit),
        )?;
        Some(best)
    }

    /// The same, for distances along a ray.
    #[inline]
    pub fn first_along<T>(
        &self,
        ray: Ray,
        limit: f64,
        measure: impl Fn(usize, f64) -> Option<(f64, T)>,
    ) -> Option<(f64, T)> {
        self.nearest(limit, ray.entry(), measure)
    }

    /// The items whose boxes pass a test, which every box around such a box must pass too.
    pub fn matching(&self, test: impl Fn(Bounds) -> bool) -> impl Iterator<Item = usize> {
        let leaves = self.0.leaves(move |node| test(bounds_of(node.aabb())));
        leaves.map(|item| item as usize)
    }
}

#[inline]
fn bounds_of(aabb: Aabb) -> Bounds {
    let (min, max) = (aabb.mins, aabb.maxs);
    Bounds { min, max }
}
