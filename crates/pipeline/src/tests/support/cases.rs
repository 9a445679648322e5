//! Housings with things inside.

use super::{Outcome, Piece, block, cuboid, group, part};
use crate::{SolidVisibility, Verdict};
use geometry::model::Recipe;

/// 100 × 80 × 40 and open at the top, with walls of 4, and a boss and a rib on its floor.
pub fn tub() -> Recipe {
    let shell = Recipe::Subtract(vec![
        cuboid([0.0; 3], [100.0, 80.0, 40.0]),
        cuboid([4.0; 3], [96.0, 76.0, 50.0]),
    ]);
    let boss = Recipe::cylinder([20.0, 40.0, 2.0].into(), [20.0, 40.0, 14.0].into(), 5.0);
    Recipe::Unite(vec![
        shell,
        boss,
        cuboid([80.0, 10.0, 2.0], [82.0, 70.0, 12.0]),
    ])
}

/// 100 × 80 × 4, on the tub.
pub fn lid() -> Recipe {
    cuboid([0.0, 0.0, 40.0], [100.0, 80.0, 44.0])
}

/// The tub with a lid of some kind, and a cube of 10 inside.
pub fn unit(lid: Piece) -> Piece {
    let core = block("core", [10.0; 3]).at(45.0, 35.0, 4.0);
    group("unit", [part("tub", &tub()), lid, core])
}

pub fn closed_unit() -> Piece {
    unit(part("lid", &lid()))
}

impl Outcome {
    /// What the `hidden` stage says of a part's first solid.
    #[track_caller]
    pub fn visibility(&self, path: &str) -> &SolidVisibility {
        let mut solids = self.report.hidden.as_ref().unwrap().solids.iter();
        solids.find(|solid| solid.path == path).unwrap()
    }

    #[track_caller]
    pub fn verdict(&self, path: &str) -> (Verdict, bool) {
        let solid = self.visibility(path);
        (solid.verdict, solid.removed)
    }

    pub fn paths(&self) -> Vec<&str> {
        self.parts().into_iter().map(|(path, _)| path).collect()
    }
}
