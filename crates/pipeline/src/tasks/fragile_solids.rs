//! Carries solids that the kernel reads well, but spoils when it writes them, over from their file.
//!
//! A face that is pinched at a vertex is such a case: the last digits decide how a reader mends it.

use std::sync::Arc;

use formats::step::{Bodies, Index, Source};
use formats::step_mesher;
use geometry::model::{Bounds, Excerpt, Part, Unit};
use kernel::Shape;

use super::write_step::as_step;

/// Two boxes around one solid's edges agree to this share of its size. They sample curves differently.
const SAME_PLACE: f64 = 0.05;

/// `part` was made from `source`, whose entities now stand for its solids that fill the boxes `fragile`.
pub fn with_fragile_solids_copied(
    part: Part,
    fragile: &[Bounds],
    source: Option<&Excerpt>,
) -> Part {
    let source = source.filter(|_| !fragile.is_empty() && part.excerpt.is_none());
    match source.and_then(|source| copy_solids(&part, fragile, source)) {
        Some(excerpt) => Part {
            excerpt: Some(Arc::new(excerpt)),
            ..part
        },
        None => part,
    }
}

/// None unless both sides have exactly one body for each box.
fn copy_solids(part: &Part, fragile: &[Bounds], source: &Excerpt) -> Option<Excerpt> {
    let is_fragile = |body: &Bodies| {
        let fills = |found: Bounds, wanted: &Bounds| {
            found.min.distance(wanted.min) + found.max.distance(wanted.max)
                < SAME_PLACE * wanted.diagonal()
        };
        step_mesher::outline(std::slice::from_ref(body)).is_some_and(|found| {
            found.solids == 1 && fragile.iter().any(|wanted| fills(found.bounds, wanted))
        })
    };
    let has_each_once = |excerpt: &Excerpt| {
        let alone = formats::step::joined(&[picked(excerpt, &is_fragile)]).ok()?;
        let index = Index::new(&alone.file.0).ok()?;
        let found = step_mesher::outline(&formats::step::top_representations(&index))?;
        (found.solids == fragile.len() as u64).then_some(())
    };
    let unit = Unit::of(source.representations.first()?.units.length)?;
    let shape = Shape::from_brep(&part.brep).ok()?;
    let written = as_step(&shape, &part.tints, unit, part.needs_pcurves).ok()?;
    has_each_once(&written).and(has_each_once(source))?;
    formats::step::joined(&[
        picked(&written, &|body| !is_fragile(body)),
        picked(source, &is_fragile),
    ])
    .ok()
}

fn picked<'a>(excerpt: &'a Excerpt, picks: &'a dyn Fn(&Bodies) -> bool) -> Source<'a> {
    Source {
        excerpt,
        picks,
        label: None,
    }
}

#[cfg(test)]
mod tests {
    use glam::DVec3;

    use super::*;
    use geometry::model::Recipe;

    #[test]
    fn a_fragile_solid_keeps_every_digit_and_its_neighbour_changes() {
        let cube = |x: f64, side: f64| {
            kernel::evaluate(&Recipe::cuboid(DVec3::X * x, DVec3::X * x + side), 0.0).unwrap()
        };
        let pair = |side| Shape::compound(&[cube(0.0, 7.25), cube(20.0, side)]).unwrap();
        let text = kernel::step::write(&pair(5.0), &[], Unit::Mm, false)
            .unwrap()
            .file;
        let text = String::from_utf8(text)
            .unwrap()
            .replace("7.25", "7.250000000000001");
        let source = formats::step::excerpt_of_file(text.as_bytes(), &[]).unwrap();

        let fragile = [cube(0.0, 7.25).edge_bounds().unwrap()];
        let part =
            with_fragile_solids_copied(pair(3.0).to_part().unwrap(), &fragile, Some(&source));
        let file = &part.excerpt.unwrap().file;
        assert!(String::from_utf8_lossy(&file.0).contains("7.250000000000001"));
        let volume = Shape::from_brep(file).unwrap().volume().unwrap();
        assert!((volume - 7.25f64.powi(3) - 27.0).abs() < 1e-6);
    }
}
