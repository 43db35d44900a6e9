//! Answers in two styles, to be edited into right and wrong ones.

use std::fs;

use serde_json::Value;

use crate::support::{Sandbox, repository};

pub const LECTURE_EXERCISES: [&str; 5] = ["diffuse", "specular", "phong", "spotlight", "normal_matrix"];

/// The spot light's fade, as the solution writes it.
pub const RAMP: &str = "clamp((cosTheta - cosEnd) / (cosStart - cosEnd), 0.0, 1.0)";

/// Pairs of a text and what replaces it.
pub type Edits<'a> = &'a [(&'a str, &'a str)];

#[derive(Clone)]
pub struct Answer {
    pub exercise: &'static str,
    pub stages: [String; 2],
}

fn read(path: &str) -> String {
    fs::read_to_string(repository(path)).unwrap().replace("\r\n", "\n")
}

impl Answer {
    pub fn stub(exercise: &'static str) -> Self {
        Self {
            exercise,
            stages: ["vs", "fs"].map(|ending| read(&format!("shaders/homework/{exercise}.{ending}"))),
        }
    }

    /// The built-in solution. Those of the lecture's exercises are in eye space, with the half vector.
    pub fn solution(exercise: &'static str) -> Self {
        Self {
            exercise,
            stages: ["vs", "fs"]
                .map(|ending| read(&format!("shaders/homework/solutions/{exercise}.{ending}"))),
        }
    }

    /// An answer that differs from the solution in every way that a right one may.
    pub fn world(exercise: &'static str) -> Self {
        let lighting = read("tests/answers/world_lighting.glsl");
        let answer = Self {
            exercise,
            stages: ["vs", "fs"].map(|ending| read(&format!("tests/answers/world.{ending}"))),
        };
        let per_vertex: Edits = &[
            ("in vec3 where, outward;", "in vec3 lit;"),
            ("lighting(where, outward)", "lit"),
            ("//outs", &format!("out vec3 lit;\n{lighting}")),
            ("//vertex", "lit = lighting(where, outward);"),
        ];
        match exercise {
            "diffuse" => answer.edit(per_vertex).edit(&[("return Ks *", "return 0.0 * Ks *")]),
            "specular" => answer.edit(per_vertex),
            "normal_matrix" => answer.edit(&[
                ("//lighting", &lighting),
                ("vec3(normalMatrix *", "vec3(inverse(transpose(worldMatrix)) *"),
            ]),
            _ => answer.edit(&[("//lighting", &lighting)]),
        }
    }

    #[track_caller]
    pub fn edit(mut self, edits: Edits) -> Self {
        for (old, new) in edits {
            assert!(
                self.stages.iter().any(|stage| stage.contains(old)),
                "no `{old}` in the answer to {}",
                self.exercise
            );
            self.stages = self.stages.map(|stage| stage.replace(old, new));
        }
        self
    }

    /// The same text, handed in for another exercise.
    pub fn given_for(self, exercise: &'static str) -> Self {
        Self { exercise, ..self }
    }

    pub fn write(&self, sandbox: &Sandbox, stem: &str) {
        sandbox.write(&format!("{stem}.vs"), &self.stages[0]).write(&format!("{stem}.fs"), &self.stages[1]);
    }

    /// The exercise's entry in `check --json`.
    pub fn check_in(&self, sandbox: &Sandbox, options: &str) -> Value {
        self.write(sandbox, "answer");
        let run = sandbox.run(&format!("check {} --shader answer --json {options}", self.exercise));
        let report = run.json()["exercises"][0].clone();
        assert_eq!(run.status, i32::from(report["passed"] == false), "{}", run.err);
        assert_ne!(report["status"], "not-compiling", "{}", run.err);
        report
    }

    pub fn check(&self) -> Value {
        self.check_in(&Sandbox::new(), "")
    }
}

/// The ids in a report, sorted and joined by spaces.
pub fn mistakes(report: &Value) -> String {
    let mut ids: Vec<&str> =
        report["mistakes"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()).collect();
    ids.sort_unstable();
    ids.join(" ")
}

/// Asserts that each answer fails, with exactly the ids that go with it.
#[track_caller]
pub fn assert_named(sandbox: &Sandbox, cases: impl IntoIterator<Item = (&'static str, Answer)>) {
    let mut wrong = Vec::new();
    for (number, (expected, answer)) in cases.into_iter().enumerate() {
        let report = answer.check_in(sandbox, "");
        if report["passed"] != false || mistakes(&report) != expected {
            wrong.push(format!(
                "case {number} of {}: `{}`, not `{expected}` ({}; {})",
                answer.exercise,
                mistakes(&report),
                report["status"],
                report["notes"]
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}
