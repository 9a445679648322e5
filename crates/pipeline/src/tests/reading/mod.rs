//! What the standard allows is read, and what is not read is never promised.

mod accounting;
mod bodies;
mod links;

use super::support::*;
use crate::{Cancel, Engine, Inspection};

/// The text of `pair`, in which `far` stands at x = 10 beside a cube of side 1. Entities that are added start at #9001.
#[derive(Clone)]
struct Pair(String);

const AXES: &str = "#9101=CARTESIAN_POINT('',(0.,0.,0.));#9102=DIRECTION('',(0.,0.,1.));#9103=DIRECTION('',(1.,0.,0.));\
    #9104=DIRECTION('',(0.,1.,0.));#9105=DIRECTION('',(0.,-1.,0.));#9106=CARTESIAN_POINT('',(10.,0.,0.));\
    #9100=AXIS2_PLACEMENT_3D('',#9101,#9102,#9103);#9110=AXIS2_PLACEMENT_3D('',#9106,#9102,#9103);";

impl Pair {
    /// `far` is a brick of 2 × 3 × 4.
    fn new() -> Self {
        Self::with(&block("far", [2.0, 3.0, 4.0]))
    }

    fn with(far: &Piece) -> Self {
        let pair = group("pair", [block("near", [1.0; 3]), far.at(10.0, 0.0, 0.0)]);
        Self(Input::of(&pair).text()).add(AXES)
    }

    /// The last statement that has these words, which is that of `far` if each part has one.
    #[track_caller]
    fn line(&self, words: &str) -> &str {
        self.0.lines().rfind(|line| line.contains(words)).unwrap()
    }

    /// Its number, and then those that it refers to.
    #[track_caller]
    fn numbers(&self, words: &str) -> Vec<String> {
        numbers_in(self.line(words)).map(Into::into).collect()
    }

    fn solid(&self) -> String {
        self.numbers("=MANIFOLD_SOLID_BREP").remove(0)
    }

    fn shape(&self) -> String {
        self.numbers("=ADVANCED_BREP_SHAPE").remove(0)
    }

    fn context(&self) -> String {
        self.numbers("=ADVANCED_BREP_SHAPE").pop().unwrap()
    }

    fn add(&self, entities: &str) -> Self {
        let (data, end) = self.0.rsplit_once("ENDSEC;").unwrap();
        Self(format!(
            "{data}{}ENDSEC;{end}",
            entities.replace(';', ";\n")
        ))
    }

    #[track_caller]
    fn edit(&self, words: &str, old: &str, new: &str) -> Self {
        let line = self.line(words);
        assert!(line.contains(old), "{line}");
        Self(self.0.replace(line, &line.replacen(old, new, 1)))
    }

    #[track_caller]
    fn replace(&self, words: &str, entity: &str) -> Self {
        self.edit(
            words,
            self.line(words).split_once('=').unwrap().1,
            &format!("{entity};"),
        )
    }

    /// `far` has this item beside its solid.
    fn with_item(&self, item: &str) -> Self {
        self.edit("=ADVANCED_BREP_SHAPE", "'',(", &format!("'',({item},"))
    }

    /// `far` has #9001 in place of its solid.
    fn made_of(entities: &str) -> Self {
        let pair = Self::with(&block("far", [1.0; 3]));
        let solid = format!("{})", pair.solid());
        // The two cubes are alike, but each has its own entities. Those of `far` are left as construction geometry.
        let aside = format!(
            "#9200=CONSTRUCTIVE_GEOMETRY_REPRESENTATION('',({solid},{});",
            pair.context()
        );
        pair.edit("=ADVANCED_BREP_SHAPE", &solid, "#9001)")
            .add(&aside)
            .add(entities)
    }

    /// `far` has its solid in the representation #9001, which nothing links to yet.
    fn with_solid_apart(&self) -> Self {
        let apart = format!(
            "#9001=SHAPE_REPRESENTATION('',({}),{});",
            self.solid(),
            self.context()
        );
        self.edit("=ADVANCED_BREP_SHAPE", &format!(",{})", self.solid()), ")")
            .add(&apart)
    }

    #[track_caller]
    fn run(&self, method: &str) -> Outcome {
        Input::holding(&self.0).simplify(json!({"method": method}))
    }

    /// As it is kept and as it is boxed, `far` has this volume and these corners. Returns the warnings' codes.
    #[track_caller]
    fn assert_far(&self, volume: f64, min: [f64; 3], max: [f64; 3]) -> Vec<String> {
        let (kept, boxed) = (self.run("keep"), self.run("box"));
        assert_near(boxed.report.metrics.volume_before, 1.0 + volume, 1e-3);
        assert_eq!(
            boxed.report.metrics.contains_original,
            Some(true),
            "{:?}",
            boxed.report.warnings
        );
        let bounds = kept.mesh("pair/far").bounds();
        assert!(
            bounds.min.abs_diff_eq(min.into(), 0.06) && bounds.max.abs_diff_eq(max.into(), 0.06),
            "{bounds:?}"
        );
        if volume > 0.0 {
            assert_near(kept.volume("pair/far"), volume, 1e-3);
        }
        boxed
            .report
            .warnings
            .into_iter()
            .map(|each| each.code)
            .collect()
    }

    /// A warning has these words, and there is no promise.
    #[track_caller]
    fn assert_declined(&self, words: &str) {
        let report = self.run("box").report;
        assert_eq!(report.metrics.contains_original, None);
        assert!(
            report
                .warnings
                .iter()
                .any(|each| each.message.contains(words)),
            "{:?}",
            report.warnings
        );
    }
}

fn numbers_in(line: &str) -> impl Iterator<Item = &str> {
    line.split(|letter: char| letter != '#' && !letter.is_ascii_digit())
        .filter(|word| word.starts_with('#'))
}

fn inspected(input: &Input) -> Inspection {
    let (engine, params) = (Engine::in_process(), Default::default());
    engine
        .inspect_as(&input.path(), "in.step", &params, false, &Cancel::default())
        .unwrap()
}
