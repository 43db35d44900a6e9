//! A warning with an id, and the interpreter's faults as such warnings.

use crate::diagnostic::{Diagnostic, Place, Severity};
use crate::glsl::{Pragmas, Stage, Storage, student_name};
use crate::limits;
use crate::tools::debug::cpu::CpuProgram;
use crate::tools::debug::interpreter::Fault;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Warning {
    /// Such as `uninitialized`. `docs/inspecting.md` lists them.
    pub id: &'static str,
    pub diagnostic: Diagnostic,
    /// The uniform or attribute that it is about, if it is about one.
    pub name: Option<String>,
    /// Whether it is a note on style, which only `inspect` gives.
    pub is_on_style: bool,
}

/// Every id, for `#pragma shadelab allow`.
#[rustfmt::skip]
const IDS: [&str; 63] = [
    "uninitialized", "no-return", "endless-loop", "pow-negative", "nan", "out-of-range", "empty", "dark", "bright",
    "too-long", "mixed-spaces", "wrong-w", "point-as-direction", "not-unit", "normal-matrix", "normal-map",
    "wrong-sign", "wrong-highlight", "fixed-light", "negative-light", "lights-not-added", "angle-unit", "bad-clamp",
    "division", "pow-zero", "back-faces", "unlit-highlight", "per-vertex", "unused", "interface",
    "attenuation", "spot-cone", "shadow-test", "wrong-product", "gamma",
    "gl-error", "compile-error", "link-error", "no-program", "no-vertex-array", "no-draw", "crash", "hang",
    "uniform-unset", "uniform-name", "uniform-type", "uniform-program", "attribute-disabled", "attribute-layout",
    "draw-range", "normals", "matrix", "projection", "clipped", "culled", "depth", "viewport", "framebuffer",
    "texture", "sampler", "blending", "invisible", "color-range",
];

impl Warning {
    pub fn new(id: &'static str, diagnostic: Diagnostic) -> Self {
        Self { id, diagnostic, name: None, is_on_style: false }
    }

    /// One warning for each of `faults`, without duplicates.
    pub fn all(program: &CpuProgram, faults: impl IntoIterator<Item = (Stage, Fault)>) -> Vec<Self> {
        let mut warnings: Vec<Self> = Vec::new();
        for warning in faults.into_iter().filter_map(|(stage, fault)| Self::of(program, stage, fault)) {
            if warnings.iter().all(|known| (known.id, known.line()) != (warning.id, warning.line())) {
                warnings.push(warning);
            }
        }
        warnings
    }

    fn of(program: &CpuProgram, stage: Stage, fault: Fault) -> Option<Self> {
        let (source, tree) = (program.stage(stage), &program.stage(stage).tree);
        let (id, span, message, help) = match fault {
            Fault::Unset(read) => {
                let variable = tree.root(read).map(|variable| &tree[variable]);
                let name = variable
                    .map_or_else(|| source.quote(tree[read].span), |variable| variable.written_name());
                let help = match variable.map(|variable| variable.storage) {
                    Some(Storage::In) => {
                        "the vertex shader does not assign to it; a local variable of the same name would hide it there"
                    }
                    _ => {
                        "some drivers initialise a variable to zero, and others leave garbage in it; \
                         give it a value on every path"
                    }
                };
                ("uninitialized", tree[read].span, format!("`{name}` is read before it has a value"), help)
            }
            Fault::NoReturn(function) => {
                let brace = tree[tree[function].body?].span.last_letter();
                let message = format!(
                    "`{}` reaches its end without returning a value",
                    student_name(&tree[function].name)
                );
                (
                    "no-return",
                    brace,
                    message,
                    "the result differs from driver to driver; end every path with `return`",
                )
            }
            // An output that is never assigned was already reported when the program was linked.
            Fault::NoOutput(output) if tree[output].is_assigned => {
                let message = format!("`main` can end before `{}` has a value", tree[output].written_name());
                ("uninitialized", tree.main()?.span, message, "assign to all of it, on every path")
            }
            Fault::NegativePower(at) => (
                "pow-negative",
                tree[at].span,
                "`pow` is given a negative number".to_owned(),
                "the result is undefined, and NaN on most drivers; keep the base at 0 or more",
            ),
            Fault::PowerOfZero(at) => (
                "pow-zero",
                tree[at].span,
                "`pow` is given a base of 0, and an exponent of 0 or less".to_owned(),
                "the result is undefined, and drivers differ; keep the exponent above 0",
            ),
            Fault::NotANumber(at) => {
                let message = format!("`{}` gives NaN: not a number", source.quote(tree[at].span));
                let help = "sqrt and log need a positive number, acos needs a number from −1 to 1, \
                            normalize needs a non-zero vector, and division needs a non-zero divisor";
                ("nan", tree[at].span, message, help)
            }
            Fault::OutOfRange(at) => (
                "out-of-range",
                tree[at].span,
                "this index is out of range".to_owned(),
                "the value at that index is undefined",
            ),
            Fault::Endless(id) => return Some(Self::endless(source.place(tree[id].span))),
            Fault::TooLong(id) => (
                "too-long",
                id.map_or(tree.main()?.span, |id| tree[id].span),
                format!("the trace stops here, at the limit of {} operations", limits::TRACED_OPERATIONS),
                "only the trace has this limit; the driver still draws the pixel",
            ),
            Fault::NoOutput(_) | Fault::FromPreviousStage(_) => return None,
        };
        Some(Self::new(id, Diagnostic::warning(message).at(source.place(span)).help(help)))
    }

