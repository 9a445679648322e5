//! Detail that no kind of edge sets apart, such as a tab that is flush with both sides of a plate.

use super::regions::with_stranded;
use super::{Candidate, Source};
use crate::feature_lod::body::Body;
use geometry::Sets;

/// The most faces in a row that may interrupt one surface.
const LONGEST_DETOUR: usize = 12;
/// The same, where the faces before and after them differ.
const LONGEST_CORNER: usize = 4;
const LARGEST_CLUSTER: usize = 150;

/// Those with an area of more than `limit` are left out.
pub fn candidates(body: &Body, limit: f64) -> Vec<Candidate> {
    let guess = |faces: Vec<usize>| Candidate::new(body, with_stranded(body, faces), Source::Guess);
    let is_small: Vec<bool> = (0..body.faces.len())
        .map(|face| Candidate::new(body, vec![face], Source::Guess).priority <= limit)
        .collect();
    let small: Vec<usize> = body.live_faces().filter(|&face| is_small[face]).collect();
    let mut found: Vec<Candidate> = small.iter().map(|&face| guess(vec![face])).collect();
    found.extend(clusters(body, small).into_iter().map(guess));
    for each in body
        .live_faces()
        .flat_map(|face| body.loops(&body.faces[face].coedges).unwrap_or_default())
    {
        let mut ring: Vec<usize> = each.iter().map(|&coedge| body.across(coedge)).collect();
        ring.dedup();
        for before in 0..ring.len() {
            let at = |step: usize| ring[(before + step) % ring.len()];
            let mut area = 0.0;
            for count in 1..=LONGEST_DETOUR.min(ring.len().saturating_sub(3)) {
                area += body.faces[at(count)].area();
                if area > limit {
                    break;
                }
                let run = || (1..=count).map(at).collect::<Vec<_>>();
                if body.coincide(at(0), at(count + 1)) {
                    // What interrupts a surface is a feature, as surely as what hangs on a loop.
                    let faces = with_stranded(body, run());
                    let is_lesser = area < body.area_of(&[at(0), at(count + 1)]) * 2.0;
                    found.push(Candidate::new(
                        body,
                        faces,
                        if is_lesser {
                            Source::Bounded
                        } else {
                            Source::Guess
                        },
                    ));
                    break;
                }
                if (2..=LONGEST_CORNER).contains(&count)
                    && (1..=count).all(|step| is_small[at(step)])
                {
                    found.push(guess(run()));
                }
            }
        }
    }
    found
}

/// Groups of adjoining faces that are all clearly smaller than those round them.
fn clusters(body: &Body, mut faces: Vec<usize>) -> Vec<Vec<usize>> {
    const CLEARLY: f64 = 1.3;
    let area = |face: usize| body.faces[face].area();
    faces.sort_by(|a, b| area(*a).total_cmp(&area(*b)));
    let (mut sets, mut found) = (Sets::new(body.faces.len()), Vec::new());
    // By each set's name; its largest face comes last.
    let mut members: Vec<Vec<usize>> = vec![Vec::new(); body.faces.len()];
    let is_useful = |cluster: &[usize]| (2..=LARGEST_CLUSTER).contains(&cluster.len());
    for face in faces {
        let mut joined = Vec::new();
        for neighbour in body.neighbours(face) {
            let mut cluster = std::mem::take(&mut members[sets.find(neighbour)]);
            let Some(&largest) = cluster.last() else {
                continue;
            };
            if is_useful(&cluster) && area(face) > CLEARLY * area(largest) {
                found.push(cluster.clone());
            }
            sets.join(face, neighbour);
            if cluster.len() > joined.len() {
                std::mem::swap(&mut cluster, &mut joined);
            }
            joined.extend(cluster);
        }
        joined.push(face);
        members[sets.find(face)] = joined;
    }
    found.extend(members.into_iter().filter(|cluster| is_useful(cluster)));
    found
}
