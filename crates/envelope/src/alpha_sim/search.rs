//! Cuts a part into cells, so far as the cuts earn their faces (the paper's section 4.4).
//!
//! Each cell tries its few most promising cuts, follows the best of them, and keeps the result only
//! if it costs less than the cell in one piece. A cut may pay only after the next, so the search
//! goes on for a few cuts past the last one that did.

use std::time::{Duration, Instant};

use glam::DVec3;
use rayon::prelude::*;

use super::body::{self, Body, CellData, Side, View, shared_cost};
use super::cell::Cell;
use super::cuts::{self, Cut};
use super::free_space::{BULGE, FreePoint, free_points};
use super::options::{Choices, Rules, Scales, Splits};
use super::own_faces::{Face, OwnFaces, view_frame};
use super::reach::BallReach;
use geometry::Plane;
use geometry::model::Mesh;

/// Cuts in a row that may fail to pay.
const PATIENCE: usize = 2;
/// The work that a search may do, in triangles cut. It is counted, not timed, so that results repeat.
const EFFORT: f64 = 1.5e7;
/// What trying a cut takes besides, in the same unit.
const OVERHEAD: f64 = 3000.0;
/// A tangled mesh can make each cut a hundred times dearer. No more are tried after this time,
/// which still leaves an envelope where the process's own deadline would leave a box.
const TIME: Duration = Duration::from_secs(45);
/// No cell is cut that costs less than this many faces: two bodies have about as many.
const NOT_WORTH_CUTTING: f64 = 10.0;
/// A cell that costs this many faces tries more cuts than one that costs few.
const COSTLY: f64 = 45.0;

/// A part in its own axes, with all that does not depend on the price of a face.
pub struct PreparedPart {
    body: Mesh,
    /// By patch.
    faces: Vec<Face>,
    reach: BallReach,
    views: Vec<View>,
    free: Vec<FreePoint>,
    choices: Choices,
    pub scales: Scales,
    deadline: Instant,
}

/// Bodies that together contain a cell.
pub struct Plan {
    pub bodies: Vec<Body>,
    pub faces: f64,
    waste: f64,
}

/// A cell with its best single body.
struct Node<'a> {
    cell: Cell<'a>,
    own: OwnFaces,
    areas: Vec<f64>,
    views: Vec<View>,
    free: Vec<FreePoint>,
    best: Body,
    prisms: Vec<Body>,
}

struct Search<'a> {
    part: &'a PreparedPart,
    scales: Scales,
    rules: Rules,
}

impl PreparedPart {
    pub fn new(body: Mesh, scales: Scales, choices: Choices) -> Self {
        let faces: Vec<Face> = body
            .patches
            .iter()
            .map(|patch| Face::new(&body, patch))
            .collect();
        let (cell, reach) = (Cell::whole(&body), BallReach::new(&body, &scales));
        let directions = choices
            .views
            .clone()
            .unwrap_or_else(|| DVec3::AXES.to_vec());
        let views: Vec<View> = directions
            .par_iter()
            .map(|&direction| View::of(&cell, view_frame(direction), &reach, &scales))
            .collect();
        let outlines: Vec<_> = views
            .iter()
            .map(|view| (view.frame, &view.outline))
            .collect();
        let free = free_points(&body, &faces, &outlines, &reach, &scales);
        Self {
            body,
            faces,
            reach,
            views,
            free,
            choices,
            scales,
            deadline: Instant::now() + TIME,
        }
    }

    pub fn is_late(&self) -> bool {
        Instant::now() > self.deadline
    }

    pub fn plan(&self, rules: Rules) -> Option<Plan> {
        let search = Search {
            part: self,
            scales: self.scales.priced(rules.factor),
            rules,
        };
        let root = search.node(
            Cell::whole(&self.body),
            self.views.clone(),
            self.free.clone(),
        )?;
        Some(match &self.choices.splits {
            _ if !rules.cut => search.uncut(&root),
            Splits::Auto => search.grow(root, EFFORT, PATIENCE),
            Splits::Given(planes) => search.follow(root, planes),
        })
    }
}

impl Plan {
    fn of(body: Body) -> Self {
        Self {
            faces: body.faces,
            waste: body.waste,
            bodies: vec![body],
        }
    }

    fn joined([below, above]: [Self; 2], cut: &Cut, scales: &Scales) -> Self {
        let shared = shared_cost(cut.plane, [below.sides(), above.sides()], scales);
        let (faces, waste) = (
            below.faces + above.faces + cut.cost - shared,
            below.waste + above.waste,
        );
        Self {
            bodies: below.bodies.into_iter().chain(above.bodies).collect(),
            faces,
            waste,
        }
    }

    fn sides(&self) -> impl Iterator<Item = &Side> {
        self.bodies.iter().flat_map(|body| &body.sides)
    }

    fn cost(&self, scales: &Scales) -> f64 {
        self.waste + scales.price * self.faces
    }
}

