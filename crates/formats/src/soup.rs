//! Triangles as mesh files hold them: in no order, and not known to close.

use glam::DVec3;

use super::unreadable::Unreadable;

/// More would not fit into a kernel process.
pub const MOST_TRIANGLES: usize = 10_000_000;
/// In the file's unit. Anything beyond is damage, and would overflow what is computed from it.
pub const FARTHEST: f64 = 1e12;

#[derive(Debug, Default)]
pub struct Soup {
    pub points: Vec<DVec3>,
    pub triangles: Vec<[u32; 3]>,
    /// In rising order, the first at triangle zero.
    pub runs: Vec<Run>,
}

/// Triangles up to the start of the next run. Names are in the file's code page.
#[derive(Clone, Debug, Default)]
pub struct Run {
    pub start: usize,
    /// Each object is a part.
    pub object: Vec<u8>,
    /// A group may be a body, or only some of a body's faces.
    pub group: Vec<u8>,
}

impl Soup {
    pub fn new() -> Self {
        Self {
            runs: vec![Run::default()],
            ..Self::default()
        }
    }

    /// Starts a run that differs from the last one as `change` says.
    pub fn rename(&mut self, change: impl FnOnce(&mut Run)) {
        let start = self.triangles.len();
        let last = self.runs.pop_if(|last| last.start == start);
        let mut run = last
            .or_else(|| self.runs.last().cloned())
            .unwrap_or_default();
        run.start = start;
        change(&mut run);
        self.runs.push(run);
    }

    /// Each run with its triangles.
    pub fn pieces(&self) -> impl Iterator<Item = (&Run, &[[u32; 3]])> {
        let starts = self.runs.iter().skip(1).map(|run| run.start);
        let ends = starts.chain([self.triangles.len()]);
        (self.runs.iter().zip(ends))
            .map(|(run, end)| (run, &self.triangles[run.start..end]))
            .filter(|(_, triangles)| !triangles.is_empty())
    }

    pub(crate) fn add_triangle(&mut self, corners: [u32; 3]) -> Result<(), Unreadable> {
        if self.triangles.len() >= MOST_TRIANGLES {
            return Err(Unreadable::TooManyTriangles(MOST_TRIANGLES));
        }
        self.triangles.push(corners);
        Ok(())
    }

    /// Cuts a polygon into triangles by clipping its ears, since a fan would cover a concave one's bays.
    pub(crate) fn add_polygon(&mut self, mut corners: Vec<u32>) -> Result<(), Unreadable> {
        /// Clipping takes up to the cube of this many steps.
        const MOST_CLIPPED: usize = 500;
        while (4..=MOST_CLIPPED).contains(&corners.len())
            && let Some(ear) = self.ear_of(&corners)
        {
            self.add_triangle(around(&corners, ear))?;
            corners.remove(ear);
        }
        (2..corners.len())
            .try_for_each(|last| self.add_triangle([corners[0], corners[last - 1], corners[last]]))
    }

    fn ear_of(&self, corners: &[u32]) -> Option<usize> {
        let at = |corner: u32| self.points[corner as usize] - self.points[corners[0] as usize];
        let normal: DVec3 = (corners.windows(2))
            .map(|edge| at(edge[0]).cross(at(edge[1])))
            .sum();
        let turn = |a: DVec3, b: DVec3, point: DVec3| (b - a).cross(point - a).dot(normal);
        (0..corners.len()).find(|&ear| {
            let [a, b, c] = around(corners, ear).map(at);
            let is_covered = |point: DVec3| {
                ![a, b, c].contains(&point)
                    && [(a, b), (b, c), (c, a)]
                        .iter()
                        .all(|&(from, to)| turn(from, to, point) >= 0.0)
            };
            turn(a, b, c) > 0.0 && !corners.iter().map(|&corner| at(corner)).any(is_covered)
        })
    }
}

fn around(corners: &[u32], middle: usize) -> [u32; 3] {
    [corners.len() - 1, 0, 1].map(|step| corners[(middle + step) % corners.len()])
}

/// The first three words as a point.
pub fn point<'a>(mut words: impl Iterator<Item = &'a [u8]>) -> Option<DVec3> {
    let mut next = || super::text::number(words.next()?).filter(|value| value.abs() <= FARTHEST);
    Some(DVec3::new(next()?, next()?, next()?))
}

/// What follows a line's first word.
pub fn name_in(line: &[u8]) -> Vec<u8> {
    /// Each run holds a copy of its object's name.
    const LONGEST: usize = 255;
    let mut pieces = line.trim_ascii().splitn(2, u8::is_ascii_whitespace);
    let name = pieces.nth(1).unwrap_or_default().trim_ascii();
    name[..name.len().min(LONGEST)].to_vec()
}
