//! Has the kernel read the parts that need it, side by side. One that cannot be read becomes a box.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use geometry::model::{Content, Part};

use crate::data::Source;
use crate::error::Error;
use crate::exec::Executor;
use crate::report::Warning;
use crate::tasks::load::{BoxPart, load_part};

/// A part of which the kernel finds less than this share of the faces counts as unread.
const READABLE: f64 = 0.5;

/// Reads the parts at the nodes that are `wanted`, and those that are damaged.
pub fn load(
    executor: &Executor,
    mut source: Source,
    wanted: impl Fn(usize) -> bool,
) -> Result<Source, Error> {
    let tree = Arc::make_mut(&mut source.tree);
    let is_damaged = |part: &Part| {
        part.excerpt
            .as_ref()
            .is_some_and(|excerpt| excerpt.is_damaged)
    };
    let (mut unread, mut seen, mut known) = (
        Vec::<(&Part, Vec<usize>)>::new(),
        BTreeSet::new(),
        HashMap::new(),
    );
    for (node, part) in tree.parts(0).filter(|(_, part)| part.brep.is_step()) {
        if (wanted(node) || is_damaged(part)) && seen.insert(tree.nodes[node].product) {
            let colours = part
                .excerpt
                .as_ref()
                .map(|excerpt| format!("{:?}", excerpt.colours));
            let same = *known
                .entry((part.brep.0.as_ptr(), colours))
                .or_insert_with(|| {
                    unread.push((part, Vec::new()));
                    unread.len() - 1
                });
            unread[same].1.push(node);
        }
    }
    let loaded = executor.map(
        &unread,
        |(part, _)| part.brep.0.len() as u64,
        |_| (),
        |(part, nodes)| {
            let (part, trouble) = match load_part(executor, part)? {
                Ok(read) if read.faces >= part.faces => (
                    Part {
                        missing: None,
                        ..read
                    },
                    None,
                ),
                Ok(read)
                    if !is_damaged(part) && read.faces as f64 >= READABLE * part.faces as f64 =>
                {
                    let lost = format!(
                        "the kernel can read only {} of its {} faces",
                        read.faces, part.faces
                    );
                    (lacking(read, &lost), Some(("faces_lost", lost)))
                }
                outcome => {
                    let cause = outcome.map_or_else(
                        |cause| cause,
                        |read| {
                            format!(
                                "{} of its {} faces are lost",
                                part.faces - read.faces,
                                part.faces
                            )
                        },
                    );
                    let boxed = executor.call_persistently(&BoxPart(part.brep.clone()))?;
                    let why = format!("it cannot be read ({cause})");
                    (
                        lacking(boxed, &why),
                        Some(("unreadable_part", unreadable(&cause))),
                    )
                }
            };
            Ok((part, trouble, nodes.clone()))
        },
    )?;
    for (part, trouble, nodes) in loaded {
        for node in nodes.into_iter().map(|node| &tree.nodes[node]) {
            if let Content::Part(own) = &mut tree.assembly.products[node.product].content {
                *own = part.clone().in_place_of(own);
            }
            let warning =
                |(code, message): &(&str, String)| Warning::new(code, Some(&node.path), message);
            source.warnings.extend(trouble.as_ref().map(warning));
        }
    }
    Ok(source)
}

pub fn lacking(part: Part, why: &str) -> Part {
    Part {
        missing: Some(why.into()),
        ..part
    }
}

pub fn unreadable(cause: &str) -> String {
    format!(
        "this part cannot be read ({cause}), so it is taken as a box around its points; export it again"
    )
}
