//! Welds triangles, turns them the same way, and tells solids from their voids and from sheets.

use glam::DVec3;
use rustc_hash::{FxHashMap, FxHashSet};

use super::net::{Net, sides};
use geometry::model::{Bounds, Mesh, Patch, Surface};
use geometry::{flat, loops_of};

/// Points within this share of the diagonal are one.
const WELD: f64 = 1e-6;
/// A shell still bounds a solid if lids of this share of its area would close it.
const LARGEST_HOLES: f64 = 0.1;

type Shell = Vec<[u32; 3]>;

/// One patch for each shell. A void follows the shell around it, and has its solid's number.
pub fn bodies(points: &[DVec3], triangles: &[[u32; 3]]) -> Mesh {
    let mut mesh = welded(points, triangles);
    let shells = oriented(&mesh.points, &std::mem::take(&mut mesh.triangles));
    let (mut solid, mut open): (Vec<Shell>, Vec<Shell>) = shells
        .into_iter()
        .partition(|shell| encloses(&mesh, shell, 0.0));
    // Faces that were meshed each on its own share only some corners, and close only together.
    let together = open.concat();
    if encloses(&mesh, &together, 0.0) || open.iter().all(|each| !is_nearly_closed(&mesh, each)) {
        open = vec![together];
    }
    let (leaky, sheets): (Vec<Shell>, Vec<Shell>) =
        (open.into_iter()).partition(|shell| is_nearly_closed(&mesh, shell));
    solid.extend(leaky);

    for (number, shells) in (0..).zip(with_voids(&mesh, solid)) {
        (shells.into_iter()).for_each(|shell| add(&mut mesh, shell, Some(number)));
    }
    (sheets.into_iter().filter(|sheet| !sheet.is_empty()))
        .for_each(|sheet| add(&mut mesh, sheet, None));
    mesh
}

/// Whether every shell is a solid's, and has no holes.
pub fn is_closed(mesh: &Mesh) -> bool {
    (mesh.patches.iter())
        .all(|patch| patch.solid.is_some() && encloses(mesh, mesh.triangles_of(patch), 0.0))
}

/// Of the solids.
pub fn volume(mesh: &Mesh) -> f64 {
    let solid = mesh.patches.iter().filter(|patch| patch.solid.is_some());
    solid.fold(0.0, |sum, patch| {
        sum + signed_volume(mesh, mesh.triangles_of(patch))
    })
}

fn add(mesh: &mut Mesh, shell: Shell, solid: Option<u32>) {
    let first = mesh.triangles.len();
    mesh.triangles.extend(shell);
    mesh.patches.push(Patch {
        triangles: first..mesh.triangles.len(),
        surface: Surface::Free,
        solid,
    });
}

/// Without triangles that collapse, or that the file holds twice.
fn welded(points: &[DVec3], triangles: &[[u32; 3]]) -> Mesh {
    let used = triangles.iter().flatten().map(|&at| points[at as usize]);
    let bounds = Bounds::around(used);
    let grain = (WELD * bounds.diagonal()).max(f64::MIN_POSITIVE);
    let (mut mesh, mut numbers) = (Mesh::default(), FxHashMap::default());
    let mut seen = FxHashSet::default();
    for triangle in triangles {
        let [a, b, c] = triangle.map(|corner| {
            let point = points[corner as usize];
            let cell = ((point - bounds.min) / grain).round().as_ivec3();
            *numbers.entry(cell).or_insert_with(|| {
                mesh.points.push(point);
                mesh.points.len() as u32 - 1
            })
        });
        if a != b && b != c && c != a && seen.insert([a, b, c].min([b, c, a]).min([c, a, b])) {
            mesh.triangles.push([a, b, c]);
        }
    }
    mesh
}

