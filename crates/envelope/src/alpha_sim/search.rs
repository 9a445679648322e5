//! Cuts a part into cells, so far as the cuts earn their faces (the paper's section 4.4), and
//! further wherever a body would stand off too far.
//!
//! Each cell tries its few most promising cuts, follows the best of them, and keeps the result only
//! if it costs less than the cell in one piece. A cut may pay only after the next, so the search
//! goes on for a few cuts past the last one that did. A cell that lies askew gets axes of its own.

use glam::{DAffine3, DVec3};

use super::axes::turned_axes;
use super::body::{Body, CellData, Choice, View, penalty, shared_cost};
use super::cell::Cell;
use super::cuts::{self, Cut};
use super::free_space::{BULGE, FreePoint};
use super::options::{Rules, Scales, Splits};
use super::own_faces::OwnFaces;
use super::plan::Plan;
use super::prepared::PreparedPart;
use geometry::{Plane, flat};

/// What a search may spend. It is counted, not timed, so that results repeat.
const BUDGET: Budget = Budget {
    effort: 1.5e7,
    reserve: 3e7,
    patience: 2,
    turns: 2,
};
/// What trying a cut takes, in triangles: besides those, and for each point of an outline.
const OVERHEAD: (f64, f64) = (3000.0, 6.0);
/// No cell is cut that costs less than this many faces: two bodies have about as many.
const NOT_WORTH_CUTTING: f64 = 10.0;
/// A cell that costs this many faces tries more cuts than one that costs few.
const COSTLY: f64 = 45.0;
/// Axes of its own may cost a cell this much more in one piece, since its cuts will be better.
const TURNING: f64 = 1.1;

#[derive(Clone, Copy)]
struct Budget {
    /// In triangles cut.
    effort: f64,
    /// More of it, for cells that stand off too far.
    reserve: f64,
    /// Cuts in a row that may still fail to pay.
    patience: usize,
    /// How often the axes may still change.
    turns: usize,
}

/// A cell, and what is known of it.
struct Site<'a> {
    cell: Cell<'a>,
    own: OwnFaces,
    areas: Vec<f64>,
    views: Vec<View>,
    free: Vec<FreePoint>,
    probes: Vec<DVec3>,
}

struct Node<'a> {
    site: Site<'a>,
    choice: Choice,
}

struct Search<'a> {
    part: &'a PreparedPart,
    scales: Scales,
    rules: Rules,
}

pub fn plan(part: &PreparedPart, rules: Rules) -> Option<Plan> {
    let search = Search {
        part,
        scales: part.scales.under(rules),
        rules,
    };
    let root = search.root()?;
    Some(match &part.choices.splits {
        _ if !rules.cut => search.uncut(&root),
        Splits::Auto => search.cut_up(root, BUDGET),
        Splits::Given(planes) => search.follow(root, planes),
    })
}

impl Node<'_> {
    /// Of trying one cut.
    fn work(&self, scales: &Scales) -> f64 {
        let rings = self
            .site
            .views
            .iter()
            .flat_map(|view| &view.silhouette.rings);
        let edges = rings.flat_map(|ring| flat::edges(ring));
        let points: f64 = edges
            .map(|(a, b)| 1.0 + a.distance(b) / scales.spacing)
            .sum();
        self.site.cell.triangle_count() as f64 + OVERHEAD.0 + OVERHEAD.1 * points
    }
}

impl<'a> Search<'a> {
    fn data<'b>(&'b self, site: &'b Site) -> CellData<'b> {
        CellData {
            cell: &site.cell,
            own: &site.own,
            areas: &site.areas,
            free: &site.free,
            probes: &site.probes,
            around: &self.part.around,
            scales: &self.scales,
            choices: &self.part.choices,
            rules: self.rules,
            is_final: false,
            is_strict: false,
        }
    }

