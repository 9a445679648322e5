//! Settings that the chosen methods never look at.

use serde_json::{Value, json};

use super::choices::Method;
use super::job::Params;

/// The keys of `alpha_sim` that a box, a cylinder and a hull obey too.
const OF_ALL_ENVELOPES: [&str; 5] = [
    "clearance",
    "sweep",
    "keep_holes",
    "max_faces",
    "max_standoff",
];

/// A setting, and the methods in force where it is given.
pub struct Ignored {
    pub key: String,
    pub methods: Vec<Method>,
}

impl Params {
    /// With `wraps_meshes`, some part gets an `alpha_sim` envelope in place of the method that was asked for.
    pub fn ignored_settings(&self, wraps_meshes: bool) -> Vec<Ignored> {
        let method_of = |rule: &super::Rule| {
            (rule.lock.then_some(Method::Keep))
                .or(rule.method)
                .unwrap_or(self.method)
        };
        let mut everywhere = vec![self.method];
        for method in self.rules.iter().map(method_of) {
            everywhere.extend((!everywhere.contains(&method)).then_some(method));
        }
        let sections = |own: &Self| json!({"group": own.group, "alpha_sim": own.alpha_sim, "feature_lod": own.feature_lod, "midsurface": own.midsurface});
        let of_job = (
            String::new(),
            sections(self),
            sections(&Self::default()),
            everywhere,
        );
        let of_rules = (self.rules.iter().enumerate()).map(|(index, rule)| {
            (
                format!("rules[{index}]."),
                json!(rule),
                Value::Null,
                vec![method_of(rule)],
            )
        });
        let mut ignored = Vec::new();
        for (place, given, usual, methods) in [of_job].into_iter().chain(of_rules) {
            let is_used = |section: &str, key: &str| {
                let stand_in = wraps_meshes.then_some(Method::AlphaSim);
                methods
                    .iter()
                    .copied()
                    .chain(stand_in)
                    .any(|method| obeys(method, section, key))
            };
            let mut keys = Vec::new();
            if given["group"] != usual["group"] && !is_used("group", "") {
                keys.push("group".to_owned());
            }
            for section in ["alpha_sim", "feature_lod", "midsurface"] {
                let set = given[section].as_object().into_iter().flatten();
                let idle = set.filter(|(key, value)| {
                    usual[section].get(key) != Some(value) && !is_used(section, key)
                });
                keys.extend(idle.map(|(key, _)| format!("{section}.{key}")));
            }
            ignored.extend(keys.into_iter().map(|key| Ignored {
                key: format!("{place}{key}"),
                methods: methods.clone(),
            }));
        }
        ignored
    }
}

fn obeys(method: Method, section: &str, key: &str) -> bool {
    match (section, method) {
        ("group", _) => !method.removes_features(),
        ("alpha_sim", Method::AlphaSim) => true,
        ("alpha_sim", Method::Box | Method::Cylinder | Method::Hull) => {
            OF_ALL_ENVELOPES.contains(&key)
        }
        ("feature_lod", _) => method.removes_features(),
        ("midsurface", _) => method == Method::Midsurface,
        _ => false,
    }
}
