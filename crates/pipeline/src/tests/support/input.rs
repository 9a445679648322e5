//! A STEP file in a folder of its own.

use std::fs;
use std::path::PathBuf;

use serde_json::Value;
use tempfile::TempDir;

use super::{Outcome, Piece};
use crate::params::Format;
use crate::stages::{self, Style};
use crate::{CacheStore, Cancel, Delivery, Engine, Error, Example, Inspection, Params, Run};
use geometry::model::{Assembly, Schema, Unit};

pub struct Input(TempDir);

#[track_caller]
pub fn simplify(model: &Piece, params: Value) -> Outcome {
    Input::of(model).simplify(params)
}

impl Input {
    pub fn of(model: &Piece) -> Self {
        Self::written_as(model, Schema::Ap214, Unit::Mm)
    }

    pub fn of_assembly(assembly: Assembly) -> Self {
        Self::written(assembly, Schema::Ap214, Unit::Mm)
    }

    pub fn written_as(model: &Piece, schema: Schema, unit: Unit) -> Self {
        Self::written(model.assembly(), schema, unit)
    }

    fn written(assembly: Assembly, schema: Schema, unit: Unit) -> Self {
        let (input, scratch) = (Self(TempDir::new().unwrap()), TempDir::new().unwrap());
        let style = Style {
            format: Format::Step,
            schema,
            unit,
            converts: true,
            title: "in",
        };
        let written = stages::write(
            &Engine::in_process().executor(&Cancel::default()),
            assembly,
            &style,
            scratch.path(),
        );
        written.unwrap().publish(&input.path()).unwrap();
        input
    }

    pub fn example(example: Example) -> Self {
        let input = Self(TempDir::new().unwrap());
        Engine::in_process()
            .example(example, &input.path())
            .unwrap();
        input
    }

    pub fn holding(content: impl AsRef<[u8]>) -> Self {
        let input = Self(TempDir::new().unwrap());
        fs::write(input.path(), content).unwrap();
        input
    }

    pub fn path(&self) -> PathBuf {
        self.0.path().join("in.step")
    }

    /// One statement a line.
    pub fn text(&self) -> String {
        fs::read_to_string(self.path()).unwrap()
    }

    /// With further statements at the end of its data.
    pub fn with(text: &str, statements: &str) -> Self {
        let (head, tail) = text.rsplit_once("ENDSEC;").unwrap();
        Self::holding(format!("{head}{statements}\nENDSEC;{tail}"))
    }

    pub fn inspect(&self) -> Inspection {
        let (params, cancel) = (Default::default(), Cancel::default());
        (Engine::in_process().inspect_as(&self.path(), "in.step", &params, false, &cancel)).unwrap()
    }

    #[track_caller]
    pub fn simplify(&self, params: Value) -> Outcome {
        self.run(params).unwrap()
    }

    /// The error of a run that must fail through the input's fault.
    #[track_caller]
    pub fn refusal(&self, params: Value) -> Error {
        let error = self.run(params).err().expect("the run should fail");
        assert!(error.is_bad_input(), "{error}");
        error
    }

    fn run(&self, params: Value) -> Result<Outcome, Error> {
        self.run_with(params, None)
    }

    /// Whichever way it ends, a run leaves nothing but its result.
    pub fn run_with(
        &self,
        params: Value,
        cache: Option<&dyn CacheStore>,
    ) -> Result<Outcome, Error> {
        let folder = TempDir::new().unwrap();
        let output = folder.path().join("out.step");
        let report = Engine::in_process().deliver(
            &Run {
                input: &self.path(),
                output: &output,
                name: "in.step",
                params: &Params::from_value(&params).unwrap(),
                cancel: &Cancel::default(),
                cache,
                progress: &|_| (),
            },
            Delivery::Exact,
        );
        assert_eq!(
            fs::read_dir(&folder).unwrap().count(),
            usize::from(report.is_ok())
        );
        Ok(Outcome::read(&output, report?))
    }
}