    fn root(&self) -> Option<Node<'a>> {
        self.node(
            self.part.cell(),
            self.part.views.clone(),
            self.part.free.clone(),
        )
    }

    fn node(&self, cell: Cell<'a>, views: Vec<View>, free: Vec<FreePoint>) -> Option<Node<'a>> {
        let (own, areas) = cell.own(&self.part.faces, self.scales.deflection);
        let probe = |point: &FreePoint| point.probe(&cell.bounds, self.part.around.halo());
        let site = Site {
            probes: free.iter().map(probe).collect(),
            cell,
            own,
            areas,
            views,
            free,
        };
        let choice = Choice::new(&self.data(&site), &site.views)?;
        Some(Node { site, choice })
    }

    fn whole(&self, node: &Node) -> Body {
        node.choice
            .nearest(&self.data(&node.site), &node.site.views)
    }

    fn uncut(&self, node: &Node) -> Plan {
        self.finished(node, self.whole(node))
    }

    fn finished(&self, node: &Node, whole: Body) -> Plan {
        let data = CellData {
            is_final: true,
            ..self.data(&node.site)
        };
        let views = &node.site.views;
        let finished = whole.is_draft.then(|| Choice::new(&data, views)).flatten();
        Plan::of(
            finished.map_or(whole, |choice| choice.nearest(&data, views)),
            &self.scales,
        )
    }

    /// A draft may fail to hold the whole cell, which then has to be cut after all.
    fn left_whole(&self, node: Node<'a>, whole: Body, budget: Budget) -> Plan {
        let was_near = whole.worst() == 0.0;
        let plan = self.finished(&node, whole);
        if plan.worst == 0.0 || !was_near || !self.rules.lofts {
            return plan;
        }
        let search = Search {
            rules: Rules {
                lofts: false,
                ..self.rules
            },
            ..*self
        };
        let Site {
            cell, views, free, ..
        } = node.site;
        search
            .node(cell, views, free)
            .map_or(plan, |node| search.cut_up(node, budget))
    }

    /// None unless there is material on both sides.
    fn halves(&self, node: &Node<'a>, plane: Plane) -> Option<[Node<'a>; 2]> {
        let (site, around, scales) = (&node.site, &self.part.around, &self.scales);
        let half = |plane: Plane| {
            let cell = site.cell.below(plane, scales.touch())?;
            let views = site
                .views
                .iter()
                .map(|view| view.below(plane, &cell, around, scales));
            let margin = (BULGE * cell.bounds.diagonal()).max(around.halo()) + scales.clearance;
            let near = cell.bounds.grown(margin);
            let is_its =
                |point: &&FreePoint| plane.height(point.at) < 0.0 && near.contains(point.at);
            let (views, free) = (
                views.collect(),
                site.free.iter().filter(is_its).copied().collect(),
            );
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
        let cut = Cut {
            plane,
            cost: 0.0,
            promise: 0.0,
        };
        match self.halves(&node, plane) {
            Some(halves) => Plan::joined(
                halves.map(|half| self.follow(half, others)),
                &cut,
                &self.scales,
            ),
            None => self.follow(node, others),
        }
    }

    fn grow(&self, node: Node<'a>, budget: Budget) -> Plan {
        self.in_own_axes(&node, budget)
            .unwrap_or_else(|| self.cut_up(node, budget))
    }

    /// None if the cell is as well off in the axes that it has.
    fn in_own_axes(&self, node: &Node, budget: Budget) -> Option<Plan> {
        let (site, cost) = (&node.site, node.choice.best.cost(&self.scales));
        let may_turn = self.rules.intricate && self.part.choices.views.is_none();
        (may_turn && cost > 0.7 * NOT_WORTH_CUTTING * self.scales.price).then_some(())?;
        let turns = budget.turns.checked_sub(1)?;
        let faces = site.own.faces.iter().zip(&site.areas);
        let directed = faces.filter_map(|(face, &area)| Some((face.surface.direction()?, area)));
        let axes = turned_axes(directed, site.areas.iter().sum())?;
        let search = Search {
            part: &self.part.turned(&site.cell, &site.free, axes),
            ..*self
        };
        let root = search
            .root()
            .filter(|root| root.choice.best.cost(&self.scales) < TURNING * cost)?;
        Some(
            search
                .cut_up(root, Budget { turns, ..budget })
                .moved(DAffine3::from_mat3(axes)),
        )
    }

    /// With what the halves cost in one piece each.
    fn best_cut(
        &self,
        node: &Node<'a>,
        whole: &Body,
        count: usize,
    ) -> Option<(f64, Cut, [Node<'a>; 2])> {
        let (site, scales) = (&node.site, &self.scales);
        let proposals = cuts::proposals(&self.data(site), &site.views, &node.choice, whole, count);
        let tried = proposals.into_iter().filter_map(|cut| {
            let halves = self.halves(node, cut.plane)?;
            let bodies = halves.each_ref().map(|half| &half.choice.best);
            let shared = shared_cost(cut.plane, bodies.map(|body| body.sides.iter()), scales);
            let cost = bodies.iter().map(|body| body.cost(scales)).sum::<f64>();
            Some((cost + scales.price * (cut.cost - shared), cut, halves))
        });
        tried.min_by(|a, b| (a.0 - a.1.promise).total_cmp(&(b.0 - b.1.promise)))
    }

    fn cut_up(&self, node: Node<'a>, mut budget: Budget) -> Plan {
        let (scales, whole) = (&self.scales, self.whole(&node));
        let is_far = whole.worst() > 0.0;
        let to_beat = whole.cost(scales) + scales.price * penalty(whole.worst());
        let count = if to_beat > COSTLY * scales.price {
            3
        } else {
            2
        };
        budget.effort -= count as f64 * node.work(scales);
        let left = budget.effort + if is_far { budget.reserve } else { 0.0 };
        let is_worth_cutting = left >= 0.0 && to_beat >= NOT_WORTH_CUTTING * scales.price;
        let Some((cost, cut, halves)) = is_worth_cutting
            .then(|| self.best_cut(&node, &whole, count))
            .flatten()
        else {
            return self.left_whole(node, whole, budget);
        };
        // Further cuts can win back the halves' waste, but hardly their faces.
        let [below, above] = halves.each_ref().map(|half| &half.choice.best);
        let faces = below.faces + above.faces;
        let waste = below.cost(scales) + above.cost(scales) - scales.price * faces;
        let at_best = cost - 0.8 * waste - 0.3 * scales.price * (faces - 12.0).max(0.0);
        budget.patience = match budget.patience.checked_sub(1) {
            _ if cost < to_beat => BUDGET.patience,
            Some(patience) if at_best < to_beat => patience,
            _ => return self.left_whole(node, whole, budget),
        };

        let needs = halves.each_ref().map(|half| {
            let faces = half.choice.best.cost(scales) / scales.price - 0.8 * NOT_WORTH_CUTTING;
            (faces.max(0.1) * half.work(scales)).sqrt()
        });
        let shares = needs.map(|need| {
            let share = need / (needs[0] + needs[1]);
            Budget {
                effort: budget.effort * share,
                reserve: budget.reserve * share,
                ..budget
            }
        });
        let [below, above] = halves;
        let plans = rayon::join(
            || self.grow(below, shares[0]),
            || self.grow(above, shares[1]),
        );
        let cut_up = Plan::joined(plans.into(), &cut, scales);
        if cut_up.cost(scales) < to_beat {
            return cut_up;
        }
        // A draft may turn out dearer once it holds the whole cell.
        Some(self.finished(&node, whole))
            .filter(|uncut| uncut.cost(scales) <= cut_up.cost(scales))
            .unwrap_or(cut_up)
    }
}
