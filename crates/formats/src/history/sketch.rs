//! A history's sketches, checked and turned the right way round.

use glam::DVec2;

use super::file::{Figure, SketchFile, Stop};
use super::{Checked, LENGTHS, Scale};
use geometry::model::{Curve, Loop, Segment, Sketch};
use geometry::{Circle, flat};

const MOST_SEGMENTS: usize = 2000;

impl Scale {
    pub(super) fn sketch(self, file: &SketchFile) -> Checked<Sketch> {
        let figures = [&file.outline].into_iter().chain(&file.holes);
        let mut loops = figures
            .map(|figure| self.figure(figure))
            .collect::<Checked<Vec<_>>>()?;
        if loops.iter().map(|figure| figure.0.len()).sum::<usize>() > MOST_SEGMENTS {
            return Err(format!(
                "a sketch may have at most {MOST_SEGMENTS} lines and arcs"
            ));
        }
        let rings: Vec<_> = loops.iter().map(drawn).collect();
        if flat::rings_cross(&rings) {
            return Err("the sketch crosses itself".into());
        }
        for (index, figure) in loops.iter_mut().enumerate() {
            let area = flat::loop_area(figure);
            if area.abs() < LENGTHS.0.powi(2) {
                return Err("a figure of the sketch has no area".into());
            }
            let is_in = |other: usize| flat::encloses(&rings[other], rings[index][0]);
            if index > 0
                && (!is_in(0) || (1..rings.len()).any(|other| other != index && is_in(other)))
            {
                return Err(format!(
                    "`holes[{}]` must lie inside the outline, and in no other hole",
                    index - 1
                ));
            }
            if (area > 0.0) != (index == 0) {
                *figure = figure.reversed();
            }
        }
        Ok(Sketch { loops })
    }

    fn figure(self, figure: &Figure) -> Checked<Loop> {
        let stops = match figure {
            Figure::Circle { centre, radius } => {
                return Ok(Loop::circle(self.flat(*centre)?, self.radius(*radius)?));
            }
            Figure::Path(stops) => stops,
        };
        let mut corners: Vec<(DVec2, Option<DVec2>)> = Vec::new();
        let is_at = |corner: &(DVec2, Option<DVec2>), point: DVec2| {
            corner.1.is_none() && corner.0.distance(point) < LENGTHS.0
        };
        for stop in stops {
            match (stop, corners.last_mut()) {
                (Stop::Corner(at), Some(last)) if is_at(last, self.flat(*at)?) => {}
                (Stop::Corner(at), _) => corners.push((self.flat(*at)?, None)),
                (Stop::Arc { through }, Some((_, arc @ None))) => *arc = Some(self.flat(*through)?),
                (Stop::Arc { .. }, _) => return Err("each `through` must follow a corner".into()),
            }
        }
        // Many programs close a path by repeating its start.
        if let [first, .., last] = corners[..]
            && is_at(&last, first.0)
        {
            corners.pop();
        }
        if corners.len() < 2 {
            return Err("a figure of the sketch needs more corners".into());
        }
        let segment = |((start, through), (end, _))| {
            let curve = match through {
                Some(through) => arc(start, through, end)
                    .ok_or("a `through` lies in line with its two corners")?,
                None => Curve::Line,
            };
            Ok(Segment { start, curve })
        };
        flat::edges(&corners)
            .map(segment)
            .collect::<Checked<_>>()
            .map(Loop)
    }

    fn flat(self, [x, y]: [f64; 2]) -> Checked<DVec2> {
        Ok(self.point([x, y, 0.0])?.truncate())
    }
}

fn arc(start: DVec2, through: DVec2, end: DVec2) -> Option<Curve> {
    let Circle { centre, radius } = Circle::through(start, through, end)?;
    let radius = radius.copysign(flat::turn(start, through, end));
    (LENGTHS.0..=LENGTHS.1)
        .contains(&radius.abs())
        .then_some(Curve::Arc { centre, radius })
}

pub fn extent(sketch: &Sketch) -> (DVec2, DVec2) {
    flat::extent(drawn(&sketch.loops[0]))
}

fn drawn(figure: &Loop) -> Vec<DVec2> {
    /// A share of the figure's size.
    const DEVIATION: f64 = 1e-4;
    flat::flatten(figure, DEVIATION * flat::loop_area(figure).abs().sqrt())
}
