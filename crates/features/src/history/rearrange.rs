//! The order in which a history's features go (Lee 2005): again and again, the least significant of
//! those that are left, judged by the volume that it contributes to what is left.

use super::Selection;
use super::selection::is_material;
use geometry::model::MergedSet;

/// The step that stays at every level: of those that add, the one with most of the finished part.
pub fn base(set: &MergedSet) -> usize {
    let (whole, mut shares) = (Selection::whole(set), vec![0.0; set.items.len()]);
    for (cell, _) in set
        .cells
        .iter()
        .zip(whole.0)
        .filter(|(_, is_material)| *is_material)
    {
        cell.owners
            .iter()
            .for_each(|&item| shares[item] += cell.volume);
    }
    let steps =
        (0..set.items.len()).filter(|&item| set.items[item].step == item && set.items[item].adds);
    // Of equals the last is taken, which is then the earliest.
    steps
        .rev()
        .max_by(|&a, &b| shares[a].total_cmp(&shares[b]))
        .unwrap_or(0)
}

/// For each item that is kept, the volume that would change without it: positive if it adds.
pub fn contributions(set: &MergedSet, kept: &[bool]) -> Vec<f64> {
    // An item that changes nothing still has a sign.
    let mut sizes = vec![f64::MIN_POSITIVE; set.items.len()];
    for cell in &set.cells {
        let now = is_material(set, cell, &|item| kept[item]);
        for &owner in cell.owners.iter().filter(|&&owner| kept[owner]) {
            if is_material(set, cell, &|item| kept[item] && item != owner) != now {
                sizes[owner] += cell.volume;
            }
        }
    }
    let signed = set.items.iter().zip(sizes);
    signed
        .map(|(item, size)| if item.adds { size } else { -size })
        .collect()
}

/// The items that can go, the first to go first. `importance` turns contributions into a figure for
/// each item; above 1 it stays.
///
/// The connectivity rule: an item waits as long as the part would fall into more pieces without it
/// than the finished part has, or would hang together by an edge.
pub fn rearrange(set: &MergedSet, mut importance: impl FnMut(&[f64]) -> Vec<f64>) -> Vec<usize> {
    let whole = Selection::whole(set);
    let (pieces, pinches) = (whole.pieces(set).len(), whole.pinches(set));
    let (mut kept, mut riders) = (vec![true; set.items.len()], vec![0; set.items.len()]);
    (set.items.iter().flat_map(|item| &item.lies_on)).for_each(|&below| riders[below] += 1);
    let mut order = Vec::new();
    loop {
        let figures = importance(&contributions(set, &kept));
        let mut free: Vec<usize> = (0..kept.len())
            .filter(|&item| kept[item] && riders[item] == 0 && figures[item] <= 1.0)
            .collect();
        // Of equals, the latest in the history goes first.
        free.sort_by(|&a, &b| figures[a].total_cmp(&figures[b]).then(b.cmp(&a)));
        let holds_together_without = |&item: &usize| {
            kept[item] = false;
            let rest = Selection::of(set, &kept);
            kept[item] = true;
            (1..=pieces).contains(&rest.pieces(set).len()) && rest.pinches(set) <= pinches
        };
        let Some(next) = free.into_iter().find(holds_together_without) else {
            return order;
        };
        kept[next] = false;
        set.items[next]
            .lies_on
            .iter()
            .for_each(|&below| riders[below] -= 1);
        order.push(next);
    }
}
