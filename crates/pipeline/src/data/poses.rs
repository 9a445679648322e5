//! Where each component stands in each pose, and on the way from one to the next.

use glam::{DAffine3, DVec3};

use super::tree::Tree;
use crate::params::{Move, Turn};
use crate::report::Warning;

/// The most that a component turns in one step of a sweep.
const STEP_DEGREES: f64 = 10.0;

pub struct Poses<'a> {
    /// For each pose: its moves, and for each of them whether it carries each node.
    poses: Vec<Vec<(&'a Move, Vec<bool>)>>,
}

/// A move without its pattern.
#[derive(Clone, Copy)]
struct Motion {
    turn: Option<Turn>,
    shift: DVec3,
}

impl<'a> Poses<'a> {
    pub fn new(tree: &Tree, poses: &'a [Vec<Move>]) -> Self {
        let carried = |each: &'a Move| {
            let mut is_carried = Vec::with_capacity(tree.nodes.len());
            for (node, placed) in tree.nodes.iter().enumerate() {
                let rides_along = placed.parent.is_some_and(|parent| is_carried[parent]);
                is_carried.push(rides_along || tree.matches(node, &each.pattern));
            }
            (each, is_carried)
        };
        let poses = poses.iter().map(|pose| pose.iter().map(carried).collect());
        Self {
            poses: poses.collect(),
        }
    }

    pub fn unmatched(&self) -> Vec<Warning> {
        let idle = self.poses.iter().flatten();
        let mut warnings = Vec::new();
        for (each, _) in idle.filter(|(_, is_carried)| !is_carried.contains(&true)) {
            let pattern = each.pattern.as_str();
            let message = format!("{pattern:?} in `poses` matches no component");
            let warning = Warning::new("pattern_unmatched", None, message);
            if !warnings.contains(&warning) {
                warnings.push(warning);
            }
        }
        warnings
    }

    pub fn moves(&self, node: usize) -> bool {
        self.chains(node).any(|chain| !chain.is_empty())
    }

    /// In the model's axes: at rest, and then in each pose.
    pub fn motions(&self, node: usize) -> impl Iterator<Item = DAffine3> {
        self.chains(node).map(|chain| composed(&chain, 1.0))
    }

    /// The way from rest through the poses in their order: the start, the middle and the end of
    /// each step.
    pub fn steps(&self, node: usize) -> Vec<[DAffine3; 3]> {
        let chains: Vec<Vec<Motion>> = self.chains(node).collect();
        let mut steps = Vec::new();
        for [from, to] in chains.array_windows() {
            let (degrees, at) = way(from, to);
            let count = (degrees / STEP_DEGREES).ceil().max(1.0);
            let step = |index: u32| [0.0, 0.5, 1.0].map(|own| at((f64::from(index) + own) / count));
            let moving = |[start, middle, end]: &[DAffine3; 3]| start != middle || middle != end;
            steps.extend((0..count as u32).map(step).filter(moving));
        }
        steps
    }

    /// The moves that carry a node: none at rest, and then those of each pose.
    fn chains(&self, node: usize) -> impl Iterator<Item = Vec<Motion>> {
        let posed = self.poses.iter().map(move |pose| {
            let own = pose.iter().filter(|(_, is_carried)| is_carried[node]);
            own.map(|(each, _)| Motion {
                turn: each.rotate,
                shift: each.translate.unwrap_or_default().into(),
            })
            .collect()
        });
        std::iter::once(Vec::new()).chain(posed)
    }
}

/// The degrees that are turned on the way, and the motion at each share of it. Where both poses
/// use the same joints, each joint runs evenly from one value to the other. Otherwise the first
/// pose is undone while the second is done.
fn way<'a>(from: &'a [Motion], to: &'a [Motion]) -> (f64, impl Fn(f64) -> DAffine3 + 'a) {
    let pairs = move || from.iter().zip(to);
    let are_alike = from.len() == to.len() && pairs().all(|(a, b)| a.shares_joint_with(b));
    let degrees = if are_alike {
        pairs()
            .map(|(a, b)| (a.degrees() - b.degrees()).abs())
            .sum()
    } else {
        from.iter().chain(to).map(|each| each.degrees().abs()).sum()
    };
    let at = move |share: f64| {
        if are_alike {
            let between: Vec<Motion> = pairs().map(|(a, b)| a.towards(b, share)).collect();
            composed(&between, 1.0)
        } else {
            composed(to, share) * composed(from, 1.0 - share)
        }
    };
    (degrees, at)
}

/// A share of each motion, the first one first.
fn composed(chain: &[Motion], share: f64) -> DAffine3 {
    chain.iter().fold(DAffine3::IDENTITY, |so_far, each| {
        let turn = each.turn.map_or(DAffine3::IDENTITY, |turn| {
            let origin = DVec3::from(turn.origin);
            DAffine3::from_translation(origin)
                * DAffine3::from_axis_angle(turn.axis.into(), (share * turn.degrees).to_radians())
                * DAffine3::from_translation(-origin)
        });
        DAffine3::from_translation(share * each.shift) * turn * so_far
    })
}

impl Motion {
    fn degrees(&self) -> f64 {
        self.turn.map_or(0.0, |turn| turn.degrees)
    }

    fn shares_joint_with(&self, other: &Self) -> bool {
        let turns = self.turn.zip(other.turn);
        turns.is_none_or(|(a, b)| (a.origin, a.axis) == (b.origin, b.axis))
    }

    fn towards(&self, other: &Self, share: f64) -> Self {
        let degrees = self.degrees() + share * (other.degrees() - self.degrees());
        Self {
            turn: (self.turn.or(other.turn)).map(|turn| Turn { degrees, ..turn }),
            shift: self.shift + share * (other.shift - self.shift),
        }
    }
}
