//! Makes bodies of loose triangles, and finds the planes and cylinders that they were meshed from.
//!
//! α-SIM draws its sketches on a part's own faces. A mesh file has none, so without this a shaft
//! would get a polygon for its envelope.

mod flats;
mod net;
mod refine;
mod round;
mod shells;

pub use shells::{bodies, is_closed, volume};

use geometry::model::{Mesh, Patch, Surface};
use net::Net;

/// Triangles that are taken for one face.
struct Region {
    triangles: Vec<u32>,
    surface: Surface,
}

/// `bodies` with a patch for each face. Round faces lie within `deflection` of their surfaces, and
/// have only gained material to get there. The points include those of the original facets, for
/// the containment check to test.
pub fn with_surfaces(bodies: &Mesh, deflection: f64) -> Mesh {
    let net = Net::new(&bodies.points, &bodies.triangles);
    let flats = flats::Flats::new(&net);
    let mut regions = round::regions(&net, &flats);
    flats.add_regions(&net, &mut regions);

    let shell_of = |region: &Region| {
        let first = region.triangles[0] as usize;
        (bodies.patches).partition_point(|shell| shell.triangles.end <= first)
    };
    regions.sort_by_cached_key(shell_of);
    let mut mesh = Mesh {
        points: bodies.points.clone(),
        ..Mesh::default()
    };
    for region in &regions {
        let first = mesh.triangles.len();
        (mesh.triangles).extend(region.triangles.iter().map(|&each| net.corners(each)));
        mesh.patches.push(Patch {
            triangles: first..mesh.triangles.len(),
            surface: region.surface,
            solid: bodies.patches[shell_of(region)].solid,
        });
    }
    refine::round_off(&mut mesh, deflection);
    mesh
}
