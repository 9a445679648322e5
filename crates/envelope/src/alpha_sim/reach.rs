//! Where a ball of radius α can roll from outside the part, on a coarse voxel grid.
//!
//! Only that space is worth faces: a closed cavity, or the gap between two fins, is worth none.

use glam::DVec3;

use super::grid::Grid;
use super::options::Scales;
use geometry::model::Mesh;

/// Voxels along the ball's radius.
const PER_RADIUS: f64 = 2.6;
/// In a small part the ball is no larger than this share of the diagonal.
const LARGEST_BALL: f64 = 0.2;
/// As a share of the ball's radius.
const HALO: f64 = 0.5;
/// What a volume is worth where a cable's centre could lie, where its skin could, and in the corners beside that.
const WORTH: [f64; 3] = [2.0, 1.0, 0.6];

pub struct BallReach {
    grid: Grid,
    radius: f64,
    /// For each voxel, the squared distance in voxels to the nearest place of the ball's centre.
    apart: Vec<u8>,
}

impl BallReach {
    pub fn new(body: &Mesh, scales: &Scales) -> Self {
        let radius = scales.alpha.min(LARGEST_BALL * scales.diagonal);
        let grid = Grid::around(body.bounds(), radius, radius / PER_RADIUS);
        let (voxel, mut surface) = (grid.voxel, vec![u8::MAX; grid.count()]);
        grid.visit_surface(body, |point| surface[grid.index(point)] = 0);
        let mut reach = Self {
            grid,
            radius,
            apart: Vec::new(),
        };
        // Half a voxel is lost to the grid. The least keeps the ball from slipping between marks.
        let clear = (radius / voxel - 0.5).max(1.2);
        let to_surface = reach.spread(surface, clear);
        let centres = reach.flood(|index| f64::from(to_surface[index]) >= clear * clear);
        reach.apart = reach.spread(centres, reach.limits()[1]);
        reach
    }

    /// What a unit of volume at this point is worth, unless it lies in the material.
    pub fn worth(&self, point: DVec3) -> f64 {
        let apart = f64::from(self.apart[self.grid.index(point)]);
        let [skin, corner] = self.limits().map(|limit| limit * limit);
        match apart {
            0.0 => WORTH[0],
            _ if apart <= skin => WORTH[1],
            _ if apart <= corner => WORTH[2],
            _ => 0.0,
        }
    }

    /// Whether a cable's centre could lie here.
    pub fn is_open(&self, point: DVec3) -> bool {
        self.apart[self.grid.index(point)] == 0
    }

    /// An obstacle spoils the open space this far around it, however thin it is.
    pub fn halo(&self) -> f64 {
        HALO * self.radius
    }

    /// In voxels: how far the ball's skin is from its centre, and the far end of a square corner.
    fn limits(&self) -> [f64; 2] {
        let radius = (self.radius / self.grid.voxel).max(1.7);
        [radius + 0.5, std::f64::consts::SQRT_2 * radius + 0.7]
    }

    /// Squared distances to the zeroes, exact up to `limit` voxels, one axis at a time.
    fn spread(&self, mut grid: Vec<u8>, limit: f64) -> Vec<u8> {
        for (axis, stride) in self.grid.strides().into_iter().enumerate() {
            let (before, block) = (grid.clone(), stride * self.grid.size[axis] as usize);
            for (now, before) in grid.chunks_mut(block).zip(before.chunks(block)) {
                for step in 1..=(limit as usize).min(self.grid.size[axis] as usize - 1) {
                    let (shift, cost) = (step * stride, (step * step).min(255) as u8);
                    let relax = |(value, other): (&mut u8, &u8)| {
                        *value = (*value).min(other.saturating_add(cost))
                    };
                    now[shift..].iter_mut().zip(before).for_each(relax);
                    now.iter_mut().zip(&before[shift..]).for_each(relax);
                }
            }
        }
        grid
    }

    /// Zero for the open voxels that connect to the grid's corner. The grid's whole rim is open, so
    /// a step that wraps round from one side to the other does no harm.
    fn flood(&self, is_open: impl Fn(usize) -> bool) -> Vec<u8> {
        let mut grid = vec![u8::MAX; self.grid.count()];
        let [_, row, layer] = self.grid.strides();
        let mut pending = vec![0];
        while let Some(seed) = pending.pop() {
            let is_new = |grid: &[u8], index: usize| {
                grid.get(index).is_some_and(|&value| value != 0) && is_open(index)
            };
            if !is_new(&grid, seed) {
                continue;
            }
            let start = seed - seed % row;
            let first = (start..seed)
                .rev()
                .take_while(|&index| is_new(&grid, index))
                .last()
                .unwrap_or(seed);
            let last = (seed..start + row)
                .take_while(|&index| is_new(&grid, index))
                .last()
                .unwrap_or(seed);
            grid[first..=last].fill(0);
            for shift in [row, row.wrapping_neg(), layer, layer.wrapping_neg()] {
                let mut in_run = false;
                for index in (first..=last).map(|index| index.wrapping_add(shift)) {
                    let was_in_run = std::mem::replace(&mut in_run, is_new(&grid, index));
                    pending.extend((in_run && !was_in_run).then_some(index));
                }
            }
        }
        grid
    }
}