impl<'a> Search<'a> {
    fn data<'b>(
        &'b self,
        cell: &'b Cell,
        own: &'b OwnFaces,
        areas: &'b [f64],
        free: &'b [FreePoint],
    ) -> CellData<'b> {
        CellData {
            cell,
            own,
            areas,
            free,
            reach: &self.part.reach,
            scales: &self.scales,
            choices: &self.part.choices,
            rules: self.rules,
            is_final: false,
        }
    }

    fn node(&self, cell: Cell<'a>, views: Vec<View>, free: Vec<FreePoint>) -> Option<Node<'a>> {
        let (own, areas) = cell.own(&self.part.faces, self.scales.deflection);
        let (best, prisms) = body::best(&self.data(&cell, &own, &areas, &free), &views);
        Some(Node {
            cell,
            own,
            areas,
            views,
            free,
            best: best?,
            prisms,
        })
    }

    fn uncut(&self, node: &Node) -> Plan {
        let data = CellData {
            is_final: true,
            ..self.data(&node.cell, &node.own, &node.areas, &node.free)
        };
        let finished = node
            .best
            .is_draft
            .then(|| body::best(&data, &node.views).0)
            .flatten();
        Plan::of(finished.unwrap_or_else(|| node.best.clone()))
    }

    /// None unless there is material on both sides.
    fn halves(&self, node: &Node<'a>, plane: Plane) -> Option<[Node<'a>; 2]> {
        let half = |plane: Plane| {
            let cell = node.cell.below(plane, self.scales.touch())?;
            let views = node
                .views
                .iter()
                .map(|view| view.below(plane, &cell, &self.part.reach, &self.scales))
                .collect();
            let near = cell.bounds.grown(
                (BULGE * cell.bounds.diagonal()).max(self.part.reach.halo())
                    + self.scales.clearance,
            );
            let free = node
                .free
                .iter()
                .filter(|point| plane.height(point.at) < 0.0 && near.contains(point.at))
                .copied()
                .collect();
            self.node(cell, views, free)
        };
        let (below, above) = rayon::join(|| half(plane), || half(plane.flipped()));
        Some([below?, above?])
    }

    /// The user's cuts, each through every cell that it meets.
    fn follow(&self, node: Node<'a>, planes: &[Plane]) -> Plan {
        let Some((&plane, others)) = planes.split_first() else {
            return self.uncut(&node);
        };
        match self.halves(&node, plane) {
            Some(halves) => Plan::joined(
                halves.map(|half| self.follow(half, others)),
                &Cut {
                    plane,
                    cost: 0.0,
                    promise: 0.0,
                },
                &self.scales,
            ),
            None => self.follow(node, others),
        }
    }

    fn grow(&self, node: Node<'a>, effort: f64, patience: usize) -> Plan {
        let (scales, whole) = (&self.scales, node.best.cost(&self.scales));
        let count = if whole > COSTLY * scales.price { 3 } else { 2 };
        let effort = effort - count as f64 * (node.cell.triangle_count() as f64 + OVERHEAD);
        if effort < 0.0 || self.part.is_late() || whole < NOT_WORTH_CUTTING * scales.price {
            return self.uncut(&node);
        }
        let proposals = cuts::proposals(
            &self.data(&node.cell, &node.own, &node.areas, &node.free),
            &node.views,
            &node.prisms,
            count,
        );
        let tried = proposals.into_iter().filter_map(|cut| {
            let halves = self.halves(&node, cut.plane)?;
            let shared = shared_cost(
                cut.plane,
                halves.each_ref().map(|half| half.best.sides.iter()),
                scales,
            );
            let cost = halves
                .iter()
                .map(|half| half.best.cost(scales))
                .sum::<f64>()
                + scales.price * (cut.cost - shared);
            Some((cost, cut, halves))
        });
        let chosen = tried.min_by(|a, b| (a.0 - a.1.promise).total_cmp(&(b.0 - b.1.promise)));

        let Some((cost, cut, [below, above])) = chosen else {
            return self.uncut(&node);
        };
        // Further cuts can win back the halves' waste, but hardly their faces.
        let at_best = cost
            - 0.8 * (below.best.waste + above.best.waste)
            - 0.3 * scales.price * (below.best.faces + above.best.faces - 12.0).max(0.0);
        let Some(patience) = (if cost < whole {
            Some(PATIENCE)
        } else {
            patience.checked_sub(1).filter(|_| at_best < whole)
        }) else {
            return self.uncut(&node);
        };

        let needs = [&below, &above].map(|half| {
            (half.best.cost(scales) / scales.price - 0.8 * NOT_WORTH_CUTTING).max(0.1)
                * (half.cell.triangle_count() as f64 + OVERHEAD)
        });
        let shares = needs.map(|need| effort * need.sqrt() / (needs[0].sqrt() + needs[1].sqrt()));
        let plans = rayon::join(
            || self.grow(below, shares[0], patience),
            || self.grow(above, shares[1], patience),
        );
        let cut_up = Plan::joined(plans.into(), &cut, scales);
        if cut_up.cost(scales) < whole {
            return cut_up;
        }
        // A draft may turn out dearer once it holds the whole cell.
        Some(self.uncut(&node))
            .filter(|uncut| uncut.cost(scales) <= cut_up.cost(scales))
            .unwrap_or(cut_up)
    }
}