    pub fn endless(place: Option<Place>) -> Self {
        let warning = Diagnostic::warning(format!(
            "this loop does not end: it was stopped after {} iterations",
            limits::LOOP_ITERATIONS
        ));
        let help = "check that each iteration changes a value that the loop's condition tests";
        Self::new("endless-loop", warning.at(place).help(help))
    }

    /// Removes the warnings that the shader allows, and adds a note for each id that does not exist.
    pub fn apply_pragmas(warnings: &mut Vec<Self>, pragmas: &Pragmas) {
        warnings.retain(|warning| !pragmas.allowed.contains_key(warning.id));
        for (id, place) in pragmas.allowed.iter().filter(|(id, _)| !IDS.contains(&id.as_str())) {
            let note = Diagnostic::note(format!("no warning has the id `{id}`")).suggest(id, &IDS);
            warnings.push(Self::new("unused", note.at(place.clone().map(|place| place.at_word(id)))));
        }
    }

    /// Whether it is only a remark on style, or on how the shader looks in one scene.
    pub fn is_note(&self) -> bool {
        self.diagnostic.severity == Severity::Note
    }

    /// The file and the line.
    pub fn line(&self) -> Option<(&str, usize)> {
        self.diagnostic.place.as_ref().map(|place| (&*place.file, place.line))
    }

    /// Whether the interpreter met it while it ran some vertex or pixel.
    #[cfg(feature = "cli")]
    pub fn is_a_fault(&self) -> bool {
        self.is_fatal() || matches!(self.id, "pow-negative" | "pow-zero" | "nan" | "out-of-range")
    }

    /// Whether the image differs between drivers or never finishes, even if it looks right on this driver.
    pub fn is_fatal(&self) -> bool {
        matches!(self.id, "uninitialized" | "no-return" | "endless-loop")
    }

    /// The messages to print. A NaN that comes from an already reported `pow` gets no message of its own.
    pub fn diagnostics(warnings: &[Self]) -> Vec<Diagnostic> {
        let is_duplicate = |warning: &Self| {
            warning.id == "nan"
                && warnings.iter().any(|other| other.id == "pow-negative" && other.line() == warning.line())
        };
        let with_id = |warning: &Self| Diagnostic {
            message: format!("{} [{}]", warning.diagnostic.message, warning.id),
            ..warning.diagnostic.clone()
        };
        warnings.iter().filter(|warning| !is_duplicate(warning)).map(with_id).collect()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_manual_lists_every_id() {
        let manual =
            [include_str!("../../../docs/inspecting.md"), include_str!("../../../docs/programs.md")].concat();
        for id in super::IDS {
            assert!(manual.contains(&format!("| `{id}` |")), "{id}");
        }
    }
}
