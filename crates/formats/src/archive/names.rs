//! Names within an archive: where they lead, and which model is meant.

use super::{Archive, Entry, Unreadable};
use crate::text::folded;

/// How many names an error lists.
const MOST_LISTED: usize = 10;

/// Where `path` leads from `folder`, with `/` between its steps; none if that is outside.
pub fn inside(folder: &str, path: &str) -> Option<String> {
    if path.starts_with(['/', '\\']) || path.as_bytes().get(1) == Some(&b':') {
        return None;
    }
    let mut steps = Vec::new();
    for step in folder.split('/').chain(path.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => drop(steps.pop()?),
            step => steps.push(step),
        }
    }
    Some(steps.join("/"))
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or_default()
}

/// What macOS adds beside each file.
pub fn is_litter(path: &str) -> bool {
    path.split('/').any(|step| step == "__MACOSX") || file_name(path).starts_with("._")
}

/// Without folders, and without the extensions of its format and its packing.
pub fn stem(path: &str) -> &str {
    let name = file_name(path);
    let packed = name.strip_suffix(".gz").or(name.strip_suffix(".GZ"));
    let name = packed.unwrap_or(name);
    let split = name.rsplit_once('.').filter(|(bare, _)| !bare.is_empty());
    split.map_or(name, |(bare, _)| bare)
}

fn is_namesake(one: &str, other: &str) -> bool {
    folded(stem(one)) == folded(stem(other))
}

impl Archive {
    /// The model that the model `from` means by `reference`. Exporters write paths of their own
    /// machine, in any letter case, so the file's name alone will do where the path leads nowhere.
    pub fn resolve(&self, from: usize, reference: &str) -> Option<usize> {
        let from_name = &self.models[from].name;
        let folder = &from_name[..from_name.len() - file_name(from_name).len()];
        let path = inside(folder, reference).unwrap_or_default();
        let (lower_path, name) = (folded(&path), folded(file_name(reference)));
        let likeness = |index: usize| {
            let Entry {
                name: other, kind, ..
            } = &self.models[index];
            (is_namesake(other, reference) && (index != from || *other == path)).then(|| {
                let is_near = other.starts_with(folder);
                let has_name = folded(file_name(other)) == name;
                let has_path = folded(other) == lower_path;
                (
                    *other == path,
                    has_path,
                    has_name,
                    is_near,
                    std::cmp::Reverse(*kind),
                )
            })
        };
        let ranked = (0..self.models.len()).filter_map(|index| Some((likeness(index)?, index)));
        ranked
            .rev()
            .max_by_key(|(rank, _)| *rank)
            .map(|(_, index)| index)
    }

    /// The model to read: the one that is `asked` for, or the only one that no other uses.
    pub fn root(&mut self, asked: Option<&str>, is_used: &[bool]) -> Result<usize, Unreadable> {
        let all = 0..self.models.len();
        let mut tops: Vec<usize> = match asked {
            Some(asked) => self.named(asked)?,
            None => all.clone().filter(|&index| !is_used[index]).collect(),
        };
        if self.models.is_empty() {
            return Err(self.refusal(0).unwrap_or(Unreadable::NothingInArchive));
        }
        if tops.is_empty() {
            // They all use each other, which reading any of them will report.
            return Ok(0);
        }
        // One model in several formats is meant once, in its most exact.
        let best_of = |index: usize| {
            let name = &self.models[index].name;
            let namesakes = all.clone().map(|other| &self.models[other]);
            namesakes
                .filter(|other| is_namesake(&other.name, name))
                .map(|other| other.kind)
                .min()
        };
        if asked.is_none() && tops.len() <= MOST_LISTED {
            tops.retain(|&index| best_of(index) == Some(self.models[index].kind));
        }
        match tops[..] {
            [only] => Ok(only),
            _ => Err(Unreadable::AmbiguousRoot {
                first: self.models[tops[0]].name.clone(),
                models: self.listed(&tops),
            }),
        }
    }

    /// By whole path, or else by its last steps. Never empty.
    fn named(&mut self, asked: &str) -> Result<Vec<usize>, Unreadable> {
        let path = inside("", asked.trim().trim_start_matches(['/', '\\']));
        let wanted = format!("/{}", folded(&path.unwrap_or_default()));
        let rooted = |name: &str| format!("/{}", folded(name));
        let all: Vec<usize> = (0..self.models.len()).collect();
        let tests: [fn(&str, &str) -> bool; 2] = [|a, b| a == b, |a, b| a.ends_with(b)];
        for fits in tests {
            let mut found = all.clone();
            found.retain(|&index| fits(&rooted(&self.models[index].name), &wanted));
            if !found.is_empty() {
                return Ok(found);
            }
        }
        let refused = (self.refused.iter()).position(|(name, _)| rooted(name).ends_with(&wanted));
        Err(refused
            .and_then(|index| self.refusal(index))
            .unwrap_or_else(|| Unreadable::NoSuchRoot {
                asked: asked.into(),
                models: self.listed(&all),
            }))
    }

    fn refusal(&mut self, index: usize) -> Option<Unreadable> {
        let (name, cause) = (index < self.refused.len()).then(|| self.refused.remove(index))?;
        Some(if name.is_empty() {
            cause
        } else {
            cause.within(&name)
        })
    }

    fn listed(&self, models: &[usize]) -> String {
        let shown = models.iter().take(MOST_LISTED);
        let mut names: Vec<_> = shown
            .map(|&index| format!("{:?}", self.models[index].name))
            .collect();
        match models.len() {
            0 => names.push("none".into()),
            count if count > MOST_LISTED => names.push(format!("and {} more", count - MOST_LISTED)),
            _ => {}
        }
        names.join(", ")
    }
}
