//! Says where an envelope is not as near, or not as plain, as promised.

use glam::DVec3;

use crate::data::{Envelope, Node};
use crate::params::{Method, Params};
use crate::report::Warning;

pub fn shortfalls(envelope: &Envelope, params: &Params, node: &Node) -> Vec<Warning> {
    let place = |own: DVec3| {
        let DVec3 { x, y, z } = node.world.transform_point3(own);
        format!("({x:.1}, {y:.1}, {z:.1})")
    };
    let too_far = (!envelope.stays_near()).then(|| {
        let (allowed, cause) = (envelope.allowed_standoff, cause(envelope, params));
        let message = match envelope.standoff {
            Some(standoff) => format!(
                "it stands off by up to {:.2} mm at {}, where {allowed:.2} mm is allowed, because {cause}",
                standoff.bound,
                place(standoff.at)
            ),
            None => format!("it may stand off by more than {allowed:.2} mm, because {cause}"),
        };
        Warning::new("standoff_exceeded", Some(&node.path), message)
    });
    let hole = envelope.small_hole.map(|middle| {
        let message = format!(
            "a hole below the feature size stays open at {}: every envelope without it had more faces than the original, stood off too far or was not proven",
            place(middle)
        );
        Warning::new("small_hole_kept", Some(&node.path), message)
    });
    too_far.into_iter().chain(hole).collect()
}

fn cause(envelope: &Envelope, params: &Params) -> String {
    let given = &params.alpha_sim;
    if envelope.why.is_some() {
        "it fell back to a simpler shape".into()
    } else if params.method != Method::AlphaSim {
        format!("a {} was asked for", envelope.method)
    } else if given.max_faces.is_some() {
        "`max_faces` allows no closer shape".into()
    } else if given.restricts_design() {
        "`planes`, `splits`, `shapes` or `alpha` allow no closer shape".into()
    } else {
        "no closer shape was found".into()
    }
}
