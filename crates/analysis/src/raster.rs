//! The pixels that a triangle covers.

use glam::DVec3;

/// In pixels. A triangle covers the centres this near to it, so that none slips between two.
const SLACK: f64 = 1e-6;

/// Calls `plot` with the column, the row and the depth of each pixel whose centre the triangle
/// covers. Pixel (0, 0) has its centre at x = y = 1.
#[inline]
pub fn fill(
    [mut a, mut b, mut c]: [DVec3; 3],
    [width, height]: [usize; 2],
    mut plot: impl FnMut(usize, usize, f32),
) {
    let (low, high) = (a.min(b).min(c), a.max(b).max(c));
    let rows = centres(low.y, high.y, height);
    if rows.is_empty()
        || centres(low.x, high.x, width).is_empty()
        || (b - a).cross(c - a).z.abs() < SLACK * SLACK
    {
        return;
    }
    if a.y > b.y {
        (a, b) = (b, a);
    }
    if b.y > c.y {
        (b, c) = (c, b);
    }
    if a.y > b.y {
        (a, b) = (b, a);
    }
    for row in rows {
        let y = ((row + 1) as f64).max(a.y).min(c.y);
        let on = |from: DVec3, to: DVec3| {
            from + (to - from) * ((y - from.y) / (to.y - from.y).max(f64::MIN_POSITIVE))
        };
        let (long, short) = (on(a, c), if y < b.y { on(a, b) } else { on(b, c) });
        let (left, right) = if long.x < short.x {
            (long, short)
        } else {
            (short, long)
        };
        let slope = (right.z - left.z) / (right.x - left.x).max(SLACK);
        for column in centres(left.x, right.x, width) {
            let depth = left.z + slope * ((column + 1) as f64 - left.x);
            plot(column, row, depth as f32);
        }
    }
}

/// The rows or columns, from 0, whose centres lie between two coordinates.
#[inline]
fn centres(from: f64, to: f64, count: usize) -> std::ops::Range<usize> {
    (from - SLACK) as u32 as usize..((to + SLACK) as u32 as usize).min(count)
}

#[cfg(test)]
mod tests {
    use glam::dvec3;

    #[test]
    fn a_triangle_covers_the_centres_in_it_and_on_it_at_the_depth_of_its_plane() {
        let on_plane = |x: f64, y: f64| dvec3(x, y, 2.0 * x - y);
        let corners = [(-2.0, 1.0), (6.0, 1.0), (-2.0, 9.0)].map(|(x, y)| on_plane(x, y));
        let mut found = Vec::new();
        super::fill(corners, [5, 4], |column, row, depth| {
            found.push((column + 1, row + 1, depth))
        });
        let centres = (1..=4).flat_map(|y| (1..=5).map(move |x| (x, y)));
        let covered = centres.filter(|(x, y)| x + y <= 7);
        let expected = covered.map(|(x, y)| (x, y, on_plane(x as f64, y as f64).z as f32));
        assert_eq!(found, Vec::from_iter(expected));
    }
}
