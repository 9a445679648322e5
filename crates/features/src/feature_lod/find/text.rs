//! Tells raised or sunk letters from other bosses and pockets: they come several to a face, all
//! equally shallow and about equally tall, with many sides, and they differ from each other.

use std::collections::BTreeMap;

use crate::feature_lod::{Feature, Kind};

const LEAST_LETTERS: usize = 3;
/// On average; an L has seven.
const LEAST_FACES: usize = 7;
/// A letter's depth is less than this share of its height.
const SHALLOW: f64 = 0.5;
/// Depths that agree to this many millimetres are the same.
const SAME_DEPTH: f64 = 0.01;
const TALLER: f64 = 2.0;

/// `hosts` has the face that each feature stood on.
pub fn relabel(features: &mut [Feature], hosts: &[Option<usize>]) {
    let mut lines: BTreeMap<(usize, bool, i64), Vec<(f64, usize)>> = BTreeMap::new();
    for (index, (feature, host)) in features.iter().zip(hosts).enumerate() {
        if let (Some(host), Some(height), Some(depth)) =
            (*host, feature.dimensions.length, feature.dimensions.depth)
            && matches!(
                feature.kind,
                Kind::Pocket | Kind::Slot | Kind::Boss | Kind::Rib
            )
            && depth < SHALLOW * height
        {
            lines
                .entry((
                    host,
                    feature.is_additive(),
                    (depth / SAME_DEPTH).round() as i64,
                ))
                .or_default()
                .push((height, index));
        }
    }
    for mut line in lines.into_values() {
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        let usual = line[line.len() / 2].0;
        let letters: Vec<usize> = line
            .iter()
            .filter(|(height, _)| *height < TALLER * usual)
            .map(|(_, index)| *index)
            .collect();
        let faces = || letters.iter().map(|&index| features[index].faces.len());
        if letters.len() >= LEAST_LETTERS
            && faces().sum::<usize>() >= LEAST_FACES * letters.len()
            && faces().min() != faces().max()
        {
            letters
                .iter()
                .for_each(|&index| features[index].kind = Kind::Text);
        }
    }
}
