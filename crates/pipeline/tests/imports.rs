//! No import of the pipeline runs in a circle, or back up its layers.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

use syn::visit::{self, Visit};

/// Each may use those before it.
const LAYERS: [&str; 11] = [
    "error", "params", "report", "data", "exec", "tasks", "stages", "run", "commands", "registry",
    "engine",
];

type Module = Vec<String>;
/// For each module, those that it names.
type Imports = BTreeMap<Module, BTreeSet<Module>>;

/// What one file declares and names, outside its tests.
#[derive(Default)]
struct Contents {
    children: Vec<String>,
    paths: Vec<Vec<String>>,
    prefix: Vec<String>,
}

impl Visit<'_> for Contents {
    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if item.ident != "tests" {
            self.children.push(item.ident.to_string());
        }
    }

    fn visit_use_path(&mut self, step: &syn::UsePath) {
        self.prefix.push(step.ident.to_string());
        self.visit_use_tree(&step.tree);
        self.prefix.pop();
    }

    fn visit_use_tree(&mut self, tree: &syn::UseTree) {
        let last = match tree {
            syn::UseTree::Name(name) => name.ident.to_string(),
            syn::UseTree::Rename(name) => name.ident.to_string(),
            syn::UseTree::Glob(_) => "*".into(),
            _ => return visit::visit_use_tree(self, tree),
        };
        self.paths.push([&self.prefix[..], &[last]].concat());
    }

    fn visit_vis_restricted(&mut self, _: &syn::VisRestricted) {}

    fn visit_path(&mut self, path: &syn::Path) {
        let steps = path.segments.iter().map(|step| step.ident.to_string());
        self.paths
            .extend((steps.len() > 1).then(|| steps.collect()));
        visit::visit_path(self, path);
    }
}

fn imports(source_of: impl Fn(&Module) -> String) -> Imports {
    let (mut files, mut pending) = (BTreeMap::new(), vec![Module::new()]);
    while let Some(module) = pending.pop() {
        let mut contents = Contents::default();
        contents.visit_file(&syn::parse_file(&source_of(&module)).unwrap());
        let children = contents.children.iter().cloned();
        pending.extend(children.map(|child| [module.clone(), vec![child]].concat()));
        files.insert(module, contents);
    }
    let resolve = |from: &Module, path: &[String]| {
        let mut at = from.clone();
        for step in path {
            match step.as_str() {
                "crate" => at.clear(),
                "super" => drop(at.pop()),
                "self" => {}
                _ if files[&at].children.contains(step) => at.push(step.clone()),
                _ => break,
            }
        }
        (at != *from).then_some(at)
    };
    let named = |(module, contents): (&Module, &Contents)| {
        let paths = contents.paths.iter();
        let targets = paths.filter_map(|path| resolve(module, path));
        (module.clone(), targets.collect())
    };
    files.iter().map(named).collect()
}

/// The modules that are left when those that import nothing more are taken away, again and again.
fn in_or_above_circles(mut imports: Imports) -> Vec<String> {
    loop {
        let left: BTreeSet<Module> = imports.keys().cloned().collect();
        imports.retain(|_, targets| !targets.is_disjoint(&left));
        if imports.len() == left.len() {
            return left.iter().map(|module| module.join("::")).collect();
        }
    }
}

fn against_the_layers(imports: &Imports) -> Vec<String> {
    let layer = |module: &Module| match module.first() {
        Some(top) => LAYERS.iter().position(|name| name == top).expect(top),
        None => LAYERS.len(),
    };
    let stage = |module: &Module| module.get(1).filter(|_| module[0] == "stages").cloned();
    let mut faults = Vec::new();
    for (from, targets) in imports {
        for to in targets {
            let joins_stages = stage(from).zip(stage(to)).is_some_and(|(a, b)| a != b);
            if layer(to) > layer(from) || joins_stages {
                faults.push(format!("{} uses {}", from.join("::"), to.join("::")));
            }
        }
    }
    faults
}

#[test]
fn the_pipeline_has_no_circle_and_keeps_its_layers() {
    let imports = imports(|module| {
        let stem = format!("{}/src/{}", env!("CARGO_MANIFEST_DIR"), module.join("/"));
        let mut files = [".rs", "/mod.rs", "lib.rs"].into_iter();
        let read = |ending| fs::read_to_string(format!("{stem}{ending}")).ok();
        files.find_map(read).expect(&stem)
    });
    assert!(imports[&vec!["run".to_owned()]].contains(&vec!["stages".to_owned()]));
    assert_eq!(against_the_layers(&imports), [""; 0]);
    assert_eq!(in_or_above_circles(imports), [""; 0]);
}

#[test]
fn a_circle_and_an_import_that_runs_up_are_found() {
    let imports = imports(|module| {
        let source = match module.join("::").as_str() {
            "" => "mod data; mod exec; mod stages;",
            "data" => "fn f() { crate::exec::g() }",
            "exec" => "use super::{data::f as h}; fn g() {}",
            "stages" => "mod read; mod write;",
            "stages::read" => "use super::write::*;",
            _ => "#[cfg(test)] mod tests { use crate::stages::read; }",
        };
        source.into()
    });
    assert_eq!(
        against_the_layers(&imports),
        ["data uses exec", "stages::read uses stages::write"]
    );
    assert_eq!(in_or_above_circles(imports), ["data", "exec"]);
}
