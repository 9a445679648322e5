//! Wavefront OBJ: its points, polygons, objects and groups. Material files are never opened.

use std::borrow::Cow;

use super::soup::{self, Soup};
use super::text;
use super::unreadable::Unreadable;

const FORMAT: &str = "OBJ";
const KEYWORDS: &[&str] = &[
    "v", "vt", "vn", "vp", "f", "l", "p", "o", "g", "s", "mtllib", "usemtl",
];

/// `start` is the plain text at the start of a file.
pub(crate) fn is_obj(start: &[u8]) -> bool {
    /// Exporters add a few statements of their own; prose has nothing else.
    const MOST_STRANGERS: usize = 3;
    let mut strangers = 0;
    for (_, line) in statements(start) {
        let mut words = text::words(&line);
        let keyword = words.next().unwrap_or_default().to_ascii_lowercase();
        if keyword == b"v" && soup::point(words).is_some() {
            return true;
        }
        strangers += usize::from(!KEYWORDS.iter().any(|known| known.as_bytes() == keyword));
        if strangers > MOST_STRANGERS {
            break;
        }
    }
    false
}

pub fn read(bytes: &[u8]) -> Result<Soup, Unreadable> {
    let (text, mut soup) = (text::plain(bytes), Soup::new());
    // A face may come before its points.
    let all_points = statements(&text).filter(|(_, line)| keyword(line) == b'v');
    for (number, line) in all_points {
        let point = soup::point(text::words(&line).skip(1));
        let no_point = || damaged(number, "has no three numbers after `v`");
        soup.points.push(point.ok_or_else(no_point)?);
    }
    let mut points_so_far = 0;
    for (number, line) in statements(&text) {
        match keyword(&line) {
            b'v' => points_so_far += 1,
            b'f' => {
                let corners: Option<Vec<u32>> = (text::words(&line).skip(1))
                    .take_while(|word| !word.starts_with(b"#"))
                    .map(|word| corner(word, points_so_far, soup.points.len()))
                    .collect();
                match corners {
                    Some(corners) if corners.len() >= 3 => soup.add_polygon(corners)?,
                    Some(_) => return Err(damaged(number, "has fewer than three corners")),
                    None => return Err(damaged(number, "names a point that the file lacks")),
                }
            }
            b'o' => soup.rename(|run| (run.object, run.group) = (soup::name_in(&line), Vec::new())),
            b'g' => soup.rename(|run| run.group = soup::name_in(&line)),
            _ if text::words(&line).next() == Some(b"surf") => {
                return Err(Unreadable::Native("a free-form OBJ"));
            }
            _ => {}
        }
    }
    Ok(soup)
}

fn damaged(line: usize, fault: &str) -> Unreadable {
    Unreadable::damaged(FORMAT, format!("line {line} {fault}"))
}

/// In lower case; zero unless it is a single letter.
fn keyword(line: &[u8]) -> u8 {
    match text::words(line).next() {
        Some([letter]) => letter.to_ascii_lowercase(),
        _ => 0,
    }
}

/// Of `7`, `7/2` or `7//3`. A negative number counts back from the last point so far.
fn corner(word: &[u8], points_so_far: i64, points: usize) -> Option<u32> {
    let digits = word.split(|&byte| byte == b'/').next()?;
    let index = match str::from_utf8(digits).ok()?.parse::<i64>().ok()? {
        back @ ..0 => points_so_far + back,
        number => number - 1,
    };
    u32::try_from(index)
        .ok()
        .filter(|&index| (index as usize) < points)
}

/// Without blank lines and comments. A backslash at a line's end joins the next to it.
fn statements(text: &[u8]) -> impl Iterator<Item = (usize, Cow<'_, [u8]>)> {
    let mut lines = text::lines(text).map(|(number, line)| (number, line.trim_ascii()));
    std::iter::from_fn(move || {
        let (number, first) = lines.find(|(_, line)| line.first().is_some_and(|&c| c != b'#'))?;
        let mut statement = Cow::Borrowed(first);
        // In Shift-JIS that byte also ends letters, so names are never continued.
        while statement.ends_with(b"\\") && b"vf".contains(&keyword(first)) {
            let joined = statement.to_mut();
            joined.pop();
            joined.push(b' ');
            joined.extend(lines.next().map_or(&[][..], |(_, line)| line));
        }
        Some((number, statement))
    })
}
