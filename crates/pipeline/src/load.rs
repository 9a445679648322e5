//! Has the kernel read the parts that need it, side by side. One that cannot be read becomes a box.

use std::collections::{BTreeSet, HashMap};

use serde::{Deserialize, Serialize};

use super::cache::CacheStore;
use super::engine::again_if_crashed;
use super::read::Source;
use super::survey_step::outer_box;
use super::task::Task;
use super::{Cancel, Engine, Error, Warning};
use geometry::model::{Brep, Content, Part};
use kernel::step;

/// A part of which the kernel finds less than this share of the faces counts as unread.
const READABLE: f64 = 0.5;

impl Engine {
    /// Reads the parts at the nodes that are `wanted`, and those that are damaged.
    pub(super) fn load(
        &self,
        source: &mut Source,
        wanted: impl Fn(usize) -> bool,
        cache: Option<&dyn CacheStore>,
        cancel: &Cancel,
    ) -> Result<(), Error> {
        let tree = &mut source.tree;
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
        let loaded = self.map(
            &unread,
            |(part, _)| part.brep.0.len() as u64,
            |_| (),
            |(part, nodes)| {
                let (part, trouble) = match self.load_part(part, cache, cancel)? {
                    Ok(read) if read.faces >= part.faces => (read, None),
                    Ok(read)
                        if !is_damaged(part)
                            && read.faces as f64 >= READABLE * part.faces as f64 =>
                    {
                        let lost = format!(
                            "the kernel can read only {} of its {} faces",
                            read.faces, part.faces
                        );
                        (read, Some(("faces_lost", lost)))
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
                        let boxed = self.call_persistently(&Enclose(part.brep.clone()), cancel)?;
                        (boxed, Some(("unreadable_part", unreadable(&cause))))
                    }
                };
                Ok((part, trouble, nodes.clone()))
            },
        )?;
        for (part, trouble, nodes) in loaded {
            for node in nodes.into_iter().map(|node| &tree.nodes[node]) {
                tree.assembly.products[node.product].content = Content::Part(part.clone());
                let warning = |(code, message): &(&str, String)| {
                    Warning::new(code, Some(&node.path), message)
                };
                source.warnings.extend(trouble.as_ref().map(warning));
            }
        }
        Ok(())
    }

    /// The inner error is why the kernel cannot read it.
    pub(super) fn load_part(
        &self,
        part: &Part,
        cache: Option<&dyn CacheStore>,
        cancel: &Cancel,
    ) -> Result<Result<Part, String>, Error> {
        let deadline = self.limits.read_deadline;
        let outcome =
            again_if_crashed(|| self.call_cached(&Load(part.clone()), deadline, cache, cancel));
        match outcome {
            Ok(read) => Ok(Ok(Part {
                // What refers to missing entities must not be copied into a result.
                excerpt: part.excerpt.clone().filter(|excerpt| !excerpt.is_damaged),
                ..read.reply
            })),
            Err(error) if ["cancelled", "kernel_unavailable"].contains(&error.code()) => Err(error),
            Err(error) => Ok(Err(error.to_string())),
        }
    }
}

pub fn unreadable(cause: &str) -> String {
    format!(
        "this part cannot be read ({cause}), so it is taken as a box around its points; export it again"
    )
}

#[derive(Deserialize, Serialize)]
pub struct Load(Part);

impl Task for Load {
    type Reply = Part;
    const DOING: &'static str = "reading a part";

    fn run(self) -> kernel::Result<Part> {
        Ok(Part {
            excerpt: None,
            ..step::read(&self.0)?
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct Enclose(Brep);

impl Task for Enclose {
    type Reply = Part;
    const DOING: &'static str = "boxing a part that cannot be read";

    fn run(self) -> kernel::Result<Part> {
        outer_box(&self.0)?.0.to_part()
    }
}