/// The connected pieces, in each of which all triangles face the way that most of them did.
fn oriented(points: &[DVec3], triangles: &[[u32; 3]]) -> Vec<Shell> {
    let net = Net::new(points, triangles);
    let mut is_turned: Vec<Option<bool>> = vec![None; triangles.len()];
    let mut shells = Vec::new();
    for seed in net.all() {
        let members = net.grow(&[seed], |triangle| {
            let like_a_neighbour = net.borders(triangle).find_map(|(side, other)| {
                let runs_the_same_way = sides(net.corners(other?)).contains(&side);
                Some(is_turned[other? as usize]? != runs_the_same_way)
            });
            let slot = &mut is_turned[triangle as usize];
            slot.is_none() && slot.replace(like_a_neighbour.unwrap_or(false)).is_none()
        });
        let turned = |triangle: u32| is_turned[triangle as usize] == Some(true);
        let most_are = 2 * members.iter().filter(|&&each| turned(each)).count() > members.len();
        let facing = |&each: &u32| match net.corners(each) {
            [a, b, c] if turned(each) != most_are => [a, c, b],
            corners => corners,
        };
        if !members.is_empty() {
            shells.push(members.iter().map(facing).collect());
        }
    }
    shells
}

fn is_nearly_closed(mesh: &Mesh, shell: &[[u32; 3]]) -> bool {
    encloses(mesh, shell, LARGEST_HOLES)
}

/// Whether it holds a volume, with holes of at most this share of its area.
fn encloses(mesh: &Mesh, shell: &[[u32; 3]], holes: f64) -> bool {
    let lid = |rim: &Vec<u32>| {
        let at = |corner: u32| mesh.points[corner as usize] - mesh.points[rim[0] as usize];
        let twice: DVec3 = flat::edges(rim).map(|(a, b)| at(a).cross(at(b))).sum();
        twice.length() / 2.0
    };
    let rims = loops_of(shell.iter().flat_map(|&triangle| sides(triangle)));
    let area = mesh.area_of(shell);
    rims.iter().map(lid).sum::<f64>() <= holes.max(WELD) * area
        && signed_volume(mesh, shell).abs() > WELD * area * area.sqrt()
}

fn signed_volume(mesh: &Mesh, shell: &[[u32; 3]]) -> f64 {
    let origin = shell
        .first()
        .map_or(DVec3::ZERO, |&first| mesh.corners(first)[0]);
    let cone = |&each: &[u32; 3]| mesh.area_vector(each).dot(mesh.corners(each)[0] - origin) / 3.0;
    shell.iter().map(cone).sum()
}

/// Each solid's shells. One that faces inwards is a void, or else a solid that is inside out.
fn with_voids(mesh: &Mesh, shells: Vec<Shell>) -> Vec<Vec<Shell>> {
    let bounds = |shell: &Shell| Bounds::around(shell.iter().flat_map(|&each| mesh.corners(each)));
    let (outward, inward): (Vec<Shell>, Vec<Shell>) =
        (shells.into_iter()).partition(|shell| signed_volume(mesh, shell) > 0.0);
    let boxes: Vec<Bounds> = outward.iter().map(bounds).collect();
    let mut solids: Vec<Vec<Shell>> = outward.into_iter().map(|shell| vec![shell]).collect();
    for mut shell in inward {
        let own = bounds(&shell);
        let is_around = |&index: &usize| {
            let outer = &solids[index][0];
            (boxes[index].contains(own.min) && boxes[index].contains(own.max))
                && winding(mesh, outer, mesh.corners(shell[0])[0]) > 0.5
        };
        match (0..boxes.len()).find(is_around) {
            Some(solid) => solids[solid].push(shell),
            None => {
                shell.iter_mut().for_each(|triangle| triangle.swap(1, 2));
                solids.push(vec![shell]);
            }
        }
    }
    solids
}

/// One inside the shell and zero outside, from its solid angle (Van Oosterom and Strackee, 1983).
fn winding(mesh: &Mesh, shell: &[[u32; 3]], point: DVec3) -> f64 {
    let half_angle = |&triangle: &[u32; 3]| {
        let [a, b, c] = (mesh.corners(triangle)).map(|corner| (corner - point).normalize_or_zero());
        a.dot(b.cross(c))
            .atan2(1.0 + a.dot(b) + b.dot(c) + c.dot(a))
    };
    shell.iter().map(half_angle).sum::<f64>() / std::f64::consts::TAU
}
