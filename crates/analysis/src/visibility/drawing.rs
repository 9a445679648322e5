//! A model drawn along one direction. Opposite views share their pixels, so it gives two of them.

use glam::{DAffine3, DVec3};

use super::projection::{PIXELS, SIDE};
use super::scene::{Scene, Subject};
use crate::raster::fill;

const NOBODY: u32 = u32::MAX;

/// A piece of a face, the size of a pixel.
#[derive(Clone, Copy)]
pub struct Fragment {
    pub depth: f32,
    pub face: u32,
}

#[derive(Clone, Copy)]
struct Pixel {
    /// The nearest opaque fragment from either side. Depths are negated for the second.
    nearest: [Fragment; 2],
    /// The last one that covered it.
    subject: u32,
}

pub struct Drawing {
    pixels: Vec<Pixel>,
    /// With their pixels. They hide nothing.
    clear: Vec<(usize, Fragment)>,
    /// P: the pixels that each subject covers by itself.
    pub outlines: Vec<u32>,
}

/// Through a cube's faces, edges and corners; one of each opposite pair.
pub fn directions() -> impl Iterator<Item = DVec3> {
    (14..27).map(|cell| {
        (DVec3::from([cell % 3, cell / 3 % 3, cell / 9].map(f64::from)) - 1.0).normalize()
    })
}

impl Drawing {
    pub fn of(scene: &Scene, subjects: &[Subject], to_view: DAffine3) -> Self {
        let nothing = Fragment {
            depth: f32::INFINITY,
            face: NOBODY,
        };
        let empty = Pixel {
            nearest: [nothing; 2],
            subject: NOBODY,
        };
        let (mut pixels, mut clear) = (vec![empty; PIXELS], Vec::new());
        let (mut outlines, mut points) = (Vec::new(), Vec::new());
        for of_part in subjects.chunk_by(|a, b| a.part == b.part) {
            let part = of_part[0].part;
            let (mesh, motion) = (scene.mesh(part), to_view * scene.placement(part));
            points.clear();
            points.extend(mesh.points.iter().map(|&at| motion.transform_point3(at)));
            for subject in of_part {
                let (index, mut outline) = (outlines.len() as u32, 0);
                for &own in &subject.faces {
                    let (face, is_clear) =
                        (scene.number(part, own) as u32, scene.is_clear(part, own));
                    for &[a, b, c] in mesh.triangles_of(&mesh.patches[own]) {
                        let corners = [points[a as usize], points[b as usize], points[c as usize]];
                        fill(corners, [SIDE; 2], |column, row, depth| {
                            let at = row * SIDE + column;
                            let pixel = &mut pixels[at];
                            outline += u32::from(pixel.subject != index);
                            pixel.subject = index;
                            if is_clear {
                                clear.push((at, Fragment { depth, face }));
                            } else {
                                pixel.cover(depth, face);
                            }
                        });
                    }
                }
                outlines.push(outline);
            }
        }
        Self {
            pixels,
            clear,
            outlines,
        }
    }

    /// S: the pixels that anything covers.
    pub fn covered(&self) -> usize {
        self.pixels.iter().filter(|at| at.subject != NOBODY).count()
    }

    /// For each pixel, the nearest opaque fragment from one side; infinitely far where there is none.
    pub fn nearest(&self, side: usize) -> impl Iterator<Item = Fragment> {
        self.pixels.iter().map(move |pixel| pixel.nearest[side])
    }

    /// What shows from one side: in each pixel, the nearest fragment of every subject that no
    /// opaque face hides.
    pub fn shown(&self, side: usize, subject_of: &[usize]) -> Vec<(usize, Fragment)> {
        let opaque = self.nearest(side);
        let mut shown: Vec<_> = opaque
            .enumerate()
            .filter(|(_, fragment)| fragment.face != NOBODY)
            .collect();
        if self.clear.is_empty() {
            return shown;
        }
        shown.extend(self.clear.iter().filter_map(|&(at, fragment)| {
            let depth = fragment.depth * SIGNS[side];
            (depth <= self.pixels[at].nearest[side].depth)
                .then_some((at, Fragment { depth, ..fragment }))
        }));
        let owner = |(at, fragment): &(usize, Fragment)| (*at, subject_of[fragment.face as usize]);
        shown.sort_unstable_by(|a, b| {
            (owner(a).cmp(&owner(b))).then(a.1.depth.total_cmp(&b.1.depth))
        });
        shown.dedup_by_key(|each| owner(each));
        shown
    }
}

/// Of the depths, on either side.
pub const SIGNS: [f32; 2] = [1.0, -1.0];

impl Pixel {
    #[inline]
    fn cover(&mut self, depth: f32, face: u32) {
        if depth < self.nearest[0].depth {
            self.nearest[0] = Fragment { depth, face };
        }
        let depth = -depth;
        if depth < self.nearest[1].depth {
            self.nearest[1] = Fragment { depth, face };
        }
    }
}
